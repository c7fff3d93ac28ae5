"""Forms for the database as a whole, and for carrying a job to another laptop."""

from functools import partial

from rich.text import Text

from boltwright.core.records import Job
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.upkeep import backups, verifying
from boltwright.reports.saving import suggested_stem
from boltwright.tui import palette
from boltwright.tui.screens.base.file_form import FileForm, file_to_read, file_to_write, typed_path
from boltwright.tui.screens.base.page import TextPage
from boltwright.tui.widgets.form import FormField, Values

_SHARING = (
    "To share a job, make it on one laptop, export it, and merge the file on the others before the "
    "work starts. Afterwards each exports again, and merges the others' files, in any order and as "
    "often as you like. Nothing is overwritten; where two crews disagree, both sides are kept and "
    "shown as a conflict."
)


class ExportForm(FileForm[str]):
    SUBMIT_LABEL = "write"
    HELP_TEXT = f"One file holds the whole job, with its waveforms and calibrations.\n\n{_SHARING}"

    def __init__(self, job: Job, operator: str) -> None:
        # With the operator in it, two laptops' files can share a memory stick.
        self._usual = suggested_stem(f"{job.name} {operator}") + exporting.ENDING
        super().__init__([job.name, "Export"], [file_to_write()], {"file": self._usual})
        self._job = job

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= self._usual
        elif not path.suffix:
            path = path.with_name(path.name + exporting.ENDING)
        force = self.confirm_replacing(path)
        news = f"Wrote {path.name}, which m on Home merges on another laptop."
        write = partial(exporting.export_job, self.workspace, self._job, path, force=force)
        self.work(write, lambda records: self.finish(f"{news} It is in {path.parent}"))


class MergeForm(FileForm[merging.Merged]):
    SUBMIT_LABEL = "merge"
    HELP_TEXT = f"Takes in a job that another laptop exported.\n\n{_SHARING}"

    def __init__(self) -> None:
        field = file_to_read(f"An exported job, usually ending in {exporting.ENDING}.")
        super().__init__(["Merge a job from another laptop"], [field], {})

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        self.work(partial(merging.merge_file, self.workspace, path), self.finish)


class BackupForm(FileForm[str]):
    SUBMIT_LABEL = "write"
    HELP_TEXT = (
        "Copies every job to one file; put it on another disk. The first start of the app on each "
        "day also makes a copy, in the folder backups beside the database.\n\nTo go back to one, "
        "quit and run boltwright restore FILE. The database as it stands is kept beside it."
    )

    def __init__(self, name: str) -> None:
        super().__init__(["Back up the database"], [file_to_write()], {"file": name})

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= backups.dated_name(self.workspace)
        write = partial(backups.back_up, self.workspace, path)
        self.work(write, lambda nothing: self.finish(f"Wrote {path}"))


class VerifyForm(FileForm[None]):
    SUBMIT_LABEL = "verify"
    HELP_TEXT = (
        "Checks the file, and that no record was altered or removed since it was saved. Someone "
        "with enough skill could rewrite the whole chain of records; a seal from an earlier check, "
        "kept somewhere else, shows that too."
    )

    def __init__(self) -> None:
        hint = "Enter checks the database. If you kept a seal from an earlier check, give it first."
        field = FormField("seal", "Earlier seal", hint, placeholder="none")
        super().__init__(["Verify the database"], [field], {})

    def submit(self, values: Values) -> None:
        self.work(partial(verifying.verify, self.workspace, values["seal"]), self._show)

    def _show(self, found: verifying.Verified) -> None:
        verdict = Text(found.words, palette.BAD if found.problems else palette.GOOD)
        seal = [f"Seal: {found.seal}", "Keep it away from this laptop, for a later check."]
        details = [problem.text for problem in found.problems] or seal
        self.leave()
        self.main.open_page(TextPage("Verify the database", ["", verdict, "", *details]))
