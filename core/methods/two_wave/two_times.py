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
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.bounds import are_bounded, are_not_negative, are_positive
from boltwright.core.calibration.saved import Subject
from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.method import estimate_of
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.specimens import Betas
from boltwright.core.methods.ultrasonic.time_to_load import STANDARD_TEMPERATURE, thermal_ratio
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import SURE, Cause, Contribution, Estimate
from boltwright.core.units.quantities import Quantity

_ELASTIC_RATIO = 2.0
_SAME_LENGTH = 0.02
# The two β are measured together, so their ratio is surer than either.
_BETAS_APART = 0.05
_TIME_UNCERTAINTY = math.hypot(budget.TIMING, budget.PLACEMENT)
_PLAUSIBLE_RATIO = (1.3, 2.6)


def stress_from_ratio(
    ratio: float, unloaded_ratio: float, shape_factor: float, beta_long: float, beta_shear: float
) -> float:
    """Returns the shank's stress with no reference: σ = K·(m₀ − p) / (βL·p − βT·m₀).

    p is the `ratio` of shear to longitudinal time, and m₀ is that of unloaded bolts of the lot. σ
    has the inverse unit of β. It holds below yield. A ratio outside 1.3 to 2.6 is refused.

    >>> round(stress_from_ratio(111.820408 / 61.504407, 1.83, 1.10, 2.27397e-5, 4.69069e-6), 1)
    400.0
    """
    if not _PLAUSIBLE_RATIO[0] <= ratio <= _PLAUSIBLE_RATIO[1]:
        raise UnusableReadingError(
            f"The shear time is {ratio:.3g} times the longitudinal one, where steel has about 1.8. "
            "Check that they are not swapped, and that both are round trips."
        )
    denominator = beta_long * ratio - beta_shear * unloaded_ratio
    if denominator <= 0:
        raise UnusableReadingError("The shear β must be well below the longitudinal one.")
    return shape_factor * (unloaded_ratio - ratio) / denominator


@dataclass(frozen=True)
class WaveCoefficients(Betas):
    # Shear over longitudinal time, unloaded at 20 °C, and its standard deviation over the lot.
    unloaded_ratio: float | None = within(*_PLAUSIBLE_RATIO, "steel has about 1.83")
    ratio_spread: float | None = within(1e-6, 0.05, "a good lot has about 0.0003")
    shear_temperature_factor: float | None = within(1e-5, 6e-4, "it is over 100 ppm/°C in steel")
    shape_factor: float | None = within(0.3, 30, "it is usually 1 to 3")

    def check(self) -> None:
        super().check()
        if self.unloaded_ratio is not None and self.ratio_spread is None:
            raise InputError("Give the ratio's spread too: 0.1 % is about 60 MPa.", "ratio_spread")

    def is_workable(self) -> bool:
        long, shear = self.beta_long, self.beta_shear
        return (
            are_positive(self.unloaded_ratio, long, self.shape_factor)
            and are_not_negative(self.ratio_spread)
            and are_bounded(shear, self.shear_temperature_factor)
            and (long is None or shear is None or shear < long)
            and (self.unloaded_ratio is None or self.ratio_spread is not None)
        )


class Waves(NamedTuple):
    """Holds a group's coefficients, entered or calibrated. `beta_uncertainty` is a share of β."""

    beta_long: float
    beta_shear: float
    beta_uncertainty: float
    shape_factor: float
    # The ratio and its standard uncertainty, or None until it has been measured.
    unloaded_ratio: tuple[float, float] | None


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


def waves_of(plan: Plan) -> Waves:
    """Returns the group's coefficients. Raises UnusableReadingError if some are missing."""
    given, bolt = WaveCoefficients.of(plan), plan.bolt
    beta_long, beta_shear, share = given.beta_long, given.beta_shear, budget.TABLE_CONSTANTS
    measured = bolt.calibration(Subject.STRESS_FACTOR)
    if measured is not None and "beta_shear" in measured.extras:
        beta_long, beta_shear = measured.extras["beta_long"], measured.extras["beta_shear"]
        share = measured.uncertainty / measured.value
    if beta_long is None or beta_shear is None or given.shear_temperature_factor is None:
        raise UnusableReadingError(
            "Two waves need both β and the shear wave's temperature factor for this steel, and "
            "nobody has measured or entered them. Enter them in Setup (s)."
        )
    ratio = None
    if lot := bolt.calibration(Subject.UNLOADED_RATIO):
        ratio = lot.value, lot.uncertainty
    elif given.unloaded_ratio is not None and given.ratio_spread is not None:
        ratio = given.unloaded_ratio, given.ratio_spread
    return Waves(beta_long, beta_shear, share, given.shape_factor or bolt.shape_factor, ratio)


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
    warmth = _strain_by_temperature(plan, waves, seen, reference)
    # The strain is what is left of the shear change, so an error in β passes into it.
    by_beta = 2 * min(waves.beta_uncertainty, _BETAS_APART) * (shear - strain)
    by_timing = math.sqrt(2) * _TIME_UNCERTAINTY / then[0]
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
        warmth = _by_temperature(plan, seen, reference.temperature, math.sqrt(2))
        relative *= math.sqrt(2)
    elif waves.unloaded_ratio is None:
        raise UnusableReadingError(
            "With no reference, two waves need the ratio of unloaded bolts of this lot. "
            "Calibrate it (k), or enter it in Setup."
        )
    else:
        ratio, spread = waves.unloaded_ratio
        stress = stress_from_ratio(shear / long, ratio, *betas)
        warmth = _by_temperature(plan, seen, lot_temperature(plan), 1.0)
        parts.append(Contribution(Cause.LOT, lever * spread / ratio, systematic=True))
        if by_delay := _by_probe_delay(plan, long, ratio):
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


def load_per_difference(plan: Plan, waves: Waves) -> float:
    """Returns the load in N for each unit of relative difference between the two times."""
    return waves.shape_factor / (waves.beta_long - waves.beta_shear) * plan.bolt.shank_area


def lot_temperature(plan: Plan) -> float:
    """Returns the temperature at which the lot's unloaded ratio was measured, or else 20 °C."""
    lot = plan.bolt.calibration(Subject.UNLOADED_RATIO)
    measured = lot.specimen.temperature if lot else None
    return STANDARD_TEMPERATURE if measured is None else measured


def ratio_noise(plan: Plan, seen: Observation) -> float:
    """Returns the relative standard uncertainty of one reading's ratio of times, at 20 °C."""
    warmth = _by_temperature(plan, seen, STANDARD_TEMPERATURE, 1.0)
    return math.hypot(
        warmth, _TIME_UNCERTAINTY / seen.value, _TIME_UNCERTAINTY / (seen.shear or math.inf)
    )


def _by_temperature(plan: Plan, seen: Observation, before: float | None, readings: float) -> float:
    """Returns the relative error between the two times that comes from the temperature.

    A thermometer's error acts through the difference of the two temperature factors. The errors
    of the factors themselves are independent, so they add up over the whole change.
    """
    assert seen.temperature is not None
    assert before is not None
    long, shear = plan.bolt.constants.temperature_factor, _shear_factor(plan)
    long_share = budget.factor_uncertainty(plan.bolt, before, seen.temperature)
    factors = math.hypot(long_share * long, budget.TEMPERATURE_FACTOR_SHARE * shear)
    measuring = readings * budget.THERMOMETER * (shear - long)
    return math.hypot(measuring, factors * (seen.temperature - before))


def _strain_by_temperature(
    plan: Plan, waves: Waves, seen: Observation, reference: Observation
) -> float:
    """Returns the standard uncertainty that the temperature gives to the permanent strain."""
    # The strain is (βL·rT − βT·rL) / (βL − βT), so the shear wave's errors count most.
    degrees = budget.temperature_uncertainty(plan.bolt, seen, reference)
    warming = (seen.temperature or 0.0) - (reference.temperature or 0.0)
    by_factor = budget.TEMPERATURE_FACTOR_SHARE * warming
    weight = waves.beta_long / (waves.beta_long - waves.beta_shear)
    return _shear_factor(plan) * max(degrees, weight * abs(by_factor))


def _by_probe_delay(plan: Plan, long: float, ratio: float) -> float:
    """Returns the relative error of a ratio that was calibrated on bolts of another length.

    A delay d is in both times, so the ratio m differs by (m − 1)·d·(1/t₁ − 1/t₂) between bolts
    whose round trips are t₁ and t₂. An older calibration has no round trip, so it goes by shape.
    """
    if (lot := plan.bolt.calibration(Subject.UNLOADED_RATIO)) is None:
        return 0.0
    calibrated_at = lot.specimen.round_trip or long * plan.bolt.shape / lot.specimen.shape
    if abs(calibrated_at / long - 1) < _SAME_LENGTH:
        return 0.0
    return (ratio - 1) / ratio * budget.PROBE_DELAY * abs(1 / calibrated_at - 1 / long)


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


def _shear_factor(plan: Plan) -> float:
    return WaveCoefficients.of(plan).shear_temperature_factor or 0.0
