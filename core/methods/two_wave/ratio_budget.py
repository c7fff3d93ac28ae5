"""The standard uncertainties of one wave's time against the other's. All are assumptions."""

import math

from boltwright.core.calibration.saved import Subject
from boltwright.core.methods.two_wave.waves import Waves, shear_factor_of
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.time_to_load import STANDARD_TEMPERATURE
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan

TIME_UNCERTAINTY = math.hypot(budget.TIMING, budget.PLACEMENT)
_SAME_LENGTH = 0.02


def lot_temperature(plan: Plan) -> float:
    """Returns the temperature at which the lot's unloaded ratio was measured, or else 20 °C."""
    lot = plan.bolt.calibration(Subject.UNLOADED_RATIO)
    measured = lot.specimen.temperature if lot else None
    return STANDARD_TEMPERATURE if measured is None else measured


def ratio_noise(plan: Plan, seen: Observation) -> float:
    """Returns the relative standard uncertainty of one reading's ratio of times, at 20 °C."""
    warmth = by_temperature(plan, seen, STANDARD_TEMPERATURE, 1.0)
    return math.hypot(
        warmth, TIME_UNCERTAINTY / seen.value, TIME_UNCERTAINTY / (seen.shear or math.inf)
    )


def by_temperature(plan: Plan, seen: Observation, before: float | None, readings: float) -> float:
    """Returns the relative error between the two times that comes from the temperature.

    A thermometer's error acts through the difference of the two temperature factors. The errors
    of the factors themselves are independent, so they add up over the whole change.
    """
    assert seen.temperature is not None
    assert before is not None
    long, shear = plan.bolt.constants.temperature_factor, shear_factor_of(plan)
    long_share = budget.factor_uncertainty(plan.bolt, before, seen.temperature)
    factors = math.hypot(long_share * long, budget.TEMPERATURE_FACTOR_SHARE * shear)
    measuring = readings * budget.THERMOMETER * (shear - long)
    return math.hypot(measuring, factors * (seen.temperature - before))


def strain_by_temperature(
    plan: Plan, waves: Waves, seen: Observation, reference: Observation
) -> float:
    """Returns the standard uncertainty that the temperature gives to the permanent strain."""
    # The strain is (βL·rT − βT·rL) / (βL − βT), so the shear wave's errors count most.
    degrees = budget.temperature_uncertainty(plan.bolt, seen, reference)
    warming = (seen.temperature or 0.0) - (reference.temperature or 0.0)
    by_factor = budget.TEMPERATURE_FACTOR_SHARE * warming
    weight = waves.beta_long / (waves.beta_long - waves.beta_shear)
    return shear_factor_of(plan) * max(degrees, weight * abs(by_factor))


def by_probe_delay(plan: Plan, long: float, ratio: float) -> float:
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
