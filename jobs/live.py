"""What the gauge and the wrench say right now about the bolt in hand."""

import time
from collections import deque
from dataclasses import dataclass, field

from boltwright.core import ultrasonic
from boltwright.core.evaluation import BoltStatus, Result, judge_load, judge_reference
from boltwright.core.plan import Plan
from boltwright.core.records import Observation, Stage
from boltwright.core.verdict import Cue
from boltwright.drivers.samples import Torque, Value
from boltwright.jobs.feed import TRAIL_SECONDS, Feed, Signal

# Steady means within this share of the target load, or within the timing noise if that is more.
_STEADY_SHARE = 0.005
_STEADY_SECONDS = 2e-9
# The bell rings again only after the load has dropped back by this share of the target.
_REARM_SHARE = 0.02
_TYPED_TEMPERATURE_SECONDS = 15 * 60
_CUES = list(Cue)


@dataclass(frozen=True, slots=True)
class Live:
    signal: Signal
    observation: Observation | None = None
    raw: bytes = b""
    result: Result = field(default_factory=Result)
    cue: Cue | None = None


class Monitor:
    """Follows the instruments for one bolt. The bench holds its lock around every call."""

    def __init__(self, plan: Plan, stage: Stage, status: BoltStatus) -> None:
        self.feed = Feed()
        # Goes up by one whenever the bell should ring.
        self.alarms = 0
        self._typed_temperature: tuple[float, float] | None = None
        self.follow(plan, stage, status)

    def follow(self, plan: Plan, stage: Stage, status: BoltStatus) -> None:
        """Start afresh on a bolt."""
        self.plan, self.stage, self.status = plan, stage, status
        self.feed.restart()
        # (time, load), or the gauge's own value where no load can be given.
        self.trail: deque[tuple[float, float]] = deque(maxlen=2000)
        self._rung = Cue.KEEP_GOING
        self._finished_angle = 0.0
        self.wrench: Torque | None = None
        self.angle: float | None = None

    @property
    def held_temperature(self) -> float | None:
        """The last one typed, for a quarter of an hour: after that it would mislead."""
        if self._typed_temperature is None:
            return None
        typed_at, celsius = self._typed_temperature
        return celsius if abs(time.time() - typed_at) < _TYPED_TEMPERATURE_SECONDS else None

    def hold_temperature(self, celsius: float) -> None:
        # The wall clock, because the monotonic one stops while a laptop sleeps.
        self._typed_temperature = time.time(), celsius

    @property
    def shows_load(self) -> bool:
        latest = self.feed.latest
        own_reference = latest is not None and not latest.quantity.needs_reference
        has_reference = self.status.reference is not None or own_reference
        return self.stage is not Stage.REFERENCE and has_reference

    @property
    def _on_another_bolt(self) -> bool:
        """The last bolt's value against this bolt's reference would look like a real load."""
        return self.feed.parked_on not in (None, self.status.position)

    def add_value(self, value: Value, interval: float) -> None:
        self.feed.add(value, self._allowed_spread(value), interval)
        if self._on_another_bolt:
            return
        if not self.shows_load:
            self._extend_trail(value.value)
        elif estimate := self.judge(self.observe(value)).estimate:
            self._extend_trail(estimate.load)
            if self.stage is Stage.TIGHTEN:
                self._check_limits(estimate.load)

    def add_torque(self, sample: Torque) -> None:
        """The angle adds up over the pulls on this bolt; backing off subtracts."""
        self.wrench = sample
        if sample.angle is not None:
            self.angle = self._finished_angle + sample.angle * (-1 if sample.loosening else 1)
            if sample.final:
                self._finished_angle = self.angle

    def observe(self, value: Value, scatter: float = 0.0, transducer: str = "") -> Observation:
        temperature = self.held_temperature if value.temperature is None else value.temperature
        return Observation(value.quantity, value.value, temperature, scatter, transducer)

    def judge(self, seen: Observation) -> Result:
        reference = self.status.reference.observation if self.status.reference else None
        if self.stage is not Stage.REFERENCE:
            return judge_load(self.plan, seen, reference)
        if not seen.quantity.needs_reference:
            return Result(refusal="This gauge keeps its own references. Tab goes on to Tighten.")
        return judge_reference(self.plan, seen, None)

    def now(self, transducer: str) -> Live:
        latest = self.feed.latest
        current = self.feed.now(self._allowed_spread(latest)) if latest else None
        if current is None:
            return Live(Signal.NO_VALUE)
        seen = self.observe(current.value, current.scatter, transducer)
        if current.signal is Signal.STALE:
            return Live(Signal.STALE, seen)
        if self._on_another_bolt:
            return Live(Signal.NOT_MOVED, seen, current.value.raw)
        return self.assess(current.signal, seen, current.value.raw)

    def assess(self, signal: Signal, seen: Observation, raw: bytes = b"") -> Live:
        result = self.judge(seen)
        cue = self.plan.band.cue(result.estimate.load) if result.estimate else None
        return Live(signal, seen, raw, result, cue)

    def _allowed_spread(self, value: Value) -> float:
        joint = self.plan.joint
        noise = _STEADY_SECONDS * joint.material.velocity / 2 * ultrasonic.load_per_length(joint)
        load = max(_STEADY_SHARE * self.plan.band.target, noise)
        return load / ultrasonic.load_per_unit(value.quantity, joint)

    def _extend_trail(self, point: float) -> None:
        now = time.monotonic()
        self.trail.append((now, point))
        while self.trail[0][0] < now - TRAIL_SECONDS:
            self.trail.popleft()

    def _check_limits(self, load: float) -> None:
        band = self.plan.band
        cue, with_margin = band.cue(load), band.cue(load + _REARM_SHARE * band.target)
        if _CUES.index(cue) > _CUES.index(self._rung):
            self.alarms += 1
            self._rung = cue
        self._rung = min(self._rung, with_margin, key=_CUES.index)
