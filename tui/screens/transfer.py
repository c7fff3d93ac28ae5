"""Forms that read or write files. The work runs on a thread, so the screen stays alive."""

from collections.abc import Callable, Sequence
from pathlib import Path

from textual import events

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.records import Job
from boltwright.jobs import backups
from boltwright.jobs.importing import import_readings
from boltwright.jobs.reading_table import DateOrder
from boltwright.reports.letterhead import PAPERS, Letterhead, letterhead, read_logo, save_letterhead
from boltwright.reports.saving import FORMATS, save_report, suggested_stem
from boltwright.tui import palette
from boltwright.tui.screens.form_page import FormPage
from boltwright.tui.screens.page import Key
from boltwright.tui.widgets.form import FormField, Values


def typed_path(text: str) -> Path:
    """A path as typed or pasted; file managers copy them in quotes."""
    if not (text := text.strip("\"' ")):
        raise InputError("Give the file's name.", "file")
    try:
        return Path(text).expanduser().absolute()
    except RuntimeError:
        raise InputError(f"There is no home folder {text.split('/')[0]}.", "file") from None


class FileForm(FormPage[str]):
    """Finishes with a sentence on what was done."""

    _working = False

    def work(self, task: Callable[[], str]) -> None:
        self._working = True
        self.say("Working…", palette.WARN)

        def run() -> None:
            outcome: str | BoltwrightError
            try:
                outcome = task()
            except BoltwrightError as refusal:
                outcome = refusal
            self.app.call_from_thread(self._finish, outcome)

        self.app.run_worker(run, thread=True)

    def take_key(self, event: events.Key) -> bool:
        return self._working or super().take_key(event)

    def _finish(self, outcome: str | BoltwrightError) -> None:
        self._working = False
        if isinstance(outcome, BoltwrightError):
            self.refuse(outcome)
        else:
            self.finish(outcome)


class LetterheadForm(FormPage[bool]):
    HELP_TEXT = "These head every PDF and HTML report made on this computer."

    def __init__(self, now: Letterhead) -> None:
        hint = "A PNG or JPEG file, which is copied in. Type none to have no logo."
        fields = [
            FormField("company", "Company", "Printed above the job's name."),
            FormField("logo", "Logo", hint, placeholder="as it is" if now.logo else "none"),
            FormField("paper", "Paper", "← and → choose.", [(p, p.title()) for p in PAPERS]),
        ]
        super().__init__(["Letterhead"], fields, {"company": now.company, "paper": now.paper})
        self._logo = now.logo

    def submit(self, values: Values) -> bool:
        if values["logo"]:
            self._logo = b"" if values["logo"] == "none" else read_logo(typed_path(values["logo"]))
        save_letterhead(self.workspace, Letterhead(values["company"], self._logo, values["paper"]))
        return True


class ReportForm(FileForm):
    SUBMIT_LABEL = "write"
    HELP_TEXT = (
        "A report covers every group of the job.\n\nPDF is for printing and signing. HTML is the "
        "same in one file for a browser, with every reading. XLSX and CSV have a row for each "
        "reading, and JSON is for programs.\n\nCtrl+E sets the company, logo and paper."
    )

    def __init__(self, job: Job) -> None:
        fields = [
            FormField("file", "File name", f"Saved in {Path.cwd()} unless you give a folder."),
            FormField("format", "Format", "← and → choose.", [(f, f.upper()) for f in FORMATS]),
        ]
        super().__init__([job.name, "Report"], fields, {"file": suggested_stem(job)})
        self._job = job
        self._may_replace: Path | None = None

    def keys(self) -> Sequence[Key]:
        enter, *others = super().keys()
        edit = Key("ctrl+e", "letterhead", self._edit_letterhead, "Company, logo and paper size.")
        return [enter, edit, *others[::-1]]

    def _edit_letterhead(self) -> None:
        self.main.open_page(LetterheadForm(letterhead(self.workspace)))

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= suggested_stem(self._job)
        if path.suffix.lower().lstrip(".") not in FORMATS:
            path = path.with_name(f"{path.name}.{values['format']}")
        if path != self._may_replace and path.exists():
            self._may_replace = path
            raise InputError(f"{path.name} exists. Change the name, or Ctrl+S to replace it.")

        def write() -> str:
            save_report(self.workspace, self._job, path)
            return f"Wrote {path}"

        self.work(write)


class ImportForm(FileForm):
    SUBMIT_LABEL = "import"
    HELP_TEXT = (
        "Reads CSV, tab-separated text or XLSX. All of the file is stored or none of it, and "
        "importing it again adds nothing. A clean file looks like this:\n\n"
        "group,bolt,stage,time of flight (us),temperature (C),time,operator\n"
        "Casing,1,reference,81.494,20.0,2026-03-14 09:26:53,AK\n"
        "Casing,1,tighten,82.100,23.0,2026-03-14 10:02:11,AK"
    )

    def __init__(self, job: Job) -> None:
        orders = [("", "as the file shows"), ("dmy", "day first"), ("mdy", "month first")]
        fields = [
            FormField("file", "File", f"A table of readings, in {Path.cwd()} or with its folder."),
            FormField("date_order", "Dates", "Only matters for dates like 03/04/2026.", orders),
        ]
        super().__init__([job.name, "Import readings"], fields, {})
        self._job = job

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        order = DateOrder(values["date_order"]) if values["date_order"] else None
        self.work(lambda: import_readings(self.workspace, self._job, path, None, order).words)


class CurveFileForm(FileForm):
    SUBMIT_LABEL = "read"
    HELP_TEXT = (
        "A table with the columns angle (deg) and torque (Nm), or displacement (um) and resistance "
        "(ohm). Bosch Rexroth results in JSON, and bolt analysers' text exports, are read too."
    )

    def __init__(self, bolt_name: str, read: Callable[[Path], str]) -> None:
        field = FormField("file", "File", f"In {Path.cwd()}, or with its folder.")
        super().__init__([f"Bolt {bolt_name}", "Read its curve"], [field], {})
        self._read = read

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        self.work(lambda: self._read(path))


class BackupForm(FileForm):
    SUBMIT_LABEL = "write"
    HELP_TEXT = (
        "Copies every job to one file; put it on another disk. A copy is also made each day in "
        "the folder backups beside the database. To use one, start Boltwright with --db and a "
        "copy of that file."
    )

    def __init__(self, name: str) -> None:
        field = FormField("file", "File name", f"Saved in {Path.cwd()} unless you give a folder.")
        super().__init__(["Back up the database"], [field], {"file": name})

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= backups.dated_name(self.workspace)

        def write() -> str:
            backups.back_up(self.workspace, path)
            return f"Wrote {path}"

        self.work(write)
