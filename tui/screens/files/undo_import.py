"""The imports of a job, and taking one back."""

from collections.abc import Sequence
from functools import partial

from boltwright.core.records import Job
from boltwright.core.text import counted
from boltwright.jobs.importing.batches import Batch, batches_of
from boltwright.jobs.importing.undoing import undo_import
from boltwright.reports import wording
from boltwright.tui.screens.base.file_form import FileForm
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.canvas import Lines
from boltwright.tui.widgets.form import FormField, Values
from boltwright.tui.widgets.listing import Column

_ABOUT = (
    "Undoing an import voids what it added. Nothing is deleted: the readings stay in the history, "
    "marked as voided. Importing the file again restores them."
)


class ImportsScreen(ListPage[Batch, str]):
    COLUMNS = (Column("When", 16), Column("File"), Column("Added", 16), Column("Batch", 8))
    HELP_TEXT = f"These imports were made on this laptop. {_ABOUT}"

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job

    def keys(self) -> Sequence[Key]:
        undo = Key("enter", "undo", self.with_chosen(self._undo), "Take back the chosen import.")
        return [undo, *super().keys()]

    def shown(self) -> None:
        batches = [
            one for one in batches_of(self.workspace, self._job) if one.added or one.revisions
        ]
        self.listing.fill(batches[::-1], "Nothing has been imported into this job on this laptop.")
        self.show_frame(self._job.name, "Imports")
        self.say(_ABOUT)

    def cells(self, batch: Batch) -> Lines:
        added = "undone" if batch.undone else counted(batch.added, batch.noun)
        return [wording.when(batch.time), batch.file, added, batch.name]

    def _undo(self, batch: Batch) -> None:
        self.main.open_page(UndoForm(self._job, batch), self.finish)


class UndoForm(FileForm[str]):
    SUBMIT_LABEL = "go on"
    HELP_TEXT = _ABOUT

    def __init__(self, job: Job, batch: Batch) -> None:
        hint = f"It added {counted(batch.added, batch.noun)} from {batch.file}. ← and → choose."
        field = FormField("undo", "Undo this import", hint, [("", "no"), ("yes", "yes")])
        super().__init__([job.name, "Imports", batch.file], [field], {})
        self._job, self._batch = job, batch

    def submit(self, values: Values) -> None:
        if not values["undo"]:
            self.leave()
            return
        undo = partial(undo_import, self.workspace, self._job, self._batch.name)
        self.work(undo, lambda undone: self.finish(undone.words))
