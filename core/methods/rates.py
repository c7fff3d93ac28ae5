"""Load from nut angle and from bolt-end travel. Both measure the bolt and its clamped parts."""

import math
from dataclasses import dataclass

from boltwright.core.calibration.saved import Calibration, Subject
from boltwright.core.errors import NoLoadError
from boltwright.core.methods.ultrasonic.time_to_load import checked_stress
from boltwright.core.observation import Observation, SnugBy
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Cause, Contribution, Estimate

# Standard uncertainties, as shares; docs/other-methods.md gives their sources.
UNCALIBRATED_ANGLE = 0.125
DISPLACEMENT_METHOD = 0.03
_ENTERED_SENSITIVITY = 0.024 / 0.662
_CALCULATED_SENSITIVITY = 0.10
_SNUG_FORCE = {SnugBy.RESISTANCE: 1.4 / 42.1, SnugBy.TORQUE: 0.165, SnugBy.KEY: 0.25}
_TYPED_ANGLE = 1.0
_INDICATOR = 0.5e-6


def angle_coefficient(pitch: float, compliance: float) -> float:
    """Newtons a degree, for the compliance of the bolt and the clamped parts together."""
    return pitch / (360 * compliance)


def travel_load(snug_force: float, sensitivity: float, past_snug: float) -> float:
    return snug_force + sensitivity * past_snug


@dataclass(frozen=True, slots=True)
class Rate:
    """Load for each degree or metre, and where the figure comes from."""

    value: float
    origin: str
    calibration: Calibration | None = None


def _rate(plan: Plan, subject: Subject, entered: float | None, per_metre: float) -> Rate | None:
    if calibration := plan.bolt.calibration(subject):
        return Rate(calibration.value, f"calibration {calibration.name}", calibration)
    if entered is not None:
        return Rate(entered, "entered")
    if (clamped := plan.coefficients.clamped) is None:
        return None
    return Rate(per_metre / (1 / plan.bolt.load_factor + clamped.compliance), "calculated")


def load_per_degree(plan: Plan) -> Rate | None:
    per_metre = angle_coefficient(plan.bolt.thread.pitch, 1.0)
    return _rate(plan, Subject.ANGLE_COEFFICIENT, plan.coefficients.coefficient, per_metre)


def sensitivity(plan: Plan) -> Rate | None:
    return _rate(plan, Subject.TRAVEL, plan.coefficients.sensitivity, 1.0)


def snug_force(plan: Plan) -> float | None:
    calibration = plan.bolt.calibration(Subject.TRAVEL)
    return calibration.offset if calibration else plan.coefficients.snug_force


def angle_load(plan: Plan, seen: Observation) -> Estimate:
    if seen.curve is not None and seen.curve.yield_torque is not None:
        raise NoLoadError(
            "The curve shows yield, past which angle no longer means load. Replace the bolt."
        )
    if (rate := load_per_degree(plan)) is None:
        raise NoLoadError(
            "With no coefficient, clamp angles only rank this joint's bolts. For loads, calibrate "
            "(k) or describe the clamped parts in Setup."
        )
    load = rate.value * seen.value
    line = rate.value * (seen.curve.uncertainty if seen.curve else _TYPED_ANGLE)
    if rate.calibration is None:
        scale = Contribution(Cause.FRICTION, UNCALIBRATED_ANGLE * load)
    else:
        scale = _calibrated(rate.calibration, load, UNCALIBRATED_ANGLE)
    return _estimate(plan, load, scale, Contribution(Cause.LINE, line))


def displacement_load(plan: Plan, seen: Observation) -> Estimate:
    rate, force = sensitivity(plan), snug_force(plan)
    if seen.value < 0:
        raise NoLoadError("The bolt is below snug, where travel gives no load.")
    if rate is None or force is None:
        raise NoLoadError(
            "No snug force and sensitivity are known for this joint. Calibrate them (k), or "
            "enter them in Setup."
        )
    load, parts = travel_budget(force, rate, seen)
    return _estimate(plan, load, *parts)


def travel_budget(force: float, rate: Rate, seen: Observation) -> tuple[float, list[Contribution]]:
    load = travel_load(force, rate.value, seen.value)
    by, where = (seen.snug.by, seen.snug.uncertainty) if seen.snug else (SnugBy.KEY, 0.0)
    if rate.calibration is not None:
        scale = _calibrated(rate.calibration, load, _CALCULATED_SENSITIVITY)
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
    return load, parts


def _calibrated(calibration: Calibration, load: float, uncalibrated: float) -> Contribution:
    share = calibration.uncertainty / calibration.value
    beyond = uncalibrated * calibration.beyond_span(load)
    return Contribution(Cause.CALIBRATION, math.hypot(share * load, calibration.misfit, beyond))


def _estimate(plan: Plan, load: float, *parts: Contribution) -> Estimate:
    return Estimate(load, load / plan.bolt.load_factor, checked_stress(plan.bolt, load), parts)
