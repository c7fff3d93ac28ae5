"""What one reading means: its load, its verdict and its findings."""

from boltwright.core.assessment import findings
from boltwright.core.errors import NoLoadError, UnusableReadingError
from boltwright.core.methods.method import Measurement, Steps
from boltwright.core.methods.registry import method_for
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Reading, Stage
from boltwright.core.results.result import Result
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity


def assess_load(plan: Plan, seen: Observation, reference: Observation | None) -> Result:
    """Returns the load, verdict and findings of a loaded reading, or why it gives no load."""
    if seen.quantity is Quantity.TORQUE:
        return Result(refusal="Set by torque, not measured.", worth_keeping=True)
    if (method := method_for(seen)) is None:
        return Result(refusal=f"No method gives a load from a {seen.quantity.label}.")
    if not seen.quantity.takes_reference:
        reference = None
    try:
        estimate = method.estimate(plan, seen, reference)
    except UnusableReadingError as refusal:
        return Result(refusal=str(refusal), worth_keeping=isinstance(refusal, NoLoadError))
    band = plan.band
    verdict = band.verdict(estimate.load, estimate.uncertainty)
    crosses = verdict is Verdict.OK and not band.holds_interval(estimate.load, estimate.uncertainty)
    guarded_out = verdict is not Verdict.OK and band.low <= estimate.load <= band.high
    measurement = Measurement(plan, seen, reference)
    found = (
        *method.urgent_findings(measurement),
        *findings.about_stress(plan.bolt, estimate),
        *method.findings(measurement, estimate),
    )
    return Result(estimate, verdict, crosses, found, guarded_out=guarded_out)


def assess_reference(plan: Plan, seen: Observation, earlier: Observation | None) -> Result:
    """Returns the findings on a reference. `earlier` is the bolt's reference before it, if any."""
    if (method := method_for(seen)) is None:
        return Result()
    since_earlier = assess_load(plan, seen, earlier).estimate if earlier else None
    return Result(findings=tuple(method.reference_findings(plan.bolt, seen, since_earlier)))


def check_reading(plan: Plan, stage: Stage, seen: Observation, reference: Reading | None) -> Result:
    """Refuses what cannot be a reading of this bolt, and otherwise returns what it comes to.

    The result is empty for a reference, and for a reading whose reference is still to be taken.
    """
    if (method := method_for(seen)) is not None:
        method.check_believable(plan.bolt, seen)
    if seen.quantity is Quantity.TORQUE:
        # The limits are the torques for the target at nut factors of 0.001 and 1.
        most = plan.band.target * plan.bolt.thread.diameter
        if stage is not Stage.TIGHTEN or not 0.001 * most < seen.value < most:
            raise UnusableReadingError(
                "That is no torque for tightening this bolt. Check its unit."
            )
    if stage is Stage.REFERENCE:
        if not seen.quantity.takes_reference:
            raise UnusableReadingError(
                f"A reading of {seen.quantity.label} takes no reference here. If the gauge keeps "
                "its own, zero it on each bolt; then tighten."
            )
    elif reference is not None or not seen.quantity.needs_reference:
        result = assess_load(plan, seen, reference.observation if reference else None)
        if result.refusal and not result.worth_keeping:
            raise UnusableReadingError(result.refusal)
        return result
    return Result()


def working_steps(
    plan: Plan,
    seen: Observation,
    reference: Observation | None,
    estimate: Estimate | None,
    units: Units,
) -> Steps:
    """Yields the steps from a reading to its load and stress, as far as they go."""
    if (method := method_for(seen)) is None:
        yield "Reading", f"{seen.quantity.label} {units.show(seen.value, seen.quantity.measure)}"
        return
    yield from method.working(Measurement(plan, seen, reference), estimate, units)
    if estimate is not None:
        load = units.show(estimate.load, Measure.LOAD)
        area = units.show(plan.bolt.stress_area, Measure.AREA)
        yield "Stress", f"{load} ÷ {area} = {units.show(estimate.stress, Measure.STRESS)}"


def ranking_value(seen: Observation) -> float | None:
    """Returns the figure by which this reading ranks a joint's bolts, if its method has one."""
    method = method_for(seen)
    return method.ranking_value(seen) if method else None
