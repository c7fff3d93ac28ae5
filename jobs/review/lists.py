"""Jobs and groups with how far each has got, from the cached states of their bolts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.records import BoltState, Group, Job
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.text import counted
from boltwright.db.stamps import local_now
from boltwright.jobs.workspace import Workspace

_FAILING = (
    BoltState.HIGH,
    BoltState.LOW,
    BoltState.DOUBTFUL,
    BoltState.CONFLICT,
    BoltState.LOOSENING,
)
_WORST_FIRST = tuple(dict.fromkeys((*_FAILING, *BoltState)))


class Progress(NamedTuple):
    states: Counter[BoltState]

    @classmethod
    def of(cls, statuses: Iterable[BoltStatus]) -> "Progress":
        return cls(Counter(status.state for status in statuses))

    @property
    def bolts(self) -> int:
        return self.states.total()

    @property
    def ok(self) -> int:
        return self.states[BoltState.OK]

    @property
    def complete(self) -> bool:
        return self.ok > 0 and self.ok + self.states[BoltState.ESTIMATED] == self.bolts

    @property
    def words(self) -> str:
        if not self.bolts:
            return "no bolts yet"
        if self.ok == self.bolts:
            return "all in band"
        if self.complete:
            return f"in band; {self.bolts - self.ok} by torque"
        troubled = [state for state in _WORST_FIRST if state.needs_attention and self.states[state]]
        if troubled:
            return ", ".join(f"{self.states[state]} {state.label}" for state in troubled)
        if self.states[BoltState.RANKED]:
            return f"{self.states[BoltState.RANKED]} ranked"
        if self.states[BoltState.UNREAD] == self.bolts:
            return "not started"
        if self.ok or not self.states[BoltState.UNREAD]:
            return f"{self.bolts - self.ok} to tighten"
        return f"{self.states[BoltState.UNREAD]} to reference"


def list_jobs(
    workspace: Workspace, search: str = "", archived: bool = False, limit: int = 200
) -> list[tuple[Job, Progress]]:
    jobs = workspace.store.jobs.search(search, archived, limit)
    states = workspace.store.summaries.states_by_job([job.id for job in jobs])
    return [(job, Progress(states[job.id])) for job in jobs]


def list_groups(workspace: Workspace, job: Job) -> list[tuple[str, Progress]]:
    """Returns only each group's id with its progress, as a job may have thousands."""
    states = workspace.store.summaries.states_by_group(job.id)
    return [(one, Progress(states[one])) for one in workspace.store.jobs.group_ids(job.id)]


def group_progress(workspace: Workspace, group: Group) -> Progress:
    return Progress(workspace.store.summaries.states_of([group.id])[group.id])


def due_or_failing(workspace: Workspace, most: int = 200) -> list[tuple[Group, str]]:
    """Returns the groups that are due an audit or need attention, each with the reason."""
    now = microseconds(local_now())
    found = workspace.store.jobs.due_or_in_state(now, _FAILING, most)
    states = workspace.store.summaries.states_of([group.id for group, _ in found])

    def reasons(group: Group, due: int | None) -> Iterator[str]:
        if group.disputed:
            yield "two setups"
        yield from (f"{n} {state.label}" for state in _FAILING if (n := states[group.id][state]))
        if due is not None and due <= now:
            late = (now - due) // DAY
            yield f"audit due {counted(late, 'day')} ago" if late else "audit due today"

    return [(group, ", ".join(reasons(group, due))) for group, due in found]
