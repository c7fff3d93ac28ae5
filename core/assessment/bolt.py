"""From one bolt's readings to its loads, verdict and state."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from boltwright.core.assessment import findings
from boltwright.core.assessment.reading import assess_load, assess_reference, ranking_value
from boltwright.core.errors import UnusableReadingError
from boltwright.core.history import conflicts
from boltwright.core.methods.registry import method_for
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltEvent, BoltState, EventKind, Reading, Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus, LastingFinding
from boltwright.core.results.result import Result
from boltwright.core.uncertainty import change_between
from boltwright.core.units.quantities import Quantity

# A change of this share of the target, between two readings, shows that the nut was turned.
TURNED_SHARE = 0.02


# Times the first reading's waveform against the second's, or raises UnusableReadingError.
Retime = Callable[[Reading, Reading], Observation]


def assess_next(plan: Plan, status: BoltStatus, seen: Observation) -> Result:
    """Returns what a new loaded reading of this bolt would come to."""
    result = assess_load(plan, seen, status.reference.observation if status.reference else None)
    return status.lasting_finding.mark(result) if status.lasting_finding else result


def assess_bolt(
    plan: Plan,
    position: int,
    readings: Iterable[Reading],
    events: Sequence[BoltEvent],
    retime: Retime,
) -> BoltStatus:
    """Returns the status of the bolt at a position, from all of its readings and events.

    A replaced bolt's readings stay in the history, and have no bearing on its successor.
    """
    ordered = sorted(readings, key=lambda reading: (reading.stamp.order, reading.id))
    events = [event for event in events if event.void is None]
    ordered = conflicts.with_choices(ordered, events)
    replacements = [event.stamp.order for event in events if event.kind is EventKind.REPLACED]
    sent_back = (event.stamp.order for event in events if event.kind is EventKind.SENT_BACK)
    sent_back_at = max(sent_back, default=-math.inf)
    lives = []
    for start, end in pairwise([-math.inf, *replacements, math.inf]):
        own = [reading for reading in ordered if start <= reading.stamp.order < end]
        lives.append(_assess_life(plan, position, own, sent_back_at, retime))
    replaced_at = max(replacements, default=0)
    if rivals := conflicts.rival_references(ordered, replaced_at):
        withheld = marked(lives[-1], LastingFinding(findings.TWO_REFERENCES, withholds=True))
        lives[-1] = replace(withheld, state=BoltState.CONFLICT, rivals=rivals)
    standing = tuple(entry for entry in lives[-1].history if entry.reading.void is None)
    return replace(
        lives[-1],
        history=tuple(entry for life in lives for entry in life.history),
        events=tuple(events),
        standing=standing,
        turned_at=max(replaced_at, _last_turned(plan, standing)),
        replaced_at=replaced_at,
    )


def marked(status: BoltStatus, lasting: LastingFinding) -> BoltStatus:
    """Returns the status with a finding on every load of the bolt, and on the next one."""

    def mark(entry: AssessedReading) -> AssessedReading:
        return replace(entry, result=lasting.mark(entry.result))

    return replace(
        status,
        history=tuple(map(mark, status.history)),
        standing=tuple(map(mark, status.standing)),
        current=status.current and mark(status.current),
        tightened=status.tightened and mark(status.tightened),
        lasting_finding=lasting if lasting.withholds else (status.lasting_finding or lasting),
    )


def _last_turned(plan: Plan, standing: Sequence[AssessedReading]) -> int:
    """Returns the order of the last reading for which the nut was turned, or zero."""
    last = 0
    before: AssessedReading | None = None
    for entry in standing:
        stage = entry.reading.stage
        if stage is Stage.REFERENCE:
            turned, before = before is not None, None
        else:
            turned = entry.reading.turned or _moved(plan, before, entry)
            before = entry
        last = entry.reading.stamp.order if turned else last
    return last


def _moved(plan: Plan, before: AssessedReading | None, entry: AssessedReading) -> bool:
    """Returns whether the loads show a turn. A fall is the neighbours' doing, unless from HIGH."""
    then = before.result.estimate if before else None
    now = entry.result.estimate
    audit = entry.reading.stage is Stage.AUDIT
    if before is None or then is None or now is None:
        return not audit
    change, uncertainty = change_between(then, now)
    # An audit is not meant to turn the nut, so it takes more to show that one did.
    if audit and abs(change) <= 1.5 * uncertainty:
        return False
    # Where a turn was watched for, that stands: a new setup may call HIGH what the crew saw as OK.
    unwatched = entry.reading.turned is None
    rose = change > TURNED_SHARE * plan.band.target
    return rose or (unwatched and backed_off(plan, before.result, entry.result))


def backed_off(plan: Plan, before: Result, after: Result) -> bool:
    """Returns whether a HIGH load has fallen by enough to show that the nut was turned back."""
    if before.verdict is not Verdict.HIGH or before.estimate is None or after.estimate is None:
        return False
    return before.estimate.load - after.estimate.load > TURNED_SHARE * plan.band.target


def _assess_life(
    plan: Plan, position: int, ordered: Sequence[Reading], sent_back_at: float, retime: Retime
) -> BoltStatus:
    """Returns the status of one bolt, from the readings between its fitting and its replacement.

    A loaded reading uses the last reference before it. With none before, it uses the one taken
    next, after loosening. Of references taken one after another, the last counts.
    """
    standing = [reading for reading in ordered if reading.void is None]
    taken_after = _first_settled_reference(standing)
    reference: Reading | None = None
    current = tightened = None
    # The reference that the last loaded reading used, and so the last known to be unloaded.
    proven: Reading | None = None
    lasting: LastingFinding | None = None
    loosened = False
    history = []
    for reading in ordered:
        if reading.stage is Stage.REFERENCE:
            entry = _assess_reference(plan, reading, proven or reference, retime)
            if reading.void is None:
                reference, loosened = reading, True
                lasting = _after_reference(plan, entry, proven) if proven else None
                if current is not None and not _read_before_its_reference(current):
                    current = tightened = None
        else:
            entry = _assess_loaded(plan, reading, reference or taken_after, retime)
            overload = _after_load(plan, entry)
            if lasting is not None:
                entry = replace(entry, result=lasting.mark(entry.result))
            if reading.void is None:
                if loosened:
                    tightened = None
                if not (lasting and lasting.withholds):
                    lasting, proven = overload or lasting, reference
                current, loosened = entry, False
                if reading.stage is Stage.TIGHTEN:
                    tightened = entry
        history.append(entry)
    if current is None:
        state = BoltState.REFERENCED if reference else BoltState.UNREAD
    else:
        state = _state(plan, current, loosened, sent_back_at)
    name = plan.bolt_name(position)
    return BoltStatus(position, name, state, tuple(history), reference, current, tightened, lasting)


def _after_load(plan: Plan, entry: AssessedReading) -> LastingFinding | None:
    """Returns a finding if the bolt may have yielded. Permanent stretch later reads as load."""
    limit, estimate, method = plan.bolt.yield_load, entry.result.estimate, method_for(entry.seen)
    if method is not None and method.shows_yield(entry.seen):
        return LastingFinding(findings.WAS_PAST_YIELD, withholds=False)
    if estimate is None or limit is None or estimate.load <= limit:
        return None
    surely = estimate.load - estimate.uncertainty > limit
    return LastingFinding(findings.WAS_PAST_YIELD, surely and entry.seen.quantity.needs_reference)


def _after_reference(plan: Plan, entry: AssessedReading, proven: Reading) -> LastingFinding | None:
    """Returns a finding if a new reference is longer. Load left in it would be missed later."""
    if not any(finding.code == "stayed-longer" for finding in entry.result.findings):
        return None
    left = assess_load(plan, entry.seen, proven.observation).estimate
    withholds = left is not None and left.load > plan.band.target / 2
    return LastingFinding(findings.REFERENCE_GREW, withholds)


def _first_settled_reference(standing: Sequence[Reading]) -> Reading | None:
    """Returns the last reference of the first unbroken run of references."""
    runs = groupby(standing, key=lambda reading: reading.stage is Stage.REFERENCE)
    return next((list(run)[-1] for is_reference, run in runs if is_reference), None)


def _read_before_its_reference(entry: AssessedReading) -> bool:
    return entry.reference is not None and entry.reference.stamp.order > entry.reading.stamp.order


def _retimed(reading: Reading, reference: Reading | None, retime: Retime) -> Observation | None:
    """Returns the waveform timed against `reference`, or None if there is no need for that."""
    echo = reading.observation.echo
    if reference is None or echo is None or reference.observation.echo is None:
        return None
    return None if echo.against == reference.id else retime(reading, reference)


def _assess_reference(
    plan: Plan, reading: Reading, earlier: Reading | None, retime: Retime
) -> AssessedReading:
    try:
        retimed = _retimed(reading, earlier, retime)
    except UnusableReadingError:
        retimed = earlier = None
    seen, before = retimed or reading.observation, earlier.observation if earlier else None
    return AssessedReading(reading, assess_reference(plan, seen, before), retimed=retimed)


def _assess_loaded(
    plan: Plan, reading: Reading, reference: Reading | None, retime: Retime
) -> AssessedReading:
    if not reading.observation.quantity.takes_reference:
        reference = None
    try:
        entry = AssessedReading(reading, Result(), reference, _retimed(reading, reference, retime))
    except UnusableReadingError as refusal:
        return AssessedReading(reading, Result(refusal=str(refusal)), reference)
    result = assess_load(plan, entry.seen, reference.observation if reference else None)
    if result.estimate is not None and _read_before_its_reference(entry):
        result = replace(result, findings=(*result.findings, findings.REFERENCE_TAKEN_AFTER))
    return replace(entry, result=result)


def _state(plan: Plan, current: AssessedReading, loosened: bool, sent_back_at: float) -> BoltState:
    if current.result.verdict is None:
        seen = current.seen
        if seen.quantity is Quantity.TORQUE:
            return BoltState.PART_LOADED if _on_the_way(plan, current) else BoltState.ESTIMATED
        if current.result.worth_keeping and ranking_value(seen) is not None:
            return BoltState.RANKED
        unpaired = current.reference is None and seen.quantity.needs_reference
        return BoltState.NEEDS_REFERENCE if unpaired else BoltState.DOUBTFUL
    if any(finding.code == "yielded" for finding in current.result.findings):
        return BoltState.DOUBTFUL
    if loosened:
        return BoltState.LOOSENED
    if current.reading.stage is Stage.PRESSURE:
        return BoltState.PRESSURISED
    if sent_back_at > current.reading.stamp.order:
        return BoltState.RETIGHTEN
    if current.result.verdict is Verdict.LOW and _on_the_way(plan, current):
        return BoltState.PART_LOADED
    return BoltState(current.result.verdict)


def _on_the_way(plan: Plan, entry: AssessedReading) -> bool:
    """Returns whether the reading belongs to a pass before the last."""
    return (entry.reading.pass_number or math.inf) < len(plan.bolt_up.passes)
