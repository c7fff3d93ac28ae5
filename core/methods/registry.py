"""From a reading of any method to its load."""

from boltwright.core.calibration.saved import Subject
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods import rates
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.quantities import Quantity


def estimate_load(plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
    match seen.quantity:
        case Quantity.TWO_WAVES:
            return two_times.estimate_load(plan, seen, reference)
        case Quantity.CLAMP_ANGLE:
            return rates.angle_load(plan, seen)
        case Quantity.PAST_SNUG:
            return rates.displacement_load(plan, seen)
    return time_to_load.estimate_load(plan.bolt, seen, reference)


def expected_at_target(plan: Plan) -> Estimate:
    """What a careful reading on target would come to. Raises, saying what is missing, where the
    group's coefficients give no load yet."""
    load = plan.band.target
    if plan.method is Method.ULTRASONIC:
        line = plan.bolt.calibration(Subject.LOAD)
        quantity = line.specimen.quantity if line else plan.gauge_shows
        return time_to_load.expected_estimate(plan.bolt, load, quantity)
    return estimate_load(plan, reading_at(plan, load), None)


def reading_at(plan: Plan, load: float) -> Observation:
    """For the methods that need no reference."""
    if plan.method is Method.TWO_WAVE:
        return two_times.times_at(plan, load)
    if plan.method is Method.TORQUE_ANGLE:
        rate = rates.load_per_degree(plan)
        return Observation(Quantity.CLAMP_ANGLE, load / rate.value if rate else 0.0)
    rate, force = rates.sensitivity(plan), rates.snug_force(plan)
    if force is not None and load < force:
        raise UnusableReadingError("The load is below the snug force, where travel shows none.")
    by = SnugBy.RESISTANCE if plan.coefficients.snug_torque is None else SnugBy.TORQUE
    past = (load - force) / rate.value if rate and force else 0.0
    return Observation(Quantity.PAST_SNUG, past, snug=SnugFacts(by, 0.0))
