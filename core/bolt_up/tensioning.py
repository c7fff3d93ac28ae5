"""The load that a hydraulic tensioner loses when it hands over to the nut."""

from collections.abc import Sequence
from statistics import median

from boltwright.core.plans.plan import Plan
from boltwright.core.results.summary import Summary

_MOST_OF_YIELD = 0.9
# The loss changes with the load, so only the last few count.
_RECENT = 5


def transfer_loss(bolts: Sequence[Summary]) -> float | None:
    """As a share of the load under pressure."""
    losses = (loss for bolt in bolts for loss in bolt.losses)
    recent = [loss for _, loss in sorted(losses) if 0 <= loss < 0.7][-_RECENT:]
    return median(recent) if recent else None


def load_to_apply(plan: Plan, wanted: float, loss: float | None) -> tuple[float, bool]:
    """And whether it was held down for the bolt's strength."""
    needed = wanted / (1 - (loss or 0))
    strength = plan.bolt.yield_load
    most = _MOST_OF_YIELD * strength if strength else plan.band.high
    return min(needed, most), needed > most
