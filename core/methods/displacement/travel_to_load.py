"""Load from the travel past snug, and the calibration of the snug force and sensitivity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from boltwright.core.bounds import are_not_negative, are_positive
from boltwright.core.calibration.fitting import Fit, Point, fitted_line
from boltwright.core.calibration.saved import Calibration, Procedure, Subject
from boltwright.core.errors import InputError, NoLoadError
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.method import estimate_of
from boltwright.core.methods.rates import (
    ClampedCoefficients,
    Rate,
    best_rate,
    calibrated_part,
    loaded_pairs,
)
from boltwright.core.observation import Observation, SnugBy
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.display import Measure, Units

# Standard uncertainties, as shares but for the last; docs/other-methods.md gives their sources.
DISPLACEMENT_METHOD = 0.03
_ENTERED_SENSITIVITY = 0.024 / 0.662
_CALCULATED_SENSITIVITY = 0.10
_SNUG_FORCE = {SnugBy.RESISTANCE: 1.4 / 42.1, SnugBy.TORQUE: 0.165, SnugBy.KEY: 0.25}
_INDICATOR = 0.5e-6


@dataclass(frozen=True)
class TravelCoefficients(ClampedCoefficients):
    snug_force: float | None = within(1, 5e7, "it is a load")
    sensitivity: float | None = within(1e6, 1e11, "an M20 bolt has a few tenths of a kN a µm")
    snug_torque: float | None = within(0.01, 2e5, "it is a torque")

    def is_workable(self) -> bool:
        return (
            super().is_workable()
            and are_positive(self.sensitivity)
            and are_not_negative(self.snug_force, self.snug_torque)
        )


def travel_load(snug_force: float, sensitivity: float, past_snug: float) -> float:
    return snug_force + sensitivity * past_snug


def sensitivity(plan: Plan) -> Rate | None:
    return best_rate(plan, Subject.TRAVEL, TravelCoefficients.of(plan).sensitivity, 1.0)


def snug_force(plan: Plan) -> float | None:
    calibration = plan.bolt.calibration(Subject.TRAVEL)
    return calibration.offset if calibration else TravelCoefficients.of(plan).snug_force


def displacement_load(plan: Plan, seen: Observation) -> Estimate:
    rate, force = sensitivity(plan), snug_force(plan)
    if seen.value < 0:
        raise NoLoadError("The bolt is below snug, where travel gives no load.")
    if rate is None or force is None:
        raise NoLoadError(
            "No snug force and sensitivity are known for this joint. Calibrate them (k), or "
            "enter them in Setup."
        )
    load = travel_load(force, rate.value, seen.value)
    return estimate_of(plan.bolt, load, *travel_budget(force, rate, seen))


def travel_budget(force: float, rate: Rate, seen: Observation) -> list[Contribution]:
    load = travel_load(force, rate.value, seen.value)
    by, where = (seen.snug.by, seen.snug.uncertainty) if seen.snug else (SnugBy.KEY, 0.0)
    if rate.calibration is not None:
        scale = calibrated_part(rate.calibration, load, _CALCULATED_SENSITIVITY)
    else:
        share = _ENTERED_SENSITIVITY if rate.origin == "entered" else _CALCULATED_SENSITIVITY
        scale = Contribution(Cause.SENSITIVITY, share * (load - force), systematic=True)
    parts = [
        scale,
        Contribution(Cause.SNUG, math.hypot(_SNUG_FORCE[by] * force, where * rate.value)),
        Contribution(Cause.INDICATOR, rate.value * math.hypot(_INDICATOR, seen.scatter)),
    ]
    shortfall = (DISPLACEMENT_METHOD * load) ** 2 - sum(part.standard**2 for part in parts)
    if shortfall > 0:
        parts.append(Contribution(Cause.METHOD, math.sqrt(shortfall)))
    return parts


def fit_travel(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    line = fitted_line(loaded_pairs(points), through_zero=False)
    if line.offset <= 0 or line.slope > 1.3 * plan.bolt.load_factor:
        raise InputError("These points give no believable snug force and slope. Check the units.")
    calibration = replace(
        line.calibration(procedure, plan.bolt.as_specimen(points[0].seen), points),
        span=(line.offset, line.span[1]),
    )
    axes = ("travel past snug", Measure.TRAVEL), ("known load", Measure.LOAD)
    return Fit(calibration, line.plotted, *axes)


def travel_summary(found: Calibration, units: Units) -> str:
    rate = found.shown_as(Measure.SENSITIVITY, units)
    return f"snug at {units.show(found.offset, Measure.LOAD)}, then {rate}"
