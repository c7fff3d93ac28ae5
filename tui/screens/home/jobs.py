"""Home: the list of jobs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual import events

from boltwright.core.records import Group, Job, JobSettings
from boltwright.jobs import planning
from boltwright.jobs.review.lists import due_or_failing, list_jobs
from boltwright.tui import palette
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.home.progress import PROGRESS_COLUMNS, progress_cells
from boltwright.tui.widgets.canvas import Canvas, Lines, spread
from boltwright.tui.widgets.entry import Entry
from boltwright.tui.widgets.listing import Column

if TYPE_CHECKING:
    from boltwright.jobs.exchange.merging import Merged
    from boltwright.tui.screens.home.groups import JobScreen

_MOST_JOBS = 200
_MOST_DUE = 4


class HomeScreen(ListPage[Job, None]):
    COLUMNS = (Column("Job"), *PROGRESS_COLUMNS)
    LISTS_STATES = True
    HELP_TEXT = (
        "Boltwright tells you how much load is in each bolt.\n\n"
        "Make a job, describe each joint in Setup, take a reference reading of every loose bolt, "
        "then tighten. Audit later against the same references, and make a report at any time.\n\n"
        "It is a measuring aid, not a safety interlock."
    )

    def __init__(self) -> None:
        super().__init__()
        self._search = Entry(prompt="Search:")
        self._due = Canvas(id="due", classes="panel")
        self.body.append(self._due)
        self._searching = False
        self._archive = False

    def keys(self) -> Sequence[Key]:
        if self._searching:
            return [Key("enter", "open"), Key("↑↓", "choose"), Key("escape", "clear search")]
        stow, switch = ("restore", "open jobs") if self._archive else ("archive", "view archive")
        copy, move = self.with_chosen(self._copy), self.with_chosen(self._stow)
        return [
            Key("enter", "open", self.with_chosen(self._open_job), "Open the chosen job."),
            Key("c", "continue", self._continue, "Continue at the bolt where you stopped."),
            Key("n", "new", self._new, "Make a new job."),
            Key("slash", "search", self._start_search, "Search the names of jobs and groups."),
            Key("d", "copy", copy, "Copy the job's groups to a new job, without readings."),
            Key("a", stow, move, "Put the job in the archive, or take it out again.", risky=True),
            Key("q", "quit", self.app.exit, "Quit. Everything is already saved."),
            Key("v", switch, self._switch, "Switch between the archive and open jobs."),
            Key("b", "backup", self._back_up, "Copy the whole database to a file.", False),
            Key("m", "merge", self._merge, "Take in a job from another laptop.", False),
            Key("k", "verify", self._verify, "Check that every record is as it was saved.", False),
            Key("j", "joints", self._open_due, "The joints that are due or failing.", False),
            Key("i", "instruments", self.main.open_instruments, "Connect a gauge or a wrench."),
            Key("o", "operator", self._ask_operator, "Say who is measuring."),
            Key("escape", "back", self._back, "Clear the search, or leave the archive.", False),
        ]

    def cells(self, job: Job) -> Lines:
        return [job.name, *progress_cells(self._progress[job.id])]

    def shown(self) -> None:
        self._fill(0)

    def take_up_new_states(self) -> None:
        self._fill()

    @property
    def takes_text(self) -> bool:
        return self._searching

    def paste(self, line: str) -> None:
        self._search.paste(line)
        self._fill(0)

    def take_key(self, event: events.Key) -> None:
        if not self._searching:
            super().take_key(event)
        elif event.key == "escape":
            self._back()
        elif event.key == "enter":
            self._searching = False
            self._fill()
            self.run_command(event)
        elif not self.listing.move(event.key):
            self._search.edit(event)
            self._fill(0)

    def _fill(self, index: int | None = None) -> None:
        wanted = self._search.text
        found = list_jobs(self.workspace, wanted, self._archive, _MOST_JOBS)
        self._progress = {job.id: progress for job, progress in found}
        empty = "No jobs yet. Press n to make one, or m to merge one from another laptop."
        if wanted:
            empty = "No job or group has that in its name."
        elif self._archive:
            empty = "The archive is empty."
        self.listing.fill([job for job, _ in found], empty, index)
        crumbs = ["Boltwright", "Archive" if self._archive else "Jobs"]
        self.show_frame(*crumbs, right=Text(f"operator {self.workspace.operator[:24]}"))
        self._show_due()
        if self._searching:
            self.note.paint(lambda width, height: [self._search.line(width)])
        else:
            self.show_paragraphs(self._advice(), self.other_keys("i", "o", "m", "b", "k", "v"))

    def _show_due(self) -> None:
        due = due_or_failing(self.workspace, _MOST_DUE)
        rows = [(Text(self._full_name(group)), Text(why, palette.WARN)) for group, why in due]
        self._due.display = bool(rows)
        title = "Due or failing; j lists them all"
        self._due.paint(lambda width, height: [spread(*row, width) for row in rows], title)

    def _full_name(self, group: Group) -> str:
        return f"{self.workspace.job(group.job_id).name} › {group.plan.name}"

    def _open_job(self, job: Job) -> "JobScreen":
        from boltwright.tui.screens.home.groups import JobScreen

        screen = JobScreen(job)
        self.main.open_page(screen)
        return screen

    def _ask_operator(self) -> None:
        from boltwright.tui.screens.home.dialogs import OperatorForm

        self.main.open_page(OperatorForm(self.workspace.operator))

    def _back_up(self) -> None:
        from boltwright.jobs.upkeep.backups import dated_name
        from boltwright.tui.screens.files.laptops import BackupForm

        self.main.open_page(BackupForm(dated_name(self.workspace)), self.announce)

    def _verify(self) -> None:
        from boltwright.tui.screens.files.laptops import VerifyForm

        self.main.open_page(VerifyForm())

    def _merge(self) -> None:
        from boltwright.tui.screens.files.laptops import MergeForm

        self.main.open_page(MergeForm(), self._merged)

    def _merged(self, merged: "Merged") -> None:
        screen = self._open_job(merged.job)
        if merged.conflicts:
            screen.settle_conflicts(merged.words)
        else:
            screen.announce(merged.words)

    def _open_due(self) -> None:
        from boltwright.tui.screens.home.due import DueScreen

        self.main.open_page(DueScreen())

    def _advice(self) -> Text:
        if not self._search.text and (rescued := self.workspace.rescued_copy()):
            words = "may hold readings that are missing here. Restore it, or remove it."
            return Text(f"{rescued.name} {words}", palette.WARN)
        if self._search.text:
            return Text(f"Showing matches for '{self._search.text}'. Esc shows every job.")
        if len(self.listing.items) == _MOST_JOBS:
            return Text(f"These are the {_MOST_JOBS} latest jobs; / finds the others.")
        if (place := self.workspace.last_place()) is None:
            return Text()
        group = self.workspace.group(place.group_id)
        bolt = group.plan.bolt_name(min(place.bolt, group.plan.bolts))
        where = f"{self._full_name(group)} › {place.stage.title()}, bolt {bolt}"
        return Text.assemble(("c", palette.KEY), f" continues {where}")

    def _continue(self) -> None:
        if (place := self.workspace.last_place()) is None:
            self.say("There is nothing to continue yet. Press n to make a job.")
        else:
            self._open_job(self.workspace.job(self.workspace.group(place.group_id).job_id))
            self.main.open_group(place.group_id, place)

    def _new(self) -> None:
        from boltwright.tui.screens.home.dialogs import JobForm

        latest = self.listing.items[0].settings if self.listing.items else JobSettings("")
        create = partial(planning.create_job, self.workspace)
        self.main.open_page(JobForm("New job", JobSettings("", latest.units), create), self._made)

    def _copy(self, job: Job) -> None:
        from boltwright.tui.screens.home.dialogs import JobForm

        settings = replace(job.settings, name=f"{job.name} copy")
        copy = partial(planning.copy_job, self.workspace, job)
        self.main.open_page(JobForm(f"Copy {job.name}", settings, copy), self._made)

    def _made(self, job: Job) -> None:
        self._search.set("")
        self._archive = False
        screen = self._open_job(job)
        if not self.workspace.groups(job):
            screen.add_group()

    def _stow(self, job: Job) -> None:
        """Puts the job in the archive, or takes it out."""
        planning.change_job(self.workspace, job, replace(job.settings, archived=not self._archive))
        self._fill()
        where = "back among the open jobs" if self._archive else "in the archive"
        self.say(f"{job.name} is {where}; v shows it.", palette.GOOD)

    def _start_search(self) -> None:
        self._searching = True
        self._fill()

    def _switch(self) -> None:
        self._archive = not self._archive
        self._fill(0)

    def _back(self) -> None:
        self._archive = self._archive and (self._searching or bool(self._search.text))
        self._searching = False
        self._search.set("")
        self._fill(0)
