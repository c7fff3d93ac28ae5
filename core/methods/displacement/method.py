"""The displacement method."""

from dataclasses import replace
from functools import partial

from boltwright.core.calibration.saved import Procedure, Subject
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.displacement import travel_to_load
from boltwright.core.methods.displacement.travel_to_load import fit_travel, travel_summary
from boltwright.core.methods.method import Calibrator, Measurement, Method, Steps
from boltwright.core.methods.rates import rate_for_joint
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity


class Displacement(Method):
    name = "displacement"
    label = "displacement"
    quantities = (Quantity.PAST_SNUG,)
    # There is no audit, as the zero is lost once the indicator is taken off.
    stages = (Stage.TIGHTEN,)
    coefficients = travel_to_load.TravelCoefficients
    calibrators = (
        Calibrator(
            Procedure.TRAVEL,
            fit_travel,
            travel_summary,
            partial(rate_for_joint, per_unit=1.0),
            along_one_pull=True,
        ),
    )
    scaled_by = Subject.TRAVEL
    rereads = False

    def estimate(self, plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
        return travel_to_load.displacement_load(plan, seen)

    def expected_at_target(self, plan: Plan) -> Estimate:
        by_torque = travel_to_load.TravelCoefficients.of(plan).snug_torque is not None
        snug = SnugFacts(SnugBy.TORQUE if by_torque else SnugBy.RESISTANCE, 0.0)
        like = Observation(Quantity.PAST_SNUG, 0.0, snug=snug)
        past = self.value_at(plan, plan.band.target, like, None)
        return self.estimate(plan, replace(like, value=past or 0.0), None)

    def value_at(
        self, plan: Plan, load: float, like: Observation, reference: Observation | None
    ) -> float | None:
        rate, force = travel_to_load.sensitivity(plan), travel_to_load.snug_force(plan)
        if force is not None and load < force:
            raise UnusableReadingError("The load is below the snug force, where travel shows none.")
        return (load - force) / rate.value if rate and force else None

    def load_per_unit(self, plan: Plan, seen: Observation) -> float:
        rate = travel_to_load.sensitivity(plan)
        return rate.value if rate else 0.0

    def working(self, measurement: Measurement, estimate: Estimate | None, units: Units) -> Steps:
        plan, seen = measurement.plan, measurement.seen
        show, past = units.show, units.show(seen.value, Measure.TRAVEL)
        if snug := seen.snug:
            yield "Snug", f"at {show(snug.at, Measure.TRAVEL)} on the indicator, found by {snug.by}"
        yield "Past snug", past
        rate, force = travel_to_load.sensitivity(plan), travel_to_load.snug_force(plan)
        if estimate is not None and rate and force:
            slope = f"{show(rate.value, Measure.SENSITIVITY)} ({rate.origin})"
            load = show(estimate.load, Measure.LOAD)
            yield "Load", f"{show(force, Measure.LOAD)} + {past} × {slope} = {load}"


DISPLACEMENT = Displacement()
