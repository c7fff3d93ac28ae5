"""Load from the clamp angle, and the calibration of the load for each degree."""

from collections.abc import Sequence
from dataclasses import dataclass

from boltwright.core.bounds import are_positive
from boltwright.core.calibration.fitting import Fit, Point, fitted_line
from boltwright.core.calibration.saved import Procedure, Subject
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
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.display import Measure

# Standard uncertainties; docs/other-methods.md gives their sources.
UNCALIBRATED_SHARE = 0.125
_TYPED_DEGREES = 1.0


@dataclass(frozen=True)
class AngleCoefficients(ClampedCoefficients):
    # It is in newtons for each degree.
    coefficient: float | None = within(1, 1e7, "an M20 bolt has a few kN a degree")

    def is_workable(self) -> bool:
        return super().is_workable() and are_positive(self.coefficient)


def angle_coefficient(pitch: float, compliance: float) -> float:
    """Newtons a degree, for the compliance of the bolt and the clamped parts together."""
    return pitch / (360 * compliance)


def load_per_degree(plan: Plan) -> Rate | None:
    per_metre = angle_coefficient(plan.bolt.thread.pitch, 1.0)
    entered = AngleCoefficients.of(plan).coefficient
    return best_rate(plan, Subject.ANGLE_COEFFICIENT, entered, per_metre)


def shows_yield(seen: Observation) -> bool:
    return seen.curve is not None and seen.curve.yield_torque is not None


def angle_load(plan: Plan, seen: Observation) -> Estimate:
    if shows_yield(seen):
        raise NoLoadError(
            "The curve shows yield, past which angle no longer means load. Replace the bolt."
        )
    if (rate := load_per_degree(plan)) is None:
        raise NoLoadError(
            "With no coefficient, clamp angles only rank this joint's bolts. For loads, calibrate "
            "(k) or describe the clamped parts in Setup."
        )
    load = rate.value * seen.value
    line = rate.value * (seen.curve.uncertainty if seen.curve else _TYPED_DEGREES)
    if rate.calibration is None:
        scale = Contribution(Cause.FRICTION, UNCALIBRATED_SHARE * load)
    else:
        scale = calibrated_part(rate.calibration, load, UNCALIBRATED_SHARE)
    return estimate_of(plan.bolt, load, scale, Contribution(Cause.LINE, line))


def fit_coefficient(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    if any(shows_yield(point.seen) for point in points):
        raise InputError("A curve went past yield. Take that point back.")
    line = fitted_line(loaded_pairs(points), through_zero=True)
    if line.slope > 1.3 * angle_coefficient(plan.bolt.thread.pitch, 1 / plan.bolt.load_factor):
        raise InputError("That is more load a degree than the bolt alone allows. Check the units.")
    calibration = line.calibration(
        procedure, plan.bolt.as_specimen(points[0].seen), points, UNCALIBRATED_SHARE
    )
    axes = ("clamp angle", Measure.FINE_ANGLE), ("known load", Measure.LOAD)
    return Fit(calibration, line.plotted, *axes)
