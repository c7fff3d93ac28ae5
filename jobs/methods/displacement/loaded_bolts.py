"""Which bolts an indicator saw under load, kept so that a restart does not take them for loose."""

from collections.abc import Mapping
from dataclasses import dataclass

from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.workspace import Workspace

# A smaller change of load, as a share of the target, is not worth a write.
_STEP = 0.05


@dataclass(frozen=True, slots=True)
class Loaded:
    """Holds the load that a bolt was left with, and the way (1 or -1) its indicator counted."""

    load: float
    direction: int = 1


class LoadedBolts:
    def __init__(self, workspace: Workspace, group_id: str) -> None:
        self._workspace, self._key = workspace, f"loaded-bolts:{group_id}"
        self._known = workspace.noted(self._key, dict[int, Loaded]) or {}

    def of(self, status: BoltStatus) -> Loaded | None:
        """Returns what the bolt was last seen to carry, or else what its reading says."""
        estimate = status.result.estimate
        return self._known.get(status.position, Loaded(estimate.load) if estimate else None)

    def update(self, seen: Mapping[int, Loaded | None], target: float) -> None:
        known = dict(self._known)
        for position, loaded in seen.items():
            before = known.get(position)
            if loaded is None:
                known.pop(position, None)
            elif before is None or abs(loaded.load - before.load) > _STEP * target:
                known[position] = loaded
        if known != self._known:
            self._known = known
            self._workspace.note(self._key, known)
