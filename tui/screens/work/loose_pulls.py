"""Wrench results that belong to no bolt, for the operator to assign."""

from collections.abc import Sequence

from rich.text import Text
from textual import events

from boltwright.core.records import Group, Job, Pull
from boltwright.jobs.instruments import pulls
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Lines
from boltwright.tui.widgets.entry import Entry
from boltwright.tui.widgets.listing import Column


class LoosePullsScreen(ListPage[Pull, None]):
    COLUMNS = (Column("Received", 16), Column("Wrench", 26), Column("The controller says"))
    HELP_TEXT = (
        "These results were fetched after the link to the controller had been down, or came while "
        "no bolt was in hand. Boltwright cannot know which bolts they were on, and does not "
        "guess.\n\nGive each its bolt if you know it, or set it aside. Either way it is kept."
    )

    def __init__(self, job: Job, group: Group, bolt: int) -> None:
        super().__init__()
        self._job, self._group, self._bolt = job, group, bolt
        self._entry = Entry(prompt="It was on bolt:")

    def keys(self) -> Sequence[Key]:
        assign, set_aside = self.with_chosen(self._assign), self.with_chosen(self._set_aside)
        return [
            Key("0-9", "bolt", help="Type the bolt that the chosen result was on."),
            Key("enter", "assign", assign, "Give the result to that bolt."),
            Key("delete", "set aside", set_aside, "It was on none of these bolts."),
            *super().keys(),
        ]

    def shown(self) -> None:
        waiting = pulls.unassigned(self.workspace)
        self.main.instruments.has_unassigned = bool(waiting)
        self.listing.fill(waiting, "Every result has its bolt.")
        self.show_frame(self._group.plan.name, "Results with no bolt")
        self._entry.set("")
        self._show_entry()

    @property
    def takes_text(self) -> bool:
        return True

    def paste(self, line: str) -> None:
        self._entry.paste(line)
        self._show_entry()

    def take_key(self, event: events.Key) -> None:
        if not (self.listing.move(event.key) or self.run_command(event)):
            self._entry.edit(event)
            self._show_entry()

    def _show_entry(self) -> None:
        entry, listing = self._entry, self.listing
        self.note.paint(lambda width, height: [entry.line(width)] if listing.items else [])

    def cells(self, pull: Pull) -> Lines:
        figures = wording.wrench(pull.torque, pull.angle, self._job.units)
        figures += " loosening" if pull.loosening else ""
        return [wording.when(pull.stamp.time), figures, Text(pull.remarks, palette.QUIET)]

    def _assign(self, pull: Pull) -> None:
        self._entry.select_all()
        bolt = self._group.plan.position_named(self._entry.text)
        pulls.decide(self.workspace, pull, self._group, bolt, belongs=True)
        self.shown()

    def _set_aside(self, pull: Pull) -> None:
        pulls.decide(self.workspace, pull, self._group, self._bolt, belongs=False)
        self.shown()
