"""The forms that write a report or a blank field sheet."""

from collections.abc import Sequence
from functools import partial

from boltwright.core.records import Group, Job
from boltwright.reports.field_sheet import save_field_sheet
from boltwright.reports.letterhead import PAPERS, Letterhead, letterhead, read_logo, save_letterhead
from boltwright.reports.saving import FORMATS, save_report, suggested_stem
from boltwright.tui.screens.base.file_form import FileForm, file_to_write, typed_path
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.widgets.form import FormField, Values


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


class ReportForm(FileForm[str]):
    SUBMIT_LABEL = "write"
    HELP_TEXT = (
        "A report covers every group of the job.\n\nPDF is for printing and signing. HTML is the "
        "same in one file for a browser, with every reading. XLSX and CSV have a row for each "
        "reading, and JSON is for programs.\n\nCtrl+E sets the company, logo and paper."
    )

    def __init__(self, job: Job) -> None:
        formats = [(name, name.upper()) for name in FORMATS]
        fields = [file_to_write(), FormField("format", "Format", "← and → choose.", formats)]
        super().__init__([job.name, "Report"], fields, {"file": suggested_stem(job.name)})
        self._job = job

    def keys(self) -> Sequence[Key]:
        enter, *others = super().keys()
        edit = Key("ctrl+e", "letterhead", self._edit_letterhead, "Company, logo and paper size.")
        return [enter, edit, *others[::-1]]

    def _edit_letterhead(self) -> None:
        self.main.open_page(LetterheadForm(letterhead(self.workspace)))

    def submit(self, values: Values) -> None:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= suggested_stem(self._job.name)
        if path.suffix.lower().lstrip(".") not in FORMATS:
            path = path.with_name(f"{path.name}.{values['format']}")
        force = self.confirm_replacing(path)
        write = partial(save_report, self.workspace, self._job, path, force=force)
        self.work(write, lambda nothing: self.finish(f"Wrote {path}"))


class FieldSheetForm(FileForm[str]):
    SUBMIT_LABEL = "write"
    HELP_TEXT = (
        "A field sheet is a blank XLSX table for one joint, with its bolts in tightening order. "
        "Print it, or fill it in on any computer. Once it is filled in, m imports it as it is."
    )

    def __init__(self, job: Job, group: Group) -> None:
        self._stem = suggested_stem(f"{job.name} {group.plan.name}")
        crumbs = [job.name, group.plan.name, "Field sheet"]
        super().__init__(crumbs, [file_to_write()], {"file": f"{self._stem}.xlsx"})
        self._job, self._group = job, group

    def submit(self, values: Values) -> str:
        path = typed_path(values["file"])
        if path.is_dir():
            path /= self._stem
        if path.suffix.lower() != ".xlsx":
            path = path.with_name(f"{path.name}.xlsx")
        save_field_sheet(self.workspace, self._job, self._group, path, self.confirm_replacing(path))
        return f"Wrote {path}"
