"""From one bolt's readings to its loads, verdict and state."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from boltwright.core import cautions, ultrasonic
from boltwright.core.cautions import Caution
from boltwright.core.errors import DoubtfulReadingError
from boltwright.core.plan import Plan
from boltwright.core.records import BoltEvent, BoltState, Observation, Reading, Stage
from boltwright.core.uncertainty import Estimate, change_between
from boltwright.core.verdict import Verdict


@dataclass(frozen=True, slots=True)
class Result:
    """What a reading means under one plan. Where it gives no load, `refusal` may say why."""

    estimate: Estimate | None = None
    verdict: Verdict | None = None
    crosses_limit: bool = False
    cautions: tuple[Caution, ...] = ()
    refusal: str = ""

    @property
    def verdict_words(self) -> str:
        if self.verdict is None:
            return ""
        return "OK, interval crosses a limit" if self.crosses_limit else self.verdict.upper()


@dataclass(frozen=True, slots=True)
class Evaluated:
    reading: Reading
    result: Result
    reference: Reading | None = None


@dataclass(frozen=True, slots=True)
class BoltStatus:
    position: int
    name: str
    state: BoltState
    # Every reading, voided ones too, oldest first.
    history: tuple[Evaluated, ...] = ()
    # What a new reading would be compared with.
    reference: Reading | None = None
    # The reading that stands for the bolt's load, and the last one taken while tightening.
    current: Evaluated | None = None
    tightened: Evaluated | None = None

    @property
    def latest(self) -> Evaluated | None:
        return next((e for e in reversed(self.history) if e.reading.void is None), None)

    @property
    def result(self) -> Result:
        """The current load, or else what is known about the reference."""
        standing = self.current or self.latest
        return standing.result if standing else Result()

    def change_since_tightening(self, now: Estimate | None) -> tuple[float, float] | None:
        """The change in load up to `now`, and its uncertainty."""
        then = self.tightened.result.estimate if self.tightened else None
        return None if then is None or now is None else change_between(then, now)

    @property
    def audit_change(self) -> tuple[float, float] | None:
        if self.current is None or self.current.reading.stage is not Stage.AUDIT:
            return None
        return self.change_since_tightening(self.current.result.estimate)


def judge_load(plan: Plan, seen: Observation, reference: Observation | None) -> Result:
    if not seen.quantity.needs_reference:
        reference = None
    try:
        estimate = ultrasonic.estimate_load(plan.joint, seen, reference)
    except DoubtfulReadingError as doubt:
        return Result(refusal=str(doubt))
    verdict = plan.band.verdict(estimate.load)
    certain = plan.band.holds_interval(estimate.load, estimate.uncertainty)
    found = tuple(cautions.about_load(plan.joint, estimate, seen, reference))
    return Result(estimate, verdict, verdict is Verdict.OK and not certain, found)


def judge_reference(plan: Plan, seen: Observation, earlier: Observation | None) -> Result:
    found = [*cautions.about_reference(plan.joint, seen), *cautions.about_temperature(seen)]
    if earlier is not None and (apparent := judge_load(plan, seen, earlier).estimate):
        found[:0] = cautions.about_permanent_stretch(apparent)
    return Result(cautions=tuple(found))


def evaluate_bolt(
    plan: Plan, position: int, readings: Iterable[Reading], events: Sequence[BoltEvent] = ()
) -> BoltStatus:
    """Pair each loaded reading with its reference and judge it.

    A loaded reading uses the last reference before it. With none before, it uses the one taken
    next, after loosening. Of references taken one after another, the last counts.
    """
    ordered = sorted(readings, key=lambda reading: (reading.stamp.order, reading.id))
    standing = [reading for reading in ordered if reading.void is None]
    taken_after = _first_settled_reference(standing)
    reference: Reading | None = None
    current = tightened = None
    loosened = False
    history = []
    for reading in ordered:
        if reading.stage is Stage.REFERENCE:
            earlier = reference.observation if reference else None
            entry = Evaluated(reading, judge_reference(plan, reading.observation, earlier))
            if reading.void is None:
                reference, loosened = reading, True
                if current is not None and not _read_before_its_reference(current):
                    current = tightened = None
        else:
            entry = _evaluate_loaded(plan, reading, reference or taken_after)
            if reading.void is None:
                if loosened:
                    tightened = None
                current, loosened = entry, False
                if reading.stage is Stage.TIGHTEN:
                    tightened = entry
        history.append(entry)
    state = _state(current, reference, loosened, events)
    return BoltStatus(
        position, plan.bolt_name(position), state, tuple(history), reference, current, tightened
    )


def _first_settled_reference(standing: Sequence[Reading]) -> Reading | None:
    runs = groupby(standing, key=lambda reading: reading.stage is Stage.REFERENCE)
    return next((list(run)[-1] for is_reference, run in runs if is_reference), None)


def _read_before_its_reference(entry: Evaluated) -> bool:
    return entry.reference is not None and entry.reference.stamp.order > entry.reading.stamp.order


def _evaluate_loaded(plan: Plan, reading: Reading, reference: Reading | None) -> Evaluated:
    if not reading.observation.quantity.needs_reference:
        reference = None
    result = judge_load(plan, reading.observation, reference.observation if reference else None)
    entry = Evaluated(reading, result, reference)
    if result.estimate is None or not _read_before_its_reference(entry):
        return entry
    noted = (*result.cautions, cautions.REFERENCE_TAKEN_AFTER)
    return Evaluated(reading, replace(result, cautions=noted), reference)


def _state(
    current: Evaluated | None,
    reference: Reading | None,
    loosened: bool,
    events: Sequence[BoltEvent],
) -> BoltState:
    if current is None:
        return BoltState.REFERENCED if reference else BoltState.UNREAD
    if current.result.verdict is None:
        unpaired = (
            current.reference is None and current.reading.observation.quantity.needs_reference
        )
        return BoltState.NEEDS_REFERENCE if unpaired else BoltState.DOUBTFUL
    if loosened:
        return BoltState.LOOSENED
    if any(e.void is None and e.stamp.order > current.reading.stamp.order for e in events):
        return BoltState.RETIGHTEN
    return BoltState(current.result.verdict)
