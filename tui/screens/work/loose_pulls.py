"""Wrench results that belong to no bolt, for the operator to assign."""

from collections.abc import Sequence

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.records import Group, Job, Pull
from boltwright.jobs.instruments import pulls
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.widgets.entry import Entry
from boltwright.tui.widgets.listing import Column, Listing

_COLUMNS = (Column("Received", 16), Column("Wrench", 26), Column("The controller says"))


class LoosePullsScreen(Page[None]):
    HELP_TEXT = (
        "These results were fetched after the link to the controller had been down, or came while "
        "no bolt was in hand. Boltwright cannot know which bolts they were on, and does not "
        "guess.\n\nGive each its bolt if you know it, or set it aside. Either way it is kept."
    )

    def __init__(self, job: Job, group: Group, bolt: int) -> None:
        super().__init__()
        self._job, self._group, self._bolt = job, group, bolt
        self._list = Listing[Pull](_COLUMNS, self._cells)
        self._entry = Entry(prompt="It was on bolt:")

    def body(self) -> ComposeResult:
        yield self._list

    def keys(self) -> Sequence[Key]:
        return [
            Key("0-9", "bolt", help="Type the bolt that the chosen result was on."),
            Key("enter", "assign", self._assign, "Give the result to that bolt."),
            Key("delete", "set aside", self._set_aside, "It was on none of these bolts."),
            *super().keys(),
        ]

    def shown(self) -> None:
        waiting = pulls.unassigned(self.workspace)
        self.main.instruments.has_unassigned = bool(waiting)
        self._list.fill(waiting, "Every result has its bolt.")
        self.set_heading(self._group.plan.name, "Results with no bolt")
        self.show_keys()
        self._entry.set("")
        self._show_entry()

    @property
    def takes_text(self) -> bool:
        return True

    def paste(self, line: str) -> None:
        self._entry.paste(line)
        self._show_entry()

    def take_key(self, event: events.Key) -> bool:
        if self._list.move(event.key) or super().take_key(event):
            return True
        self._entry.edit(event)
        self._show_entry()
        return True

    def _show_entry(self) -> None:
        self.note.paint(lambda width, height: [self._entry.line(width)] if self._list.items else [])

    def _cells(self, pull: Pull) -> list[Text | str]:
        figures = wording.wrench(pull.torque, pull.angle, self._job.units)
        figures += " loosening" * pull.loosening
        return [wording.when(pull.stamp.time), figures, Text(pull.remarks, palette.QUIET)]

    def _assign(self) -> None:
        if self._list.selected is not None:
            self._entry.select_all()
            bolt = self._group.plan.position_named(self._entry.text)
            pulls.decide(self.workspace, self._list.selected, self._group, bolt, belongs=True)
            self.shown()

    def _set_aside(self) -> None:
        if self._list.selected is not None:
            pulls.decide(
                self.workspace, self._list.selected, self._group, self._bolt, belongs=False
            )
            self.shown()
