"""Loads, verdicts and progress, derived from the stored evidence."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from boltwright.core.cautions import TWO_SETUPS
from boltwright.core.evaluation import BoltStatus, Evaluated, Result, Stigma, evaluate_bolt, marked
from boltwright.core.records import BoltEvent, BoltState, Group, Job, Reading
from boltwright.core.text import counted
from boltwright.core.whole_joint import in_joint, with_estimates_checked
from boltwright.db.stamps import local_now, microseconds
from boltwright.jobs.workspace import Workspace

_FAILING = (
    BoltState.LOW,
    BoltState.HIGH,
    BoltState.LOOSENING,
    BoltState.DOUBTFUL,
    BoltState.CONFLICT,
)
_DAY = 86_400_000_000


@dataclass(frozen=True, slots=True)
class Progress:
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
        troubled = [state for state in BoltState if state.needs_attention and self.states[state]]
        if troubled:
            return ", ".join(f"{self.states[state]} {state.label}" for state in troubled)
        if self.states[BoltState.RANKED]:
            return f"{self.states[BoltState.RANKED]} ranked"
        if self.states[BoltState.UNREAD] == self.bolts:
            return "not started"
        if self.ok or not self.states[BoltState.UNREAD]:
            return f"{self.bolts - self.ok} to tighten"
        return f"{self.states[BoltState.UNREAD]} to reference"


@dataclass(frozen=True, slots=True)
class EarlierResult:
    """What a reading meant under a revision of its group that has since been replaced."""

    revision: int
    result: Result


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    bolt_name: str
    evaluated: Evaluated
    earlier: tuple[EarlierResult, ...]


def list_jobs(
    workspace: Workspace, search: str = "", archived: bool = False, limit: int = 200
) -> list[tuple[Job, Progress]]:
    catalogue = workspace.store.catalogue
    jobs = catalogue.jobs(search, archived, limit)
    states = catalogue.states_by_job([job.id for job in jobs])
    return [(job, Progress(states[job.id])) for job in jobs]


def list_groups(workspace: Workspace, job: Job) -> list[tuple[Group, Progress]]:
    states = workspace.store.catalogue.states_by_group(job.id)
    return [(group, Progress(states[group.id])) for group in workspace.groups(job)]


def due_or_failing(workspace: Workspace, most: int = 200) -> list[tuple[Group, str]]:
    """Each with the reason."""
    catalogue, now = workspace.store.catalogue, microseconds(local_now())
    found = catalogue.due_or_in_state(now, _FAILING, most)
    states = catalogue.states_of([group.id for group, _ in found])

    def reasons(group: Group, due: int | None) -> Iterator[str]:
        if group.disputed:
            yield "two setups"
        yield from (f"{n} {state.label}" for state in _FAILING if (n := states[group.id][state]))
        if due is not None and due <= now:
            late = (now - due) // _DAY
            yield f"audit due {counted(late, 'day')} ago" if late else "audit due today"

    return [(group, ", ".join(reasons(group, due))) for group, due in found]


def bolt_status(workspace: Workspace, group: Group, position: int) -> BoltStatus:
    return _statuses_at(workspace, group, [position])[0]


def statuses_touched(workspace: Workspace, group: Group, position: int) -> list[BoltStatus]:
    """Of every bolt whose state a new record on this one can change, itself first."""
    plan = group.plan
    others = sorted(plan.affected_by(position) | plan.bolt_up.by_torque - {position})
    return _statuses_at(workspace, group, [position, *others])


def _statuses_at(workspace: Workspace, group: Group, positions: Sequence[int]) -> list[BoltStatus]:
    evidence, plan = workspace.store.evidence, group.plan
    if plan.bolt_up.by_torque.intersection(positions):
        every = group_status(workspace, group)
        return [every[at - 1] for at in positions]
    alone = {
        at: _alone(
            workspace, group, at, evidence.readings(group.id, at), evidence.events(group.id, at)
        )
        for at in set(positions).union(*map(plan.affected_by, positions))
    }
    return [in_joint(plan, alone[at], alone) for at in positions]


def group_status(workspace: Workspace, group: Group) -> list[BoltStatus]:
    readings: dict[int, list[Reading]] = defaultdict(list)
    events: dict[int, list[BoltEvent]] = defaultdict(list)
    for reading in workspace.store.evidence.readings(group.id):
        readings[reading.bolt].append(reading)
    for event in workspace.store.evidence.events(group.id):
        events[event.bolt].append(event)
    alone = {
        at: _alone(workspace, group, at, readings[at], events[at]) for at in group.plan.positions
    }
    return with_estimates_checked(
        group.plan, [in_joint(group.plan, s, alone) for s in alone.values()]
    )


def _alone(
    workspace: Workspace, group: Group, at: int, readings: list[Reading], events: list[BoltEvent]
) -> BoltStatus:
    status = evaluate_bolt(group.plan, at, readings, events, workspace.retime)
    return marked(status, Stigma(TWO_SETUPS, withholds=False)) if group.disputed else status


def save_states(workspace: Workspace, group: Group, statuses: Iterable[BoltStatus]) -> None:
    """Bring the lists up to date. Belongs in the transaction that changed the evidence."""
    workspace.store.catalogue.save_states(group.id, {s.position: s.state for s in statuses})
    bolt_up, due = group.plan.bolt_up, None
    if bolt_up.audit_days and (read := workspace.store.evidence.last_read_tight(group.id)):
        # An audit counts once it has covered as many bolts as it should.
        enough = bolt_up.audit_sample or len(group.plan.measured)
        due = read[:enough][-1] + bolt_up.audit_days * _DAY
    workspace.store.catalogue.save_audit_due(group.id, due)
    workspace.store.catalogue.touch(group.job_id)


def revisions(workspace: Workspace, group: Group) -> list[Group]:
    return workspace.store.catalogue.revisions(group.id)


def group_history(workspace: Workspace, group: Group) -> list[HistoryEntry]:
    """Every reading, oldest first, with the loads it showed under earlier revisions."""
    superseded = [r for r in revisions(workspace, group) if r.revision.id != group.revision.id]
    number_of = {revision.revision.id: number for number, revision in enumerate(superseded, 1)}
    earlier: dict[str, list[EarlierResult]] = defaultdict(list)
    for number, revision in enumerate(superseded, 1):
        for _, entry in _entries(workspace, revision):
            in_force = number_of.get(entry.reading.revision_id, len(superseded) + 1) <= number
            if in_force and entry.result.estimate is not None:
                earlier[entry.reading.id].append(EarlierResult(number, entry.result))
    entries = [
        HistoryEntry(name, entry, tuple(earlier[entry.reading.id]))
        for name, entry in _entries(workspace, group)
    ]
    return sorted(entries, key=lambda entry: entry.evaluated.reading.stamp.order)


def _entries(workspace: Workspace, group: Group) -> Iterator[tuple[str, Evaluated]]:
    for status in group_status(workspace, group):
        for entry in status.history:
            yield status.name, entry
