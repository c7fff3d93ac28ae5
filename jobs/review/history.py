"""A group's readings in order, with what each meant under earlier revisions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from boltwright.core.records import Group
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus
from boltwright.core.results.result import Result
from boltwright.jobs.status import bolt_alone, bolt_status, group_status
from boltwright.jobs.workspace import Workspace


@dataclass(frozen=True, slots=True)
class EarlierResult:
    """Holds what a reading meant under a revision of its group that has since been replaced."""

    revision: int
    result: Result


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    bolt_name: str
    assessed: AssessedReading
    earlier: tuple[EarlierResult, ...]


def revisions(workspace: Workspace, group: Group) -> list[Group]:
    return workspace.store.jobs.revisions(group.id)


class History:
    """Gives a group's readings, and assesses a bolt only when one of its own is asked for."""

    def __init__(self, workspace: Workspace, group: Group) -> None:
        self._workspace, self._group = workspace, group
        every = revisions(workspace, group)
        self._superseded = [one for one in every if one.revision.id != group.revision.id]
        self._entries: dict[int, dict[str, HistoryEntry]] = {}

    def index(self) -> list[tuple[int, str]]:
        """Returns the bolt and the id of every reading, newest first."""
        return self._workspace.store.readings.reading_index(self._group.id)[::-1]

    @property
    def simulated(self) -> bool:
        return self._workspace.store.readings.any_simulated(self._group.id)

    def entry(self, bolt: int, reading_id: str) -> HistoryEntry:
        if bolt not in self._entries:
            found = self.of_bolt(bolt_status(self._workspace, self._group, bolt))
            self._entries[bolt] = {entry.assessed.reading.id: entry for entry in found}
        return self._entries[bolt][reading_id]

    def of_bolt(self, status: BoltStatus) -> list[HistoryEntry]:
        number_of = {one.revision.id: n for n, one in enumerate(self._superseded, 1)}
        earlier: dict[str, list[EarlierResult]] = defaultdict(list)
        for number, revision in enumerate(self._superseded, 1):
            for entry in bolt_alone(self._workspace, revision, status.position).history:
                in_force = number_of.get(entry.reading.revision_id, len(number_of) + 1) <= number
                if in_force and entry.result.estimate is not None:
                    earlier[entry.reading.id].append(EarlierResult(number, entry.result))
        return [HistoryEntry(status.name, e, tuple(earlier[e.reading.id])) for e in status.history]


def group_history(
    workspace: Workspace, group: Group, statuses: Sequence[BoltStatus] = ()
) -> list[HistoryEntry]:
    """Returns every reading, oldest first. `statuses` spares working them out again."""
    history = History(workspace, group)
    entries = (e for s in statuses or group_status(workspace, group) for e in history.of_bolt(s))
    return sorted(entries, key=lambda entry: entry.assessed.reading.stamp.order)
