"""The joints that are failing, or due for an audit."""

from collections.abc import Sequence

from rich.text import Text

from boltwright.core.records import Group
from boltwright.jobs.review.lists import due_or_failing
from boltwright.tui import palette
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Lines
from boltwright.tui.widgets.listing import Column


class DueScreen(ListPage[tuple[Group, str], None]):
    COLUMNS = (Column("Job", 18), Column("Group", 18), Column("Why"))
    HELP_TEXT = (
        "Joints of open jobs with a bolt that is low, high, held, loosening or doubtful, and those "
        "whose audit is unfinished or due. Set the days between audits in Setup, under Bolt-up."
    )

    def keys(self) -> Sequence[Key]:
        open_joint = self.with_chosen(lambda row: self.main.open_group(row[0].id))
        return [Key("enter", "open", open_joint, "Work on the chosen joint."), *super().keys()]

    def shown(self) -> None:
        self.listing.fill(due_or_failing(self.workspace), "No joint is due or failing.")
        self.show_frame("Boltwright", "Due or failing")

    def cells(self, row: tuple[Group, str]) -> Lines:
        group, why = row
        return [self.workspace.job(group.job_id).name, group.plan.name, Text(why, palette.WARN)]
