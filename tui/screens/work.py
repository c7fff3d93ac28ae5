"""The screen a crew works on: Reference, Tighten and Audit."""

import time
from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.message import Message

from boltwright.core.display import Measure
from boltwright.core.evaluation import BoltStatus
from boltwright.core.records import BoltState, Source, Stage
from boltwright.jobs import route
from boltwright.jobs.bench import Bench, Tone, View
from boltwright.jobs.feed import Signal
from boltwright.jobs.station import Role
from boltwright.tui import palette
from boltwright.tui.screens.history import HistoryScreen
from boltwright.tui.screens.page import Key, Page
from boltwright.tui.screens.readout import Readout
from boltwright.tui.screens.setup import SetupScreen
from boltwright.tui.screens.transfer import ReportForm
from boltwright.tui.widgets.bolt_map import MARKS, TO_AUDIT, Mark, map_lines
from boltwright.tui.widgets.canvas import Canvas, spread, wrapped
from boltwright.tui.widgets.entry import Entry

_STAGES = list(Stage)
_TONES = {
    Tone.DONE: palette.GOOD,
    Tone.WARNING: palette.WARN,
    Tone.QUESTION: palette.WARN,
    Tone.REFUSED: palette.BAD,
}
_TREND_SECONDS = 0.25
# Said of every bolt on its way up, so it would only hide the instruction.
_EXPECTED_LIVE = ("light-load", "shorter-than-reference")


class WorkScreen(Page[None]):
    HELP_TEXT = (
        "Reference: read each bolt while it is loose. If it is already tight, read it in Audit, "
        "loosen it, and take the reference afterwards.\n"
        "Tighten: turn the nut until the screen says STOP, let the value settle, press Enter.\n"
        "Audit: read each bolt again later, without turning it.\n\n"
        "To type a reading, just start typing: the gauge's value, then the temperature, and if "
        "you like torque and angle, as in 82.100 23 410Nm 60deg.\n\n"
        "The ± figure is the uncertainty at about 95 %."
    )

    class Sampled(Message):
        pass

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.bench = bench
        self._tabs = Canvas(id="tabs")
        self._map = Canvas(id="map", classes="panel")
        self._figure = Canvas(id="figure", classes="panel")
        self._trend = Canvas(id="trend", classes="panel")
        self._entry: Entry | None = None
        self._accept: Callable[[str], bool] = bench.enter
        self._news = ""
        self._opened = False
        self._alarms = 0
        self._trend_drawn = 0.0
        self._redraw_pending = False
        self._mapped: object = None

    def body(self) -> ComposeResult:
        yield self._tabs
        yield Horizontal(self._map, Vertical(self._figure, self._trend))

    def keys(self) -> Sequence[Key]:
        if self._entry is not None:
            return [Key("enter", "save"), Key("escape", "cancel")]
        bench, demo = self.bench, self.main.demo
        turning = demo is not None and bench.stage is Stage.TIGHTEN
        keys = [Key("enter", "capture", self._capture, "Save the live value and move on.")]
        if demo is not None:
            keys += [
                Key("space", "turn nut", partial(demo.turn_nut, 1), "Demo: turn the nut.", turning),
                Key("l", "loosen", partial(demo.turn_nut, -1), "Demo: back the nut off.", turning),
            ]
        return [
            *keys,
            Key("u", "undo", bench.undo, "Void the last reading. It stays in the history."),
            Key("←→", "bolt", help="Choose another bolt."),
            Key(
                "tab",
                "stage",
                partial(self._turn_stage, 1),
                "Next stage; Shift+Tab, the one before.",
            ),
            Key(
                "b",
                "send back",
                bench.send_back,
                "Send this bolt back to tightening.",
                bench.stage is Stage.AUDIT,
            ),
            Key("t", "type", self._type_reading, "Type a reading."),
            Key("h", "history", self._history, "Every reading with its warnings; void one."),
            Key("escape", "back", self._back, "Back to the job. Everything is saved."),
            Key("g", "go to", self._ask_bolt, "Go to a bolt by its number.", False),
            Key("c", "temperature", self._ask_temperature, "Give the bolts' temperature.", False),
            Key("y", "confirm", bench.confirm, "Save a reading that was questioned.", False),
            Key("s", "setup", self._set_up, "Change the group's bolts or target.", False),
            Key("r", "report", self._report, "Write the job's report.", False),
            Key(
                "i",
                "instruments",
                self.main.open_instruments,
                "Connect a gauge or a wrench.",
                False,
            ),
        ]

    def on_mount(self) -> None:
        self.bench.on_change = self._request_redraw
        # Only so that a value which stops arriving is seen to go stale.
        self.set_interval(0.25, self._redraw)

    def shown(self) -> None:
        if self._opened:
            self.bench.reload()
        self._opened = True
        self._redraw(fully=True)

    def leave(self) -> None:
        self.bench.close()
        super().leave()

    def on_work_screen_sampled(self) -> None:
        self._redraw_pending = False
        self._redraw()

    def take_paste(self, text: str) -> None:
        self._type_reading(text)
        self._redraw(fully=True)

    def take_key(self, event: events.Key) -> bool:
        self._news = ""
        bench = self.bench
        if self._entry is not None:
            self._edit_entry(self._entry, event)
        elif event.character and event.character in "0123456789+-.,":
            self._type_reading(event.character)
        elif event.key in ("left", "up", "right", "down"):
            bench.select(bench.position + (1 if event.key in ("right", "down") else -1))
        elif event.key == "shift+tab":
            self._turn_stage(-1)
        elif not super().take_key(event):
            return False
        self._redraw(fully=True)
        return True

    def _request_redraw(self) -> None:
        """Runs on instrument threads. However many samples arrive, one request waits at most."""
        if not self._redraw_pending:
            self._redraw_pending = True
            self.post_message(self.Sampled())

    def _capture(self) -> None:
        if self.bench.view().live.signal in (Signal.NO_GAUGE, Signal.ON_KEY):
            self._type_reading()
        else:
            self.bench.capture()

    def _turn_stage(self, step: int) -> None:
        self.bench.set_stage(_STAGES[(_STAGES.index(self.bench.stage) + step) % len(_STAGES)])

    def _type_reading(self, start: str = "") -> None:
        units, quantity = self.bench.job.units, self.bench.group.plan.gauge_shows
        prompt = f"{quantity.label.capitalize()} ({units.unit(quantity.measure).symbol})"
        if quantity.needs_temperature:
            prompt += f" and temperature ({units.unit(Measure.TEMPERATURE).symbol})"
        self._entry = self._entry or Entry(prompt=f"{prompt}:")
        self._entry.paste(start)
        self.bench.dismiss()

    def _ask_temperature(self) -> None:
        symbol = self.bench.job.units.unit(Measure.TEMPERATURE).symbol
        self._entry, self._accept = (
            Entry(prompt=f"Bolt temperature ({symbol}):"),
            self.bench.enter_temperature,
        )

    def _ask_bolt(self) -> None:
        self._entry, self._accept = Entry(prompt="Go to bolt:"), self.bench.select_named

    def _edit_entry(self, entry: Entry, event: events.Key) -> None:
        if event.key == "escape":
            self.bench.dismiss()
        elif event.key != "enter":
            # A gauge that acts as a keyboard may separate its figures with tabs.
            entry.edit(events.Key("space", " ") if event.key == "tab" else event)
            return
        elif entry.text.strip() and not self._accept(entry.text):
            # Offered again for correcting, but a fresh line, such as a gauge types, replaces it.
            entry.select_all()
            return
        self._entry, self._accept = None, self.bench.enter

    def _back(self) -> None:
        message = self.bench.message
        if message is not None and message.tone is Tone.QUESTION:
            self.bench.dismiss()
        else:
            self.leave()

    def _history(self) -> None:
        bench = self.bench
        # Just after a capture the bolt in hand is already the next one, so start at the newest.
        bolt = None if bench.message else bench.position
        self.main.open_page(HistoryScreen(bench.job, bench.group, bolt))

    def _set_up(self) -> None:
        read = any(status.history for status in self.bench.statuses)
        self.main.open_page(SetupScreen(self.bench.job, self.bench.group, read))

    def _report(self) -> None:
        self.main.open_page(ReportForm(self.bench.job), self._tell)

    def _tell(self, news: str) -> None:
        self._news = news
        self._redraw(fully=True)

    def _redraw(self, fully: bool = False) -> None:
        bench, view = self.bench, self.bench.view()
        if view.alarms != self._alarms:
            self._alarms = view.alarms
            self.app.bell()
        if not self.is_active:
            return
        typing = self._entry is not None and self._accept == bench.enter
        live = (bench.preview(self._entry.text) if self._entry and typing else None) or view.live
        problem = self.main.station.problem(Role.GAUGE)
        readout = Readout(view, live, bench.group.plan, bench.job.units, problem)
        self._figure.set_title(f"Bolt {view.status.name}")
        self._figure.paint(readout.figure_lines)
        if fully or time.monotonic() - self._trend_drawn > _TREND_SECONDS:
            self._trend_drawn = time.monotonic()
            self._trend.set_title(readout.trend_title)
            self._trend.paint(readout.trend_lines)
        self.note.paint(partial(self._note_lines, view, readout))
        self.set_heading(bench.job.name, bench.group.plan.name, right=self._lamps(view))
        # Compared by identity: a status is replaced whenever anything about its bolt changes.
        mapped = (view.stage, view.status.position, [id(status) for status in view.statuses])
        if fully or mapped != self._mapped:
            self._mapped = mapped
            self._draw_joint(view)
            self.show_keys()

    def _draw_joint(self, view: View) -> None:
        marks = [(status.name, _mark(status, view.stage)) for status in view.statuses]
        self._map.set_title("Joint")
        self._map.paint(partial(map_lines, marks, view.status.position - 1))
        tabs = Text.assemble(("s", palette.KEY), " Setup ✓ ")
        for stage in Stage:
            done = " ✓" * (route.next_due(view.statuses, stage) is None)
            name = f"{stage.title()}{done}"
            tabs.append(*((f"[{name}]", "bold reverse") if stage is view.stage else (f" {name} ",)))
        tabs.append(" r", palette.KEY).append(" Report")
        left = sum(route.is_due(status, view.stage) for status in view.statuses)
        count = Text(f"{len(marks) - left} of {len(marks)} done")
        self._tabs.paint(lambda width, height: [spread(tabs, count, width)])

    def _lamps(self, view: View) -> Text:
        station, lamps = self.main.station, []
        stored = (entry.reading.source for entry in view.status.history)
        connected = (station.source(instrument) for instrument in station.instruments.values())
        if Source.SIMULATED in (*stored, *connected):
            lamps.append(Text("SIMULATED", palette.WARN))
        for role in station.assignments:
            instrument = station.instruments.get(role)
            working = instrument is not None and instrument.connected
            lamps.append(
                Text(f"{role} ●", "green") if working else Text(f"{role} OFF", palette.BAD)
            )
        return Text("  ").join(lamps)

    def _note_lines(self, view: View, readout: Readout, width: int, height: int) -> list[Text]:
        """The outcome of the last key, anything urgent, and then what to do next."""
        notes = []
        if self._news:
            notes.append(Text(self._news, palette.GOOD))
        elif view.message is not None:
            notes.append(Text(view.message.text, _TONES[view.message.tone]))
        if view.message is None or view.message.tone is Tone.DONE:
            urgent = [c.text for c in readout.live.result.cautions if c.code not in _EXPECTED_LIVE]
            faults = (
                self.main.station.faults.get(Role.GAUGE, ""),
                self.main.station.problem(Role.WRENCH),
            )
            notes += [Text(text, palette.WARN) for text in (*urgent, *faults) if text][:1]
        lines = wrapped(notes, width)
        if self._entry is not None:
            return [*lines[: height - 1], self._entry.line(width)]
        asking = view.message is not None and view.message.tone is Tone.QUESTION
        return lines if asking else lines + wrapped([view.instruction], width)


def _mark(status: BoltStatus, stage: Stage) -> Mark:
    waiting = stage is Stage.AUDIT and status.state is BoltState.OK and route.is_due(status, stage)
    return TO_AUDIT if waiting else MARKS[status.state]
