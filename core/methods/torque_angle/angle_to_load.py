"""Load from the clamp angle, and the calibration of the load for each degree."""

from dataclasses import dataclass

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bounds import are_not_negative, are_positive
from boltwright.core.calibration.fitting import Fit, fitted_line
from boltwright.core.calibration.saved import Calibration, Subject
from boltwright.core.errors import InputError, NoLoadError
from boltwright.core.methods import rates
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.method import Trial, estimate_of
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import COVERAGE_FACTOR, Cause, Contribution, Estimate
from boltwright.core.units.display import Measure

# Standard uncertainties; docs/other-methods.md gives their sources.
UNCALIBRATED_SHARE = 0.125
_TYPED_DEGREES = 1.0
# The share by which friction drifts while a nut that was already tight is turned a little.
_DRIFT = 0.025
REJECTED = "The controller judged this tightening not OK. Look up its reason on the controller."
COLLAPSED = (
    "The torque collapsed while the nut turned on: the bolt has broken, or a thread has stripped. "
    "Replace the bolt and its nut."
)


@dataclass(frozen=True)
class AngleCoefficients(rates.ClampedCoefficients):
    # It is in newtons for each degree.
    coefficient: float | None = within(1, 1e7, "an M20 bolt has a few kN a degree")
    # What a lock nut takes to turn with no load. An audit's curve cannot show it.
    prevailing_torque: float | None = within(0, 2e5, "it is a torque")

    def is_workable(self) -> bool:
        has_torque = are_not_negative(self.prevailing_torque)
        return super().is_workable() and are_positive(self.coefficient) and has_torque


def angle_coefficient(pitch: float, compliance: float) -> float:
    """Returns the load in N for each degree of clamp angle: P / (360·δ).

    P is the pitch in metres, and δ is the compliance of the bolt and the clamped parts together, in
    m/N. It holds while both are elastic and the parts are in full contact. It is the thread's
    advance for one degree, put into Hooke's law.

    >>> round(angle_coefficient(1.5e-3, 1.443e-9), 1)
    2887.5
    """
    return pitch / (360 * compliance)


def load_per_degree(plan: Plan) -> rates.Rate | None:
    """Returns the group's calibrated, entered or calculated coefficient, if it has one."""
    advance = angle_coefficient(plan.bolt.thread.pitch, 1.0)
    entered = AngleCoefficients.of(plan).coefficient
    return rates.best_rate(plan, Subject.ANGLE_COEFFICIENT, entered, advance)


def shows_yield(seen: Observation) -> bool:
    return seen.curve is not None and seen.curve.yield_torque is not None


def angle_load(plan: Plan, seen: Observation) -> Estimate:
    """Returns the load in N with its budget: load = coefficient·clamp angle in degrees.

    It raises NoLoadError past yield, and with no coefficient. Source: PCB, "Advanced Bolt Torque
    Audit Yields Bolt Tension Data". Until the joint is calibrated, this project assumes a standard
    uncertainty of 12.5 % for changing friction. For a typed angle it also assumes 1°.

    >>> from types import SimpleNamespace as Stub
    >>> from boltwright.core.units.quantities import Quantity
    >>> bolt = Stub(thread=Stub(pitch=0.0025), load_factor=250e6, stress_area=245e-6)
    >>> bolt.calibration = lambda subject: None
    >>> plan = Stub(bolt=bolt, coefficients={"coefficient": 2000.0})
    >>> found = angle_load(plan, Observation(Quantity.CLAMP_ANGLE, 60.0))
    >>> found.load, [part.standard for part in found.budget]
    (120000.0, [15000.0, 2000.0])
    """
    if seen.curve is not None and seen.curve.collapsed:
        raise NoLoadError(COLLAPSED)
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
    if rate.calibration is None:
        scale = Contribution(Cause.FRICTION, UNCALIBRATED_SHARE * load)
    else:
        scale = rates.calibrated_part(rate.calibration, load, UNCALIBRATED_SHARE)
    return estimate_of(plan.bolt, load, scale, *curve_contributions(seen, rate.value))


def curve_contributions(seen: Observation, per_degree: float) -> list[Contribution]:
    """Returns the contributions in N of finding the clamp angle A. It may raise NoLoadError.

    On a nut that was already tight, a short turn t is projected back over all of A. A drift d of
    the friction during that turn then moves the origin by d·A²/t. This project assumes d = 2.5 %.
    There is no load if twice that is more than A itself.

    >>> from boltwright.core.observation import CurveFacts
    >>> from boltwright.core.units.quantities import Quantity
    >>> curve = CurveFacts(352, 0, -80, 4, (1.5, 8), 0.1, residual_torque=320)
    >>> seen = Observation(Quantity.CLAMP_ANGLE, 80.0, curve=curve)
    >>> [round(part.standard) for part in curve_contributions(seen, 1000)]
    [100, 20000]
    """
    if (curve := seen.curve) is None:
        return [Contribution(Cause.LINE, per_degree * _TYPED_DEGREES)]
    parts = [Contribution(Cause.LINE, per_degree * curve.uncertainty)]
    if curve.residual_torque is not None:
        found_at = (curve.residual_torque - curve.prevailing_torque) / curve.slope
        turn = max(curve.points[1] - curve.origin - found_at, _TYPED_DEGREES)
        degrees = _DRIFT * found_at**2 / turn
        if COVERAGE_FACTOR * degrees > seen.value:
            raise NoLoadError(
                "The torque rose too little during this turn to give a load. The bolt may be "
                "yielding, or the friction fell. If the turn was under 10°, turn it further."
            )
        parts.append(Contribution(Cause.DRIFT, per_degree * degrees))
    elif COVERAGE_FACTOR * curve.uncertainty > seen.value:
        raise NoLoadError(
            "The torque wanders too much to give a load. Loosen the nut, clean and oil its thread "
            "and face, and tighten it in one even pull."
        )
    return parts


def coefficient_for_joint(found: Calibration, bolt: Bolt, added: float) -> Calibration:
    return rates.rate_for_joint(found, bolt, added, angle_coefficient(bolt.thread.pitch, 1.0))


def fit_coefficient(trial: Trial) -> Fit:
    """Fits known load = coefficient·clamp angle, as a `fitted_line` through zero."""
    bolt, points = trial.plan.bolt, trial.points
    if any(shows_yield(point.seen) for point in points):
        raise InputError("A curve went past yield. Take that point back.")
    line = fitted_line(rates.loaded_pairs(points), through_zero=True, unmeasured=UNCALIBRATED_SHARE)
    if line.slope > 1.3 * angle_coefficient(bolt.thread.pitch, 1 / bolt.load_factor):
        raise InputError("That is more load a degree than the bolt alone allows. Check the units.")
    axes = ("clamp angle", Measure.FINE_ANGLE), ("known load", Measure.LOAD)
    return Fit(trial.line_calibration(line), line.plotted, *axes)
