"""The instruments of this laptop: what serves each role, and how it is doing."""

from collections.abc import Sequence
from dataclasses import replace

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.errors import InputError
from boltwright.jobs.instruments.choosing import sample_words
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.teaching import Teaching
from boltwright.tui import palette
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.screens.instruments.instrument_form import InstrumentForm
from boltwright.tui.screens.instruments.teach import TeachScreen
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.listing import Column, Listing

_COLUMNS = (Column("Role", 11), Column("Instrument"), Column("State", 8), Column("Last value"))


class InstrumentsScreen(Page[None]):
    HELP_TEXT = (
        "No instrument is needed: every reading can be typed, and a gauge that acts as a keyboard "
        "types it for you.\n\n"
        "If your gauge is not listed, teach it: Boltwright finds its baud rate, shows what it "
        "sends, and you point at the number.\n\n"
        "Choices are remembered, USB adapters by their serial number, and a lost port is reopened "
        "by itself."
    )

    def __init__(self, instruments: ConnectedInstruments) -> None:
        super().__init__()
        self._instruments = instruments
        self._roles = Listing[Role](_COLUMNS, self._cells)
        self._details = Canvas(id="details", classes="panel")

    def body(self) -> ComposeResult:
        yield self._roles
        yield self._details

    def keys(self) -> Sequence[Key]:
        return [
            Key("enter", "choose", self._choose, "Choose the driver and port for this role."),
            Key(
                "o",
                "take over",
                self._instruments.take_over,
                "Take the instruments from another Boltwright on this database.",
                self._instruments.held_elsewhere,
            ),
            Key("t", "teach a gauge", self._teach, "Make a profile for an unlisted instrument."),
            Key("l", "log", self._log, "Switch the log of raw traffic on or off."),
            *super().keys(),
        ]

    def on_mount(self) -> None:
        self.set_interval(0.5, self._refresh_all)

    def shown(self) -> None:
        self.set_heading("Instruments")
        self.say("Enter chooses a role's instrument. If your gauge is not listed, t teaches it.")
        self._refresh_all()

    def take_key(self, event: events.Key) -> bool:
        handled = self._roles.move(event.key) or super().take_key(event)
        self._refresh_all()
        return handled

    @property
    def _role(self) -> Role:
        return self._roles.selected or Role.GAUGE

    def _cells(self, role: Role) -> list[Text | str]:
        chosen, instrument = (
            self._instruments.assignments.get(role),
            self._instruments.by_role.get(role),
        )
        if chosen is None:
            return [role, Text("none", palette.QUIET), "", ""]
        if instrument is None or not instrument.connected:
            state = Text("✗ OFF", palette.BAD)
        elif instrument.problem or chosen.overdue:
            state = Text("! check", palette.WARN)
        else:
            state = Text("● on", palette.GOOD)
        usable = instrument is not None and instrument.connected and not instrument.problem
        value = (
            sample_words(instrument.latest[1])
            if instrument and instrument.latest and usable
            else ""
        )
        return [role, instrument.driver.name if instrument else chosen.driver, state, value]

    def _refresh_all(self) -> None:
        self._roles.fill(list(Role))
        self.show_keys()
        role, instruments = self._role, self._instruments
        chosen, instrument = instruments.assignments.get(role), instruments.by_role.get(role)
        self._details.set_title(role.capitalize())
        if chosen is None:
            self._details.show_wrapped("Nothing is connected; its values are typed.")
            return
        facts = [chosen.port + ", known by its USB serial number" * bool(chosen.usb_id)]
        facts += [f"{key} {value}" for key, value in chosen.settings.items()]
        facts += [f"serial number {chosen.serial_number}"] * bool(chosen.serial_number)
        due = f"Calibration {'was' if chosen.overdue else 'is'} due on {chosen.calibration_due}."
        paragraphs = [
            Text(instruments.problem(role), palette.BAD),
            Text(", ".join(facts)),
            Text(due * bool(chosen.calibration_due), palette.WARN if chosen.overdue else ""),
            Text(f"Logging to {instrument.log}" if instrument and instrument.log else ""),
            Text(instrument.driver.note if instrument else "", palette.QUIET),
        ]
        self._details.show_wrapped(*filter(None, paragraphs))

    def _choose(self) -> None:
        self.main.open_page(InstrumentForm(self.workspace, self._instruments, self._role))

    def _teach(self) -> None:
        def taught(role: Role) -> None:
            self._roles.index = list(Role).index(role)
            self.say(f"The profile is saved, and connected as the {role}.", palette.GOOD)

        self.main.open_page(TeachScreen(Teaching(self.workspace, self._instruments)), taught)

    def _log(self) -> None:
        if (chosen := self._instruments.assignments.get(self._role)) is None:
            raise InputError(f"No {self._role} is connected, so there is nothing to log.")
        self._instruments.assign(self._role, replace(chosen, logged=not chosen.logged))
