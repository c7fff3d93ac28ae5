"""The torque-angle method."""

from collections.abc import Iterable

from boltwright.core.calibration.saved import Procedure, Subject
from boltwright.core.methods.method import Calibrator, Measurement, Method, Steps
from boltwright.core.methods.torque_angle import angle_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.results.result import ALWAYS_HOLDS, Finding
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity

# The least that a crew is asked to turn a nut in an audit, and the most that can be such a turn.
_AUDIT_TURNS = 5.0, 30.0


class TorqueAngle(Method):
    name = "torque-angle"
    label = "torque-angle"
    quantities = (Quantity.CLAMP_ANGLE,)
    stages = (Stage.TIGHTEN, Stage.AUDIT)
    coefficients = angle_to_load.AngleCoefficients
    calibrators = (
        Calibrator(
            Procedure.ANGLE_COEFFICIENT,
            angle_to_load.fit_coefficient,
            lambda found, units: found.shown_as(Measure.PER_DEGREE, units),
            angle_to_load.coefficient_for_joint,
            one_point_a_bolt=True,
            load_by_ultrasound=True,
        ),
    )
    scaled_by = Subject.ANGLE_COEFFICIENT
    rereads = False
    reads_finished_pull = True

    def estimate(self, plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
        return angle_to_load.angle_load(plan, seen)

    def expected_at_target(self, plan: Plan) -> Estimate:
        rate = angle_to_load.load_per_degree(plan)
        angle = plan.band.target / rate.value if rate else 0.0
        return self.estimate(plan, Observation(Quantity.CLAMP_ANGLE, angle), None)

    def value_at(
        self, plan: Plan, load: float, like: Observation, reference: Observation | None
    ) -> float | None:
        rate = angle_to_load.load_per_degree(plan)
        return load / rate.value if rate else None

    def working(self, measurement: Measurement, estimate: Estimate | None, units: Units) -> Steps:
        plan, seen = measurement.plan, measurement.seen
        show, angle = units.show, units.show(seen.value, Measure.FINE_ANGLE)
        if curve := seen.curve:
            first, last = curve.points
            torques = {name: show(torque, Measure.TORQUE) for name, torque in curve.torques.items()}
            slope = show(curve.slope, Measure.TORQUE)
            yield "Line", f"from {first:.1f}° to {last:.1f}°, {slope} a degree"
            base = show(curve.prevailing_torque, Measure.TORQUE)
            yield "Origin", f"{curve.origin:.1f}°, where it meets {base}"
            yield "Torque", ", ".join(f"{name} {torque}" for name, torque in torques.items())
        yield "Clamp angle", angle
        if curve and curve.turned:
            yield "", f"as found; the audit turned the nut {curve.turned:.1f}° further"
        if estimate is not None and (rate := angle_to_load.load_per_degree(plan)):
            per_degree = f"{show(rate.value, Measure.PER_DEGREE)} ({rate.origin})"
            yield "Load", f"{angle} × {per_degree} = {show(estimate.load, Measure.LOAD)}"

    def findings(self, measurement: Measurement, estimate: Estimate) -> Iterable[Finding]:
        plan, seen, _, circumstances = measurement
        if seen.curve and seen.curve.by_hand:
            yield Finding("by-hand", "The straight part of the curve was chosen by hand.")
        if seen.curve and seen.curve.rejected:
            yield Finding("rejected-by-tool", angle_to_load.REJECTED, ALWAYS_HOLDS)
        untold = circumstances.stage is Stage.AUDIT and not self.added_by_audit(measurement)
        if untold and seen.curve is None and seen.value > 0:
            least_left = estimate.load * (1 + _AUDIT_TURNS[0] / seen.value)
            if estimate.load <= plan.band.high < least_left:
                yield Finding(
                    "turned-by-audit",
                    "An audit turns the nut 5° or more, which takes this bolt over its upper "
                    "limit. Loosen it and tighten it again, or give the angle that it was turned.",
                    ALWAYS_HOLDS,
                )
        yield from super().findings(measurement, estimate)

    def added_by_audit(self, measurement: Measurement) -> float:
        _, seen, _, circumstances = measurement
        turned = seen.curve.turned if seen.curve else 0.0
        if seen.curve is None and circumstances.stage is Stage.AUDIT:
            given = circumstances.nut_angle or 0.0
            turned = given if 0 < given <= _AUDIT_TURNS[1] else 0.0
        return turned / seen.value if seen.value > 0 else 0.0

    def shows_yield(self, seen: Observation) -> bool:
        return angle_to_load.shows_yield(seen)

    def ranking_value(self, seen: Observation) -> float | None:
        # A yielded bolt's angle no longer follows its load.
        return None if self.shows_yield(seen) else seen.value


TORQUE_ANGLE = TorqueAngle()
