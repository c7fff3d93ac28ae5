"""Loads, verdicts and progress, derived from the stored evidence."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from boltwright.core.evaluation import BoltStatus, Evaluated, Result, evaluate_bolt
from boltwright.core.records import BoltEvent, BoltState, Group, Job, Reading
from boltwright.jobs.workspace import Workspace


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
    def words(self) -> str:
        if not self.bolts:
            return "no bolts yet"
        if self.ok == self.bolts:
            return "all in band"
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


def bolt_status(workspace: Workspace, group: Group, position: int) -> BoltStatus:
    evidence = workspace.store.evidence
    readings, events = evidence.readings(group.id, position), evidence.events(group.id, position)
    return evaluate_bolt(group.plan, position, readings, events, workspace.retime)


def group_status(workspace: Workspace, group: Group) -> list[BoltStatus]:
    readings: dict[int, list[Reading]] = defaultdict(list)
    events: dict[int, list[BoltEvent]] = defaultdict(list)
    for reading in workspace.store.evidence.readings(group.id):
        readings[reading.bolt].append(reading)
    for event in workspace.store.evidence.events(group.id):
        events[event.bolt].append(event)
    return [
        evaluate_bolt(group.plan, at, readings[at], events[at], workspace.retime)
        for at in group.plan.positions
    ]


def save_states(workspace: Workspace, group: Group, statuses: Iterable[BoltStatus]) -> None:
    """Bring the lists up to date. Belongs in the transaction that changed the evidence."""
    workspace.store.catalogue.save_states(group.id, {s.position: s.state for s in statuses})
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
