"""One job: its groups."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from rich.text import Text
from textual import events
from textual.app import ComposeResult

from boltwright.core.display import Measure
from boltwright.core.records import BoltState, Group, Job
from boltwright.jobs import planning, signing
from boltwright.jobs.status import Progress, list_groups
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.dialogs import JobForm, SignOffForm
from boltwright.tui.screens.page import Key, Page
from boltwright.tui.screens.presets import JointListForm, TemplateForm
from boltwright.tui.screens.progress import PROGRESS_COLUMNS, progress_cells
from boltwright.tui.screens.setup import SetupScreen
from boltwright.tui.screens.transfer import ImportForm, ReportForm
from boltwright.tui.widgets.listing import Column, Listing


class JobScreen(Page[None]):
    HELP_TEXT = (
        "A group is one joint: bolts of one size and material, with one target.\n\n"
        "Open a group to take references, tighten or audit it. The report covers the whole job."
    )

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        columns = [Column("Group"), Column("Thread", 9), Column("Target", 10, right=True)]
        self._groups = Listing[tuple[Group, Progress]]([*columns, *PROGRESS_COLUMNS], self._cells)

    def body(self) -> ComposeResult:
        yield self._groups

    def keys(self) -> Sequence[Key]:
        return [
            Key("enter", "open", self._open, "Work on the chosen group."),
            Key("n", "new group", self.add_group, "Add another joint to this job."),
            Key("s", "setup", self._set_up, "Change the group's bolts or target."),
            Key("r", "report", self._report, "Write the job's report."),
            Key("m", "import", self._import, "Import readings from a file."),
            Key("e", "edit", self._edit, "Rename the job, or change its units or acceptance."),
            Key("escape", "back", self.leave, "Back to the list of jobs."),
            Key(
                "k", "calibrate", self._calibrate, "Make a calibration, or apply one to the group."
            ),
            Key("g", "sign off", self._sign_off, "Sign the job off as it stands."),
            Key("l", "list", self._import_joints, "Import a list of joints from a file."),
            Key("t", "template", self._save_template, "Save the group as a template."),
            Key("i", "instruments", self.main.open_instruments, "Connect a gauge or a wrench."),
        ]

    def shown(self) -> None:
        self._job = self.workspace.job(self._job.id)
        groups = list_groups(self.workspace, self._job)
        self._groups.fill(groups, "This job has no groups yet. Press n to describe a joint.")
        self.set_heading(self._job.name)
        self.show_keys()
        self.say(
            "Choose a group and press Enter to work on it, k to calibrate it, or t to save it as a "
            "template. " * bool(groups) + "l imports a list of joints; g signs the job off."
        )
        if signed := signing.sign_offs(self.workspace, self._job):
            digest = signing.data_digest(self.workspace, self._job)
            style = palette.GOOD if signed[-1].digest == digest else palette.WARN
            self.say(wording.sign_off(signed[-1], digest), style)

    def take_key(self, event: events.Key) -> bool:
        return self._groups.move(event.key) or super().take_key(event)

    def add_group(self) -> None:
        self.main.open_page(SetupScreen(self._job), self._added)

    def _cells(self, row: tuple[Group, Progress]) -> list[Text | str]:
        plan = row[0].plan
        target = self._job.units.show(plan.band.target, Measure.LOAD)
        return [plan.name, plan.joint.thread.name, target, *progress_cells(row[1])]

    def _added(self, group: Group) -> None:
        self._groups.move("end")
        self.main.open_group(group.id)

    def _open(self) -> None:
        if self._groups.selected:
            self.main.open_group(self._groups.selected[0].id)

    def _set_up(self) -> None:
        if self._groups.selected:
            group, progress = self._groups.selected
            read = progress.states[BoltState.UNREAD] < progress.bolts
            self.main.open_page(SetupScreen(self._job, group, read))

    def _calibrate(self) -> None:
        if self._groups.selected:
            self.main.open_calibrations(self._groups.selected[0].id)

    def _report(self) -> None:
        self.main.open_page(ReportForm(self._job), self._tell)

    def _import(self) -> None:
        self.main.open_page(ImportForm(self._job), self._tell)

    def _import_joints(self) -> None:
        self.main.open_page(JointListForm(self._job), self._tell)

    def _save_template(self) -> None:
        if self._groups.selected:
            self.main.open_page(TemplateForm(self._groups.selected[0].plan), self._tell)

    def _sign_off(self) -> None:
        standing = Progress(sum((row[1].states for row in self._groups.items), Counter())).words
        self.main.open_page(SignOffForm(self._job, standing), self._tell)

    def _edit(self) -> None:
        change = partial(planning.change_job, self.workspace, self._job)
        self.main.open_page(JobForm(self._job.name, self._job.settings, change))

    def _tell(self, news: str) -> None:
        self.say(news, palette.GOOD)
