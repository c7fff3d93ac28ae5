"""The load that a hydraulic tensioner loses when it hands over to the nut."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt_up.tool_setting import ToolSetting
from boltwright.core.plans.plan import Plan
from boltwright.core.results.summary import Summary
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.quantities import Quantity

_MOST_OF_YIELD = 0.9
# The loss changes with the load, so only the last few count.
_RECENT = 5


def transfer_loss(bolts: Sequence[Summary]) -> float | None:
    """Returns the share of the load under pressure that is lost on release, or None if unknown.

    It is the median of the joint's last five losses. A loss below 0, or of 0.7 or more, is left
    out. Both rules are this project's assumptions.

    >>> from types import SimpleNamespace as Stub
    >>> transfer_loss([Stub(losses=[(1, 0.10), (2, 0.9)]), Stub(losses=[(3, 0.2), (4, 0.12)])])
    0.12
    """
    losses = (loss for bolt in bolts for loss in bolt.losses)
    recent = [loss for _, loss in sorted(losses) if 0 <= loss < 0.7][-_RECENT:]
    return median(recent) if recent else None


def pressure_share(bolt: Bolt, quantity: Quantity) -> float:
    """Returns the true load under a tensioner, as a share of what the joint's own sizes give.

    The stud is then stressed through its nut and up to the puller, which is about one diameter
    more. That is this project's assumption. A gauge that shows a load is taken at its word.

    >>> from boltwright.core.bolt import geometry, materials, threads
    >>> steel, m36 = materials.table_material("10.9"), threads.parse_thread("M36")
    >>> stud = Bolt(steel, m36, geometry.JointType.STUD, clamp=0.180, length=0.320)
    >>> round(pressure_share(stud, Quantity.ROUND_TRIP), 3)  # 216 mm / 252 mm
    0.857
    """
    return 1.0 if quantity is Quantity.LOAD else _share_with_puller(bolt)


def under_pressure(bolt: Bolt, quantity: Quantity, estimate: Estimate) -> Estimate:
    """Returns the estimate for a stud that a tensioner holds.

    Half of the correction for the length up to the puller is a standard uncertainty.
    """
    found = estimate.scaled(pressure_share(bolt, quantity))
    doubt = (1 - _share_with_puller(bolt)) / 2 * abs(found.load)
    part = Contribution(Cause.PULLER, doubt, systematic=True)
    return replace(found, elongation=estimate.elongation).widened(part)


def _share_with_puller(bolt: Bolt) -> float:
    return bolt.longer_shape(bolt.thread.diameter) / bolt.shape


def load_to_apply(plan: Plan, wanted: float, loss: float | None) -> ToolSetting:
    """Returns the load in N to apply under pressure, so that `wanted` is left after release.

    load = wanted / (1 − loss), for a loss from 0 to under 1. It is held down to 90 % of the yield
    load, or to the top of the band if that load is unknown. The limit is this project's assumption.

    >>> from types import SimpleNamespace as Stub
    >>> load_to_apply(Stub(bolt=Stub(yield_load=500e3)), wanted=300e3, loss=0.25)
    ToolSetting(value=400000.0, held_down=False)
    """
    needed = wanted / (1 - (loss or 0))
    strength = plan.bolt.yield_load
    most = _MOST_OF_YIELD * strength if strength else plan.band.high
    return ToolSetting(min(needed, most), held_down=needed > most)
