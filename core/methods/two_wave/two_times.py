"""Load from a longitudinal and a shear wave, after Deputat and Kuśmider."""

import math
from dataclasses import dataclass

from boltwright.core.bounds import are_bounded, are_not_negative, are_positive
from boltwright.core.calibration.saved import Subject
from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.method import estimate_of
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.specimens import Betas
from boltwright.core.methods.ultrasonic.time_to_load import STANDARD_TEMPERATURE
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import COVERAGE_FACTOR, Cause, Contribution, Estimate
from boltwright.core.units.quantities import Quantity

ELASTIC_RATIO = 2.0
_TIME_UNCERTAINTY = math.hypot(budget.TIMING, budget.PLACEMENT)
_PLAUSIBLE_RATIO = (1.3, 2.6)


def stress_from_ratio(
    ratio: float, unloaded_ratio: float, shape_factor: float, beta_long: float, beta_shear: float
) -> float:
    """The shank's stress. Each ratio is shear over longitudinal time."""
    if not _PLAUSIBLE_RATIO[0] <= ratio <= _PLAUSIBLE_RATIO[1]:
        raise UnusableReadingError(
            f"The shear time is {ratio:.3g} times the longitudinal one, where steel has about 1.8. "
            "Check that they are not swapped, and that both are round trips."
        )
    denominator = beta_long * ratio - beta_shear * unloaded_ratio
    if denominator <= 0:
        raise UnusableReadingError("The shear β must be well below the longitudinal one.")
    return shape_factor * (unloaded_ratio - ratio) / denominator


def stress_from_changes(
    long: float, shear: float, shape_factor: float, beta_long: float, beta_shear: float
) -> tuple[float, float]:
    """The shank's stress and the permanent strain, from each wave's relative change of time.

    Permanent stretch lengthens both times alike, so it drops out of their difference.
    """
    stress = shape_factor * (long - shear) / (beta_long - beta_shear)
    return stress, shear - beta_shear * stress / shape_factor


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


@dataclass(frozen=True, slots=True)
class Waves:
    """A group's coefficients, whether entered or calibrated."""

    beta_long: float
    beta_shear: float
    beta_uncertainty: float
    shape_factor: float
    # With its standard uncertainty; None until it has been measured.
    unloaded_ratio: tuple[float, float] | None


@dataclass(frozen=True, slots=True)
class Changes:
    long: float
    shear: float
    permanent_strain: float
    # Standard, of each of these.
    doubt: float

    @property
    def yielded(self) -> bool:
        return self.permanent_strain > 1.5 * COVERAGE_FACTOR * self.doubt

    @property
    def suspect(self) -> bool:
        return self.long > 5 * self.doubt and self.long < ELASTIC_RATIO * self.shear


def waves_of(plan: Plan) -> Waves:
    given, bolt = WaveCoefficients.of(plan), plan.bolt
    beta_long, beta_shear, doubt = given.beta_long, given.beta_shear, budget.TABLE_CONSTANTS
    measured = bolt.calibration(Subject.STRESS_FACTOR)
    if measured is not None and "beta_shear" in measured.extras:
        beta_long, beta_shear = measured.extras["beta_long"], measured.extras["beta_shear"]
        doubt = measured.uncertainty / measured.value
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
    return Waves(beta_long, beta_shear, doubt, given.shape_factor or bolt.shape_factor, ratio)


def standard_times(plan: Plan, seen: Observation) -> tuple[float, float]:
    """The longitudinal and shear round trips at 20 °C."""
    factors = (
        plan.bolt.constants.temperature_factor,
        WaveCoefficients.of(plan).shear_temperature_factor,
    )
    if seen.shear is None or seen.shear <= 0 or seen.value <= 0:
        raise UnusableReadingError("Two waves need both times, each more than zero.")
    if seen.temperature is None or factors[1] is None:
        missing = "the shear wave's temperature factor" if factors[1] is None else "a temperature"
        raise UnusableReadingError(f"Two waves need {missing}: each degree shows as load.")
    warmer = seen.temperature - STANDARD_TEMPERATURE
    return seen.value / (1 + factors[0] * warmer), seen.shear / (1 + factors[1] * warmer)


def changes_since(plan: Plan, seen: Observation, reference: Observation) -> Changes:
    waves = waves_of(plan)
    now, then = standard_times(plan, seen), standard_times(plan, reference)
    long, shear = (after / before - 1 for after, before in zip(now, then, strict=True))
    _, strain = stress_from_changes(
        long, shear, waves.shape_factor, waves.beta_long, waves.beta_shear
    )
    warmth = budget.temperature_uncertainty(plan.bolt, seen, reference) * _shear_factor(plan)
    # The strain is what is left of the shear change, so an error in β passes into it.
    by_beta = 2 * waves.beta_uncertainty * (shear - strain)
    return Changes(
        long, shear, strain, math.hypot(math.sqrt(2) * _TIME_UNCERTAINTY / then[0], warmth, by_beta)
    )


def estimate_load(plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
    waves, bolt = waves_of(plan), plan.bolt
    long, shear = standard_times(plan, seen)
    betas = waves.shape_factor, waves.beta_long, waves.beta_shear
    # Load for each unit of relative difference between the two waves.
    lever = waves.shape_factor / (waves.beta_long - waves.beta_shear) * bolt.shank_area
    relative = math.hypot(1 / long, 1 / shear)
    parts = []
    if reference is not None and reference.shear is not None:
        # Checks the times, whatever the lot's ratio.
        stress_from_ratio(shear / long, shear / long, *betas)
        found = changes_since(plan, seen, reference)
        stress = stress_from_changes(found.long, found.shear, *betas)[0]
        degrees, relative = (
            budget.temperature_uncertainty(bolt, seen, reference),
            math.sqrt(2) * relative,
        )
    elif waves.unloaded_ratio is None:
        raise UnusableReadingError(
            "With no reference, two waves need the ratio of unloaded bolts of this lot. "
            "Calibrate it (k), or enter it in Setup."
        )
    else:
        ratio, spread = waves.unloaded_ratio
        stress = stress_from_ratio(shear / long, ratio, *betas)
        warmer = (seen.temperature or STANDARD_TEMPERATURE) - STANDARD_TEMPERATURE
        degrees = math.hypot(budget.THERMOMETER, 4 * budget.TEMPERATURE_FACTOR_SHARE * warmer)
        parts.append(Contribution(Cause.LOT, lever * spread / ratio, systematic=True))
    load = stress * bolt.shank_area
    unlike = abs(_shear_factor(plan) - bolt.constants.temperature_factor)
    parts += [
        Contribution(Cause.CONSTANTS, waves.beta_uncertainty * abs(load), systematic=True),
        Contribution(
            Cause.GEOMETRY, budget.geometry_uncertainty(bolt) * abs(load), systematic=True
        ),
        Contribution(Cause.TEMPERATURE, lever * unlike * degrees),
        Contribution(Cause.TIMING, lever * relative * max(budget.TIMING, seen.scatter)),
        Contribution(Cause.PLACEMENT, lever * relative * budget.PLACEMENT),
    ]
    return estimate_of(bolt, load, *parts)


def times_at(plan: Plan, load: float) -> Observation:
    """What a gauge would show at 20 °C, for planning."""
    waves, bolt = waves_of(plan), plan.bolt
    strain = load / bolt.shank_area / waves.shape_factor
    long = 2 * bolt.length / bolt.constants.velocity
    shear = long * (waves.unloaded_ratio or (1.83,))[0] * (1 + waves.beta_shear * strain)
    long *= 1 + waves.beta_long * strain
    return Observation(Quantity.TWO_WAVES, long, STANDARD_TEMPERATURE, shear=shear)


def _shear_factor(plan: Plan) -> float:
    return WaveCoefficients.of(plan).shear_temperature_factor or 0.0
