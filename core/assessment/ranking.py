"""Comparing a joint's bolts by clamp angle, which needs no coefficient."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from boltwright.core.results.summary import Summary


@dataclass(frozen=True, slots=True)
class Rank:
    clamp_angle: float
    # 1 is the loosest.
    place: int
    among: int
    # It is None where the median is zero.
    share_of_median: float | None


def rank_bolts(bolts: Iterable[Summary]) -> dict[int, Rank]:
    """Returns the rank of each bolt that has a clamp angle, by position."""
    angles = {bolt.position: bolt.clamp_angle for bolt in bolts if bolt.clamp_angle is not None}
    ordered = sorted(angles, key=angles.__getitem__)
    middle = median(angles.values()) if angles else 1.0
    return {
        at: Rank(angles[at], place, len(angles), angles[at] / middle if middle else None)
        for place, at in enumerate(ordered, 1)
    }
