"""Comparing a joint's bolts by clamp angle, which needs no coefficient."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from boltwright.core.evaluation import BoltStatus
from boltwright.core.quantities import Quantity


@dataclass(frozen=True, slots=True)
class Rank:
    clamp_angle: float
    # 1 is the loosest.
    place: int
    among: int
    share_of_median: float


def rank_bolts(statuses: Iterable[BoltStatus]) -> dict[int, Rank]:
    """By position. Yielded bolts are left out: their angle no longer follows their load."""
    angles = {
        status.position: seen.value
        for status in statuses
        if status.current is not None
        and (seen := status.current.seen).quantity is Quantity.CLAMP_ANGLE
        and not (seen.curve and seen.curve.yield_torque)
    }
    ordered = sorted(angles, key=angles.__getitem__)
    middle = median(angles.values()) if angles else 1.0
    return {
        position: Rank(angles[position], place, len(angles), angles[position] / middle)
        for place, position in enumerate(ordered, 1)
    }
