"""What the rest of a joint needs to know of one bolt.

Summaries are cached, so that working on a bolt does not evaluate every reading of every other.
"""

from dataclasses import dataclass
from datetime import datetime

from boltwright.core.records import BoltState


@dataclass(frozen=True, slots=True)
class Audit:
    time: datetime
    # The same as a number, as times in different zones are slow to compare.
    seconds: float
    load: float | None
    failed: bool
    # Nothing has been read of the bolt since.
    latest: bool


@dataclass(frozen=True, slots=True)
class Summary:
    """Moments are in the order of stamps; zero for never."""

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
    # The last measured pull: its torque, its load, and that load's doubt of scale.
    pull: tuple[float, float, float] | None
    # Each share that a tensioner lost on release, with its moment.
    losses: tuple[tuple[int, float], ...]
    clamp_angle: float | None
    # Where the bolt was set by torque to its full load, and not measured.
    set_torque: float | None
