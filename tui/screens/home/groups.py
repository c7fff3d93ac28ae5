"""One job: its groups."""

from collections.abc import Sequence
from functools import cache, partial

from rich.text import Text

from boltwright.core.records import BoltState, Group, Job
from boltwright.core.units.display import Measure
from boltwright.jobs import planning
from boltwright.jobs.exchange.conflicts import has_conflicts
from boltwright.jobs.review import signing
from boltwright.jobs.review.lists import judge_jobs, list_groups
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.home.dialogs import JobForm, SignOffForm
from boltwright.tui.screens.home.progress import PROGRESS_COLUMNS, progress_cells
from boltwright.tui.screens.setup.presets import TemplateForm
from boltwright.tui.screens.setup.setup import SetupScreen
from boltwright.tui.widgets.canvas import Lines
from boltwright.tui.widgets.listing import Column

_PLAN_COLUMNS = (Column("Group"), Column("Thread", 9), Column("Target", 10, right=True))
_OTHER_KEYS = (("d", "g", "k", "t", "i"), ("l", "f", "u", "o"))


class JobScreen(ListPage[str, None]):
    """Lists the groups by id, and reads a group only when it comes into view."""

    COLUMNS = (*_PLAN_COLUMNS, *PROGRESS_COLUMNS)
    LISTS_STATES = True
    HELP_TEXT = (
        "A group is one joint: bolts of one size and material, with one target.\n\n"
        "Open a group to take references, tighten or audit it. The report covers the whole job."
    )

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job

    def keys(self) -> Sequence[Key]:
        chosen = self.with_chosen
        calibrate = chosen(self.main.open_calibrations)
        about_editing = "Rename the job, or change its units or acceptance."
        return [
            Key("enter", "open", chosen(self.main.open_group), "Work on the chosen group."),
            Key("n", "new group", self.add_group, "Add another joint to this job."),
            Key("s", "setup", chosen(self._set_up), "Change the group's bolts or target."),
            Key("r", "report", self._report, "Write the job's report."),
            Key("m", "import", self._import, "Import readings from a file."),
            Key("e", "edit", self._edit, about_editing, risky=True),
            Key("escape", "back", self.leave, "Back to the list of jobs."),
            Key("d", "holds", chosen(self._holds), "The joint's holds and notes; accept a hold."),
            Key("k", "calibrate", calibrate, "Make a calibration, or apply one to the group."),
            Key("g", "sign off", self._sign_off, "Sign the job off as it stands.", risky=True),
            Key("o", "export", self._export, "Write the job out for another laptop to merge."),
            Key("x", "conflicts", self.settle_conflicts, "Settle what a merge left open.", False),
            Key("l", "joint list", self._import_joints, "Import a list of joints from a file."),
            Key("u", "undo import", self._undo_import, "List the imports, and take one back."),
            Key("f", "field sheet", chosen(self._field_sheet), "Write a blank sheet to fill in."),
            Key("t", "template", chosen(self._save_template), "Save the group as a template."),
            Key("i", "instruments", self.main.open_instruments, "Connect a gauge or a wrench."),
        ]

    def shown(self) -> None:
        self._job = self.workspace.job(self._job.id)
        self._group = cache(self.workspace.group)
        self._progress = dict(list_groups(self.workspace, self._job))
        empty = "This job has no groups yet. Press n to describe a joint."
        self.listing.fill(list(self._progress), empty)
        self.show_frame(self._job.name)
        self._standing = self._advice()
        self.describe()

    def take_up_new_states(self) -> None:
        self.shown()

    def announce(self, news: str, *more: Text) -> None:
        super().announce(news, *self._other_keys())

    def describe(self) -> None:
        """Shows the chosen group's standing in full, as its column may be too narrow."""
        words = ""
        if (chosen := self.listing.selected) is not None:
            name = self._group(chosen).plan.name
            words = f"{name}: {self._progress[chosen].words}. Enter opens it."
        self.show_paragraphs(self._standing or words, *self._other_keys())

    def _other_keys(self) -> list[Text]:
        return [self.other_keys(*line) for line in _OTHER_KEYS]

    def _advice(self) -> Text:
        if has_conflicts(self.workspace, self._job):
            return Text("Two laptops disagree about this job. x settles it.", palette.WARN)
        if signed := signing.sign_offs(self.workspace, self._job):
            covers = signing.nothing_added_since(self.workspace, self._job, signed[-1])
            style = palette.GOOD if covers else palette.WARN
            return Text(wording.sign_off(signed[-1], covers), style)
        return Text()

    def add_group(self) -> None:
        self.main.open_page(SetupScreen(self._job), self._added)

    def cells(self, group_id: str) -> Lines:
        plan = self._group(group_id).plan
        target = self._job.units.show(plan.band.target, Measure.LOAD)
        return [plan.name, plan.bolt.thread.name, target, *progress_cells(self._progress[group_id])]

    def _added(self, group: Group) -> None:
        self.listing.move("end")
        self.main.open_group(group.id)

    def _set_up(self, group_id: str) -> None:
        tally = self._progress[group_id].tally
        has_readings = tally.states[BoltState.UNREAD] < tally.bolts
        self.main.open_page(SetupScreen(self._job, self._group(group_id), has_readings))

    def _holds(self, group_id: str) -> None:
        from boltwright.tui.screens.work.holds import HoldsScreen

        self.main.open_page(HoldsScreen(self._job, group_id))

    def _report(self) -> None:
        from boltwright.tui.screens.files.report import ReportForm

        self.main.open_page(ReportForm(self._job), self.announce)

    def _import(self) -> None:
        from boltwright.tui.screens.files.imports import readings_form

        self.main.open_page(readings_form(self.workspace, self._job), self.announce)

    def _import_joints(self) -> None:
        from boltwright.tui.screens.files.imports import joints_form

        self.main.open_page(joints_form(self.workspace, self._job), self.announce)

    def _undo_import(self) -> None:
        from boltwright.tui.screens.files.undo_import import ImportsScreen

        self.main.open_page(ImportsScreen(self._job), self.announce)

    def _field_sheet(self, group_id: str) -> None:
        from boltwright.tui.screens.files.report import FieldSheetForm

        self.main.open_page(FieldSheetForm(self._job, self._group(group_id)), self.announce)

    def _export(self) -> None:
        from boltwright.tui.screens.files.laptops import ExportForm

        self.main.open_page(ExportForm(self._job, self.workspace.operator), self.announce)

    def settle_conflicts(self, news: str = "") -> None:
        from boltwright.tui.screens.home.conflicts import ConflictsScreen

        self.main.open_page(ConflictsScreen(self._job, news), self.announce)

    def _save_template(self, group_id: str) -> None:
        self.main.open_page(TemplateForm(self._group(group_id).plan), self.announce)

    def _sign_off(self) -> None:
        (judgement,) = judge_jobs(self.workspace, [self._job])
        self.main.open_page(SignOffForm(self._job, judgement.sentence), self.announce)

    def _edit(self) -> None:
        change = partial(planning.change_job, self.workspace, self._job)
        self.main.open_page(JobForm(self._job.name, self._job.settings, change, editing=True))
