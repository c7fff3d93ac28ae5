"""Every reading of a group, with all that is known about the chosen one."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.assessment import findings
from boltwright.core.methods.registry import method_for
from boltwright.core.records import Group, Job, Reading
from boltwright.jobs import recording
from boltwright.jobs.forms.fields import Values
from boltwright.jobs.review.history import History, HistoryEntry
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.screens.work.working import working_page
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.form import FormField
from boltwright.tui.widgets.listing import Column, Listing

_COLUMNS = (
    Column("Time", 16),
    Column("Bolt", 5, right=True),
    Column("Stage", 9),
    Column("Gauge", 12, right=True),
    Column("Load", 20, right=True),
    Column(""),
)


class VoidForm(FormPage[bool]):
    SUBMIT_LABEL = "void"
    HELP_TEXT = "A voided reading no longer counts, but stays in the history and in reports."

    def __init__(self, reading: Reading, bolt_name: str) -> None:
        field = FormField("reason", "Reason", "Why it should not count. Reports print this.")
        super().__init__([f"Void the {reading.stage} reading of bolt {bolt_name}"], [field], {})
        self._reading = reading

    def submit(self, values: Values) -> bool:
        recording.void(self.workspace, self._reading, values["reason"])
        return True


class HistoryScreen(Page[None]):
    HELP_TEXT = (
        "Readings are never changed or removed. A wrong one is voided, with a reason: it then "
        "stops counting, and stays here and in reports.\n\n"
        "Where the setup has changed since a reading was taken, the load it showed before is "
        "given too."
    )

    def __init__(self, job: Job, group: Group, bolt: int) -> None:
        super().__init__()
        self._job, self._group, self._bolt = job, group, bolt
        self._entries = Listing[tuple[int, str]](_COLUMNS, self._cells)
        self._details = Canvas(id="details", classes="panel")

    def body(self) -> ComposeResult:
        yield self._entries
        yield self._details

    def keys(self) -> Sequence[Key]:
        return [
            Key("↑↓", "choose"),
            Key("w", "working", self._working, "How its load was worked out, and how sure it is."),
            Key("v", "void", self._void, "Void the chosen reading.", risky=True),
            *super().keys(),
        ]

    def shown(self) -> None:
        self.note.display = False
        self._history = History(self.workspace, self._group)
        entries = self._history.index()
        own = (i for i, (bolt, _) in enumerate(entries) if bolt == self._bolt)
        index = None if self._entries.items else next(own, 0)
        self._entries.fill(entries, "No readings yet.", index)
        badge = Text("SIMULATED", palette.WARN) if self._history.simulated else None
        self.set_heading(self._job.name, self._group.plan.name, "History", right=badge)
        self.show_keys()
        self._describe()

    def take_key(self, event: events.Key) -> bool:
        if self._entries.move(event.key):
            self._describe()
            return True
        return super().take_key(event)

    @property
    def _chosen(self) -> HistoryEntry | None:
        return self._history.entry(*self._entries.selected) if self._entries.selected else None

    def _cells(self, row: tuple[int, str]) -> list[Text | str]:
        entry = self._history.entry(*row)
        reading, result, units = entry.assessed.reading, entry.assessed.result, self._job.units
        verdict = "VOID" if reading.void else (result.verdict or "").upper()
        cells = [
            wording.when(reading.stamp.time),
            entry.bolt_name,
            reading.stage,
            units.show(reading.observation.value, reading.observation.quantity.measure),
            wording.load(result, units),
            verdict + " !" * bool(result.findings or result.refusal),
        ]
        return [Text(cell, palette.QUIET if reading.void else "") for cell in cells]

    def _describe(self) -> None:
        if (entry := self._chosen) is None:
            return
        reading, result, units = entry.assessed.reading, entry.assessed.result, self._job.units
        seen = reading.observation
        facts = [
            f"{seen.quantity.label} {wording.gauge_value(seen, units)}",
            wording.temperature(seen, units),
            wording.wrench(reading.torque, reading.angle, units),
            f"{reading.source} by {reading.stamp.operator}",
            reading.instrument,
            seen.transducer,
            result.verdict_words,
        ]
        method = method_for(seen) if seen.quantity.needs_temperature else None
        warnings = (*result.findings, *findings.about_bolt(self._group.plan.bolt, method))
        self._details.set_title(f"Bolt {entry.bolt_name}, {reading.stage}")
        self._details.show_wrapped(
            ", ".join(filter(None, facts)),
            *(Text(remark, "bold") for remark in wording.remarks(entry, units)),
            *(Text(note.text, "yellow") for note in warnings),
        )

    def _working(self) -> None:
        if (entry := self._chosen) is not None:
            found, title = (
                entry.assessed,
                f"Bolt {entry.bolt_name}, {entry.assessed.reading.stage}",
            )
            figures = found.seen, found.reference, found.result
            self.main.open_page(working_page(self._group.plan, self._job.units, title, *figures))

    def _void(self) -> None:
        entry = self._chosen
        if entry is not None and entry.assessed.reading.void is None:
            self.main.open_page(VoidForm(entry.assessed.reading, entry.bolt_name))
