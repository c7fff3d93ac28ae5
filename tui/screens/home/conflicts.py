"""Choosing between what two laptops recorded."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.records import Job
from boltwright.jobs.exchange.conflicts import Conflict, Side, open_conflicts, settle
from boltwright.reports.wording import when
from boltwright.tui import palette
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.listing import Column, Listing

_COLUMNS = (Column("Conflict"), Column("Side by", 14), Column("Recorded", 16))
_BOTH = "For both changes, keep one side and make the other's change in Setup."


class ConflictsScreen(Page[str]):
    HELP_TEXT = (
        "Two laptops each recorded something that the other did not know of. Choose the side that "
        "should count. The other stays in the history, and the choice travels with the next "
        "export.\n\nA bolt with two references shows no load until one is chosen. Keep the one "
        "that was taken with the bolt loose, and with the transducer used for its later readings. "
        "Voiding the chosen one in the history brings the other back.\n\nTo have the changes of "
        "two setups, keep one, and then make the other's in Setup."
    )

    def __init__(self, job: Job, news: str = "") -> None:
        super().__init__()
        self._job, self._news = job, news
        self._sides = Listing[tuple[Conflict, Side]](_COLUMNS, self._cells)
        self._details = Canvas(id="details", classes="panel")

    def body(self) -> ComposeResult:
        yield self._sides
        yield self._details

    def keys(self) -> Sequence[Key]:
        keep = Key(
            "k",
            "keep this side",
            self._keep,
            "Settle the conflict with the chosen side.",
            risky=True,
        )
        return [Key("↑↓", "choose"), keep, *super().keys()]

    def shown(self) -> None:
        self._job = self.workspace.job(self._job.id)
        found = open_conflicts(self.workspace, self._job)
        self._sides.fill([(c, side) for c in found for side in c.sides], "No conflicts.", 0)
        self.set_heading(self._job.name, "Conflicts")
        self.show_keys()
        self.say(f"{self._news} Choose the side that should count, and press k.".strip())
        self._describe()

    def take_key(self, event: events.Key) -> bool:
        if self._sides.move(event.key):
            self._describe()
            return True
        return super().take_key(event)

    def _cells(self, row: tuple[Conflict, Side]) -> list[Text | str]:
        conflict, side = row
        title = conflict.title if side is conflict.sides[0] else "  or"
        return [title, side.stamp.operator, when(side.stamp.time)]

    def _describe(self) -> None:
        self._details.display = self._sides.selected is not None
        if self._sides.selected is not None:
            conflict, chosen = self._sides.selected
            self._details.set_title(conflict.title)
            self._details.show_wrapped(
                *(
                    Text(f"▸ {side.stamp.operator}: {side.words}", "bold")
                    if side is chosen
                    else Text(f"  {side.stamp.operator}: {side.words}", palette.QUIET)
                    for side in conflict.sides
                ),
                Text(_BOTH * (conflict.kind == "setup"), palette.QUIET),
            )

    def _keep(self) -> None:
        if self._sides.selected is not None:
            side = self._sides.selected[1]
            settle(self.workspace, self._job, side.stamp.id)
            self._news = f"Kept {side.stamp.operator}'s."
            self.shown()
            if not self._sides.items:
                self.finish("Every conflict is settled. o exports that for the other laptops.")
