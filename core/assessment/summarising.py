"""Working out the summary of a bolt from its status."""

from itertools import pairwise

from boltwright.core.assessment.reading import ranking_value
from boltwright.core.history.dates import microseconds
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, EventKind, Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus
from boltwright.core.results.summary import Audit, Summary
from boltwright.core.units.quantities import Quantity

# A pull to less than this share of the target says little about friction.
_LEAST_LOAD = 0.2


def summarise(plan: Plan, status: BoltStatus) -> Summary:
    counted = [entry for entry in status.history if entry.reading.void is None]
    tight = [e.reading.stamp.time for e in counted if e.reading.stage is not Stage.REFERENCE]
    chosen = (e for e in status.events if e.kind is EventKind.PASS_CHOSEN)
    spoilt = status.lasting_finding is not None and status.lasting_finding.withholds
    seen = status.current.seen if status.current else None
    estimated = status.state in (BoltState.ESTIMATED, BoltState.DOUBTFUL)
    return Summary(
        status.position,
        status.state,
        load=status.result.estimate.load if status.result.estimate else None,
        referenced=status.reference is not None,
        wants_reference=spoilt or status.state in (BoltState.UNREAD, BoltState.NEEDS_REFERENCE),
        pass_done=max(_passes_finished(plan, status)),
        pass_chosen=max(((e.stamp.order, int(e.subject) - 1) for e in chosen), default=(0, 0)),
        read_tight_at=microseconds(tight[-1]) if tight else 0,
        audits=tuple(_audit(status, e) for e in counted if e.reading.stage is Stage.AUDIT),
        pull=_last_pull(plan, status),
        losses=_losses(status),
        clamp_angle=ranking_value(seen) if seen else None,
        set_torque=seen.value if seen and estimated and seen.quantity is Quantity.TORQUE else None,
    )


def _audit(status: BoltStatus, entry: AssessedReading) -> Audit:
    time, result = entry.reading.stamp.time, entry.result
    load = result.estimate.load if result.estimate else None
    failed = result.verdict in (Verdict.LOW, Verdict.HIGH)
    latest = status.latest is not None and status.latest.reading is entry.reading
    return Audit(time, time.timestamp(), load, failed, latest)


def _last_pull(plan: Plan, status: BoltStatus) -> tuple[float, float, float] | None:
    for entry in reversed(status.standing):
        reading, found = entry.reading, entry.result.estimate
        pulled = reading.stage is Stage.TIGHTEN and reading.turned is not False
        if pulled and reading.torque and found and found.load > _LEAST_LOAD * plan.band.target:
            return abs(reading.torque), found.load, found.scale_uncertainty
    return None


def _losses(status: BoltStatus) -> tuple[tuple[int, float], ...]:
    found = []
    for pulled, released in pairwise(status.standing):
        under, after = pulled.result.estimate, released.result.estimate
        stages = pulled.reading.stage, released.reading.stage
        if stages == (Stage.PRESSURE, Stage.TIGHTEN) and under and after and under.load > 0:
            found.append((released.reading.stamp.order, 1 - after.load / under.load))
    return tuple(found)


def _passes_finished(plan: Plan, status: BoltStatus) -> list[tuple[int, int]]:
    """Returns the moment of each record that settles the bolt's pass, with the pass done."""
    found = [(e.stamp.order, int(e.subject)) for e in status.events if e.kind is EventKind.SKIPPED]
    found.append((status.replaced_at, 0))
    # An audit has no place in the passes, unless it is all that is known of the bolt's load.
    worked = [e for e in status.standing if e.reading.stage is not Stage.AUDIT]
    tightened = worked and worked[-1].reading.stage is not Stage.REFERENCE
    if (entry := worked[-1] if tightened else status.latest) is not None:
        reading, every = entry.reading, len(plan.bolt_up.passes)
        if reading.stage is Stage.REFERENCE:
            done = 0
        elif reading.stage is Stage.PRESSURE:
            done = (reading.pass_number or every) - 1
        else:
            # A bolt at full load is never asked for less, even if the passes have been edited.
            least = every if entry.result.verdict in (Verdict.OK, Verdict.HIGH) else 0
            done = max(reading.pass_number or every, least)
        found.append((reading.stamp.order, done))
    return found
