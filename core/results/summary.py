"""What the rest of a joint needs to know of one bolt.

Summaries are cached, so that working on a bolt does not assess every reading of every other.
"""

from dataclasses import dataclass
from datetime import datetime

from boltwright.core.records import BoltState


@dataclass(frozen=True, slots=True)
class Audit:
    """Holds one audit reading of a bolt. It `failed` if it was LOW or HIGH."""

    time: datetime
    # The same as a number, as times in different zones are slow to compare.
    seconds: float
    load: float | None
    failed: bool
    # Nothing has been read of the bolt since.
    latest: bool


@dataclass(frozen=True, slots=True)
class Summary:
    """Holds the cached facts of one bolt. A moment is the order of a stamp, or zero for never."""

    position: int
    state: BoltState
    load: float | None
    referenced: bool
    wants_reference: bool
    # When the bolt last finished a pass, and which; likewise the crew's last change of pass here.
    pass_done: tuple[int, int]
    pass_chosen: tuple[int, int]
    # The date of its last loaded reading, in microseconds. This one is no place in the order.
    read_tight_at: int
    audits: tuple[Audit, ...]
    # The last measured pull: its torque, its load, and that load's scale uncertainty.
    pull: tuple[float, float, float] | None
    # Each share that a tensioner lost on release, with its moment.
    losses: tuple[tuple[int, float], ...]
    clamp_angle: float | None
    # The torque, if the bolt was set by torque to its full load and not measured.
    set_torque: float | None
