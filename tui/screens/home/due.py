"""The joints that are failing, or due for an audit."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.records import Group
from boltwright.jobs.review.lists import due_or_failing
from boltwright.tui import palette
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.widgets.listing import Column, Listing


class DueScreen(Page[None]):
    HELP_TEXT = (
        "Joints of open jobs with a bolt that is low, high, loosening or doubtful, and those whose "
        "audit is due. Set the days between audits in Setup, under Bolt-up."
    )

    def __init__(self) -> None:
        super().__init__()
        columns = [Column("Job", 18), Column("Group", 18), Column("Why")]
        self._joints = Listing[tuple[Group, str]](columns, self._cells)

    def body(self) -> ComposeResult:
        yield self._joints

    def keys(self) -> Sequence[Key]:
        return [Key("enter", "open", self._open, "Work on the chosen joint."), *super().keys()]

    def shown(self) -> None:
        self._joints.fill(due_or_failing(self.workspace), "No joint is due or failing.")
        self.set_heading("Boltwright", "Due or failing")
        self.show_keys()

    def take_key(self, event: events.Key) -> bool:
        return self._joints.move(event.key) or super().take_key(event)

    def _cells(self, row: tuple[Group, str]) -> list[Text | str]:
        group, why = row
        return [self.workspace.job(group.job_id).name, group.plan.name, Text(why, palette.WARN)]

    def _open(self) -> None:
        if self._joints.selected:
            self.main.open_group(self._joints.selected[0].id)
