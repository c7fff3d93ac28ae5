"""Choosing between what two laptops recorded."""

from collections.abc import Sequence

from rich.text import Text

from boltwright.core.records import Job
from boltwright.jobs.exchange.conflicts import Conflict, Side, open_conflicts, settle
from boltwright.reports.wording import when
from boltwright.tui import palette
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Lines
from boltwright.tui.widgets.listing import Column

_BOTH = "For both changes, keep one side and make the other's change in Setup."


class ConflictsScreen(ListPage[tuple[Conflict, Side], str]):
    COLUMNS = (Column("Conflict"), Column("Side by", 14), Column("Recorded", 16))
    HAS_DETAILS = True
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

    def keys(self) -> Sequence[Key]:
        hint = "Settle the conflict with the chosen side."
        keep = Key("k", "keep this side", self.with_chosen(self._keep), hint, risky=True)
        return [Key("↑↓", "choose"), keep, *super().keys()]

    def shown(self) -> None:
        self._job = self.workspace.job(self._job.id)
        found = open_conflicts(self.workspace, self._job)
        self.listing.fill([(c, side) for c in found for side in c.sides], "No conflicts.", 0)
        self.show_frame(self._job.name, "Conflicts")
        self.say(f"{self._news} Choose the side that should count, and press k.".strip())
        self.describe()

    def cells(self, row: tuple[Conflict, Side]) -> Lines:
        conflict, side = row
        title = conflict.title if side is conflict.sides[0] else "  or"
        return [title, side.stamp.operator, when(side.stamp.time)]

    def describe(self) -> None:
        self.details.display = self.listing.selected is not None
        if self.listing.selected is not None:
            conflict, chosen = self.listing.selected
            lines = [
                Text(f"▸ {side.stamp.operator}: {side.words}", "bold")
                if side is chosen
                else Text(f"  {side.stamp.operator}: {side.words}", palette.QUIET)
                for side in conflict.sides
            ]
            advice = Text(_BOTH if conflict.kind == "setup" else "", palette.QUIET)
            self.details.show_wrapped(*lines, advice, title=conflict.title)

    def _keep(self, row: tuple[Conflict, Side]) -> None:
        _, side = row
        settle(self.workspace, self._job, side.stamp.id)
        self._news = f"Kept {side.stamp.operator}'s."
        self.shown()
        if not self.listing.items:
            self.finish("Every conflict is settled. o exports that for the other laptops.")
