"""Load from a longitudinal and a shear wave.

The formulas are from Deputat and Kuśmider, "Technika ultradźwiękowych pomiarów naprężeń w śrubach",
IPPT PAN report 43/1979. K is the bolt's shape factor. βL and βT are the relative changes of the
longitudinal and the shear time for each pascal. The example has 400 MPa in the shank:

>>> from boltwright.core.bolt import geometry, materials, threads
>>> steel, m20 = materials.table_material("8.8"), threads.parse_thread("M20")
>>> stud = geometry.Bolt(steel, m20, geometry.JointType.STUD, clamp=0.180, length=0.2356)
>>> given = WaveCoefficients(2e-11, 5e-12, 1.8, 0.0003, 1e-4, shape_factor=1.0)
>>> plan = Plan("Casing", 4, stud, target=None, coefficients=given.by_name())
>>> loose = Observation(Quantity.TWO_WAVES, 80e-6, 20.0, shear=144e-6)
>>> tight = times_at(plan, 400e6 * stud.shank_area)
>>> [round(time * 1e6, 3) for time in standard_times(plan, tight)]
[80.64, 144.288]
>>> changes = changes_since(plan, tight, loose)
>>> round(changes.stress / 1e6), changes.yielded, changes.suspect
(400, False, False)
>>> [round(estimate_load(plan, tight, reference).load / 1e3, 1) for reference in (loose, None)]
[125.7, 125.7]
"""

import math
from typing import NamedTuple

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.method import estimate_of
from boltwright.core.methods.two_wave.ratio_budget import (
    TIME_UNCERTAINTY,
    by_probe_delay,
    by_temperature,
    lot_temperature,
    strain_by_temperature,
)
from boltwright.core.methods.two_wave.waves import (
    PLAUSIBLE_RATIO,
    WaveCoefficients,
    load_per_difference,
    waves_of,
)
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.time_to_load import STANDARD_TEMPERATURE, thermal_ratio
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import SURE, Cause, Contribution, Estimate
from boltwright.core.units.quantities import Quantity

_ELASTIC_RATIO = 2.0
# The two β are measured together, so their ratio is surer than either.
_BETAS_APART = 0.05


def stress_from_ratio(
    ratio: float, unloaded_ratio: float, shape_factor: float, beta_long: float, beta_shear: float
) -> float:
    """Returns the shank's stress with no reference: σ = K·(m₀ − p) / (βL·p − βT·m₀).

    p is the `ratio` of shear to longitudinal time, and m₀ is that of unloaded bolts of the lot. σ
    has the inverse unit of β. It holds below yield. A ratio outside 1.3 to 2.6 is refused.

    >>> round(stress_from_ratio(111.820408 / 61.504407, 1.83, 1.10, 2.27397e-5, 4.69069e-6), 1)
    400.0
    """
    if not PLAUSIBLE_RATIO[0] <= ratio <= PLAUSIBLE_RATIO[1]:
        raise UnusableReadingError(
            f"The shear time is {ratio:.3g} times the longitudinal one, where steel has about 1.8. "
            "Check that they are not swapped, and that both are round trips."
        )
    denominator = beta_long * ratio - beta_shear * unloaded_ratio
    if denominator <= 0:
        raise UnusableReadingError("The shear β must be well below the longitudinal one.")
    return shape_factor * (unloaded_ratio - ratio) / denominator


class Changes(NamedTuple):
    """Holds each wave's relative change of time, and the shank's stress and strain from them.

    `uncertainty` is the standard uncertainty of each change, and of the permanent strain.
    """

    long: float
    shear: float
    stress: float
    permanent_strain: float
    uncertainty: float

    @property
    def yielded(self) -> bool:
        """Returns whether the permanent strain is surely above zero."""
        return self.permanent_strain > SURE * self.uncertainty

    @property
    def shrank(self) -> bool:
        """Returns whether that strain is surely below zero, which no bolt can do."""
        return self.permanent_strain < -SURE * self.uncertainty

    @property
    def suspect(self) -> bool:
        """Returns whether rL is well above its uncertainty, and under twice rT.

        Yield brings rL/rT from 2 or more down towards 1. A short bolt can be under 2 while elastic.
        """
        return self.long > 5 * self.uncertainty and self.long < _ELASTIC_RATIO * self.shear


def standard_times(plan: Plan, seen: Observation) -> tuple[float, float]:
    """Returns the longitudinal and the shear round trip at 20 °C, in seconds.

    Each is time / (1 + TF·(T − 20 °C)), with that wave's own temperature factor TF.
    """
    shear_factor = WaveCoefficients.of(plan).shear_temperature_factor
    if seen.shear is None or seen.shear <= 0 or seen.value <= 0:
        raise UnusableReadingError("Two waves need both times, each more than zero.")
    if seen.temperature is None or shear_factor is None:
        missing = "the shear wave's temperature factor" if shear_factor is None else "a temperature"
        raise UnusableReadingError(f"Two waves need {missing}: each degree shows as load.")
    long = seen.value / thermal_ratio(plan.bolt.constants.temperature_factor, seen.temperature)
    return long, seen.shear / thermal_ratio(shear_factor, seen.temperature)


def changes_since(plan: Plan, seen: Observation, reference: Observation) -> Changes:
    """Returns what the relative changes of time, rL and rT, say since the reference.

        σ                = K·(rL − rT) / (βL − βT), in Pa
        permanent strain = rT − βT·σ/K

    Permanent stretch lengthens both times alike, so it drops out of σ. The uncertainty is this
    project's assumption.
    """
    waves = waves_of(plan)
    now, then = standard_times(plan, seen), standard_times(plan, reference)
    long, shear = (after / before - 1 for after, before in zip(now, then, strict=True))
    stress = waves.shape_factor * (long - shear) / (waves.beta_long - waves.beta_shear)
    strain = shear - waves.beta_shear * stress / waves.shape_factor
    warmth = strain_by_temperature(plan, waves, seen, reference)
    # The strain is what is left of the shear change, so an error in β passes into it.
    by_beta = 2 * min(waves.beta_uncertainty, _BETAS_APART) * (shear - strain)
    by_timing = math.sqrt(2) * TIME_UNCERTAINTY / then[0]
    return Changes(long, shear, stress, strain, math.hypot(by_timing, warmth, by_beta))


def estimate_load(plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
    """Returns the load in N with its budget: load = σ·shank area.

    σ is from `changes_since` if the reference has both times, and else from `stress_from_ratio`. A
    relative error e between the two times gives a load error of e·K·area / (βL − βT). The sizes of
    those errors are this project's assumptions, apart from the lot's spread.
    """
    waves, bolt = waves_of(plan), plan.bolt
    long, shear = standard_times(plan, seen)
    betas = waves.shape_factor, waves.beta_long, waves.beta_shear
    lever = load_per_difference(plan, waves)
    relative = math.hypot(1 / long, 1 / shear)
    parts = []
    if reference is not None and reference.shear is not None:
        # This call only refuses times that cannot be right, whatever the lot's ratio.
        stress_from_ratio(shear / long, shear / long, *betas)
        stress = changes_since(plan, seen, reference).stress
        warmth = by_temperature(plan, seen, reference.temperature, math.sqrt(2))
        relative *= math.sqrt(2)
    elif waves.unloaded_ratio is None:
        raise UnusableReadingError(
            "With no reference, two waves need the ratio of unloaded bolts of this lot. "
            "Calibrate it (k), or enter it in Setup."
        )
    else:
        ratio, spread = waves.unloaded_ratio
        stress = stress_from_ratio(shear / long, ratio, *betas)
        warmth = by_temperature(plan, seen, lot_temperature(plan), 1.0)
        parts.append(Contribution(Cause.LOT, lever * spread / ratio, systematic=True))
        if by_delay := by_probe_delay(plan, long, ratio):
            parts.append(Contribution(Cause.PROBE_DELAY, lever * by_delay, systematic=True))
    load = stress * bolt.shank_area
    parts += [
        Contribution(Cause.CONSTANTS, waves.beta_uncertainty * abs(load), systematic=True),
        *budget.shape_contributions(bolt, load),
        *budget.hot_contributions(seen, load),
        Contribution(Cause.TEMPERATURE, lever * warmth),
        Contribution(Cause.TIMING, lever * relative * max(budget.TIMING, seen.scatter)),
        Contribution(Cause.PLACEMENT, lever * relative * budget.PLACEMENT),
    ]
    return estimate_of(bolt, load, *parts)


def times_at(plan: Plan, load: float) -> Observation:
    """Returns what a gauge would show at a load in N and 20 °C, for planning.

    Each time is its unloaded one times (1 + β·σ/K). It holds below yield.
    """
    waves, bolt = waves_of(plan), plan.bolt
    mean_stress = load / bolt.shank_area / waves.shape_factor
    ratio = waves.unloaded_ratio[0] if waves.unloaded_ratio else 1.83
    long = 2 * bolt.length / bolt.constants.velocity
    shear = long * ratio * (1 + waves.beta_shear * mean_stress)
    long *= 1 + waves.beta_long * mean_stress
    return Observation(Quantity.TWO_WAVES, long, STANDARD_TEMPERATURE, shear=shear)
