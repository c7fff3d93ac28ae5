"""What one reading means: its load, its verdict and its warnings."""

from dataclasses import replace

from boltwright.core.assessment import findings
from boltwright.core.errors import NoLoadError, UnusableReadingError
from boltwright.core.methods import registry
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Result
from boltwright.core.units.quantities import Quantity

_NOT_MEASURED = "Set by torque, not measured."


def assess_load(plan: Plan, seen: Observation, reference: Observation | None) -> Result:
    if seen.quantity is Quantity.TORQUE:
        return Result(refusal=_NOT_MEASURED, worth_keeping=True)
    if not seen.quantity.takes_reference:
        reference = None
    try:
        estimate = registry.estimate_load(plan, seen, reference)
    except UnusableReadingError as doubt:
        return Result(refusal=str(doubt), worth_keeping=isinstance(doubt, NoLoadError))
    band = plan.band
    verdict = band.verdict(estimate.load, estimate.uncertainty)
    crosses = verdict is Verdict.OK and not band.holds_interval(estimate.load, estimate.uncertainty)
    guarded_out = verdict is not Verdict.OK and band.low <= estimate.load <= band.high
    by_method = findings.about_method(plan, seen, reference)
    found = (*by_method, *findings.about_load(plan.bolt, estimate, seen, reference))
    return Result(estimate, verdict, crosses, found, guarded_out=guarded_out)


def assess_reference(plan: Plan, seen: Observation, earlier: Observation | None) -> Result:
    found = [*findings.about_length(plan.bolt, seen), *findings.about_temperature(seen)]
    if seen.echo is not None:
        found += findings.about_echo(seen.echo)
    if earlier is not None and (apparent := assess_load(plan, seen, earlier).estimate):
        # A calibration's offset is no stretch.
        stretch = apparent.load - time_to_load.load_line(plan.bolt, seen.quantity)[1]
        found[:0] = findings.about_permanent_stretch(plan.bolt, replace(apparent, load=stretch))
    return Result(findings=tuple(found))
