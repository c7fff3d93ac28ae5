"""The travel of a bolt's end, and where snug lies on it."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.methods.displacement.snug import find_snug
from boltwright.core.methods.displacement.travel_to_load import TravelCoefficients
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.plans.band import Cue
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Source, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.curves import TRAVEL_CURVE, read_travel
from boltwright.drivers.files.sheet import TraceFile, titled_trace
from boltwright.drivers.samples import Sample, Torque, Value
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods.displacement.handling import Handling
from boltwright.jobs.methods.displacement.loaded_bolts import Loaded, LoadedBolts
from boltwright.jobs.methods.displacement.travel_trace import STEADY_TRAVEL, Scale, TravelTrace
from boltwright.jobs.methods.live_source import LiveSource, LiveValue
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

_SEARCH_SECONDS = 0.1
_MOST_TRACES = 50
# A torque further above the snug torque than this came too late to show where snug was.
_SNUG_TORQUE_SLACK = 1.3
_BELOW_SNUG = "Below snug, so no load yet. n marks snug by hand."
_AFRESH = "Loosen the bolt fully, press z, and tighten it slowly."
_NOT_FOUND = f"Snug was not found, and the bolt may be at its load. {_AFRESH}"
_ALREADY_LOADED = f"This bolt was turned before, so its load is not known. {_AFRESH}"
_ON_LAST_BOLT = (
    "The indicator still reads the bolt before. Move it to this one, or press z if it is here."
)


@dataclass(frozen=True, slots=True)
class TravelView:
    travels: tuple[float, ...]
    # Beside each travel; NaN where no meter gave one.
    resistances: tuple[float, ...]
    snug: SnugFacts | None


class TravelSource(LiveSource[Loaded]):
    def __init__(self, instruments: ConnectedInstruments, plan: Plan) -> None:
        # By bolt. A trace goes on if the indicator is found where it was left.
        self._traces: dict[int, TravelTrace] = {}
        # The bolts that were seen to carry load, and with None those seen loose again.
        self._loaded: dict[int, Loaded | None] = {}
        self._trace: TravelTrace | None = None
        self._position = 0
        self._kept: LoadedBolts | None = None
        super().__init__(instruments, plan)

    def restart(self, plan: Plan, position: int, past: Loaded | None) -> None:
        # Where the indicator stood on the bolt that is being left, if that carries load.
        self._left_at: tuple[float, Loaded] | None = None
        if self._trace is not None and self._position != position:
            loaded = self._load_of(self._trace)
            self._left_at = (self._trace.latest, loaded) if loaded else None
        self._plan, self._position, self._scale = plan, position, Scale.of(plan)
        self._loaded_before = past
        self._trace, self._on_last_bolt = None, False
        self._run: deque[tuple[float, float]] = deque(maxlen=200)
        # The meter's newest value and when it came, until the next travel places it.
        self._resistance: tuple[float, float] | None = None
        self._latest: Capture | None = None
        self._file: TravelView | None = None
        self._searched_at = 0.0
        self._handling = Handling(self._scale)
        # The trace from before the last move, in case that proves to have been a turn.
        self._before_move: TravelTrace | None = None

    @property
    def picture(self) -> TravelView:
        if self._file is not None or self._trace is None:
            return self._file or TravelView((), (), None)
        travels, resistances = zip(*self._trace.points, strict=True)
        return TravelView(travels, resistances, self._trace.snug)

    @property
    def on_another_bolt(self) -> bool:
        return self._on_last_bolt

    @property
    def most_load(self) -> float | None:
        trace = self._trace
        if trace is None or self._file is not None:
            return None
        # Looking at a bolt that is already tight is no reason for an alarm.
        return 0.0 if trace.loaded and not trace.was_tightened_further else trace.most_load

    def recall(
        self, workspace: Workspace, group: Group, status: BoltStatus, stage: Stage
    ) -> Loaded | None:
        self._kept = self._kept or LoadedBolts(workspace, group.id)
        return self._kept.of(status)

    def notes(self) -> Callable[[], None]:
        if self._kept is None:
            return super().notes()
        return partial(self._kept.update, dict(self._loaded), self._plan.band.target)

    def add(self, instrument: Instrument, sample: Sample) -> Capture | None:
        if self._file is not None:
            return None
        if isinstance(sample, Torque) and not sample.loosening:
            self._add_torque(sample.torque)
        elif instrument.role is Role.OHMMETER and isinstance(sample, Value):
            self._resistance = self._clock(), sample.value
            was_a_turn = self._handling.shows_a_turn(self._clock(), sample.value)
            if was_a_turn and self._before_move is not None:
                self._follow(self._before_move)
                self._run.clear()
        elif instrument.role is Role.INDICATOR and isinstance(sample, Value):
            trace, self._latest = self._add_travel(sample.value), None
            if (past := trace.past_snug) is not None and past >= 0:
                seen = Observation(Quantity.PAST_SNUG, past, snug=trace.snug)
                source = self._instruments.source(instrument)
                self._latest = Capture(seen, source, sample.raw, instrument.label)
            return self._latest
        return None

    def mark_snug(self) -> None:
        trace = self._live_trace()
        if (unknown := self._unknown_load(trace)) is not None:
            raise InputError(unknown.problem)
        if self._scale.share(trace.past_snug or 0.0) > 0.1:
            raise InputError(f"This bolt is well past its snug point. To start again: {_AFRESH}")
        trace.mark_snug(SnugBy.KEY)
        self._handling.settle()

    def mark_loose(self) -> None:
        """Starts afresh, because the crew says that the bolt under the indicator is loose."""
        self._follow(TravelTrace(self._scale, self._live_trace().latest))
        self._loaded[self._position], self._latest = None, None
        self._handling.settle()

    def forget(self, position: int) -> None:
        self._traces.pop(position, None)
        self._loaded[position], self._trace = None, None

    def park(self, seen: Observation) -> None:
        # A typed reading shows load that the indicator never saw.
        if self._loaded.get(self._position) is None:
            self._loaded.pop(self._position, None)
            self._traces.pop(self._position, None)

    def allowed_spread(self, seen: Observation) -> float:
        return STEADY_TRAVEL

    @property
    def trace_file(self) -> TraceFile:
        return titled_trace(TRAVEL_CURVE)

    def read_file(self, path: Path, choices: Choices) -> Callable[[], None]:
        curve = read_travel(path, choices)
        found = find_snug(curve)
        snug = SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty)
        view = TravelView(tuple(curve.travels.tolist()), tuple(curve.resistances.tolist()), snug)
        seen = Observation(Quantity.PAST_SNUG, found.past, snug=snug)

        def take() -> None:
            self._file, self._latest = view, Capture(seen, Source.IMPORTED, b"", path.name)

        return take

    def now(self) -> LiveValue:
        if self._file is not None and self._latest is not None:
            return LiveValue(Signal.RECORDED, self._with_curve(self._latest))
        indicator = self._instruments.by_role.get(Role.INDICATOR)
        if indicator is None:
            return LiveValue(Signal.NO_GAUGE)
        if indicator.fresh_value is None or self._trace is None:
            signal = Signal.STALE if self._run else Signal.NO_VALUE
            return LiveValue(signal, problem=indicator.problem or "No travel is arriving.")
        if self._latest is None:
            unknown = self._unknown_load(self._trace)
            return unknown or LiveValue(Signal.NO_VALUE, problem=_BELOW_SNUG)
        return self._settled(self._with_curve(self._latest), self._run)

    def _unknown_load(self, trace: TravelTrace) -> LiveValue | None:
        """Returns what to show if the bolt may carry a load that cannot be told."""
        if trace.snug is not None:
            return None
        stop = self._plan.band.cue(self.most_load or 0.0) is not Cue.KEEP_GOING
        if trace.loaded is not None:
            problem = _ON_LAST_BOLT if self._on_last_bolt else _ALREADY_LOADED
            return LiveValue(Signal.UNKNOWN, problem=problem, cue=Cue.STOP if stop else None)
        return LiveValue(Signal.UNKNOWN, problem=_NOT_FOUND, cue=Cue.STOP) if stop else None

    def _live_trace(self) -> TravelTrace:
        arriving = self._instruments.fresh_value(Role.INDICATOR) is not None
        if not arriving or self._trace is None or self._file is not None:
            raise InputError("No travel is arriving, so there is nothing to mark.")
        return self._trace

    def _with_curve(self, capture: Capture) -> Capture:
        view = self.picture
        columns = {"displacement": view.travels, "resistance": view.resistances}
        return replace(capture, curve=columns)

    def _add_torque(self, torque: float) -> None:
        snug_torque, trace = TravelCoefficients.of(self._plan).snug_torque, self._trace
        if not snug_torque or torque < snug_torque or trace is None or trace.snug or trace.loaded:
            return
        if torque <= _SNUG_TORQUE_SLACK * snug_torque:
            trace.mark_snug(SnugBy.TORQUE)
        elif self._instruments.fresh_value(Role.OHMMETER) is None:
            trace.lose_snug()

    def _add_travel(self, travel: float) -> TravelTrace:
        now, resistance, self._resistance = self._clock(), self._resistance, None
        trace = self._trace
        if trace is None or self._was_moved(trace, travel, now):
            trace = self._trace_from(travel)
            self._run.clear()
        measured = None
        if resistance is not None and self._run and now > self._run[-1][0]:
            # The meter is the slower. Its value beside a later travel would put snug too late.
            (before, was), (measured_at, ohms) = self._run[-1], resistance
            measured = was + (travel - was) * (measured_at - before) / (now - before), ohms
        trace.add(travel, measured)
        self._run.append((now, travel))
        if now - self._searched_at > _SEARCH_SECONDS:
            self._searched_at = now
            trace.search()
        if self._on_last_bolt and trace.loaded is None:
            self._follow(trace)
        if not self._on_last_bolt and (self._load_of(trace) or self._known_load):
            self._loaded[self._position] = self._load_of(trace)
        return trace

    @property
    def _known_load(self) -> Loaded | None:
        return self._loaded.get(self._position, self._loaded_before)

    def _load_of(self, trace: TravelTrace) -> Loaded | None:
        """Returns what the bolt carries, or may carry, if it is past snug."""
        past, load = trace.past_snug, trace.most_load
        if past is not None:
            return Loaded(load, trace.direction) if past > 0 else None
        well_past_snug = load > self._scale.snug_force + self._scale.target / 10
        return Loaded(load, trace.direction) if trace.loaded or well_past_snug else None

    def _was_moved(self, trace: TravelTrace, travel: float, now: float) -> bool:
        if not self._run:
            return False
        (before, was), loaded = self._run[-1], self._loaded.get(self._position) is not None
        retreats = loaded and (travel - was) * trace.direction < 0
        expected = self._on_last_bolt or retreats
        moved = self._handling.is_move(now, now - before, travel - was, expected)
        if moved and not self._handling.is_slowing:
            self._before_move = None if self._on_last_bolt else trace
        return moved

    def _trace_from(self, travel: float) -> TravelTrace:
        """Returns the trace to follow now that the indicator has been put down at this reading."""

        def is_at(earlier: float) -> bool:
            return abs(travel - earlier) <= 2 * STEADY_TRAVEL

        kept = self._traces.get(self._position)
        if kept is not None and is_at(kept.latest):
            kept.scale = self._scale
            return self._follow(kept)
        if self._left_at is not None and is_at(self._left_at[0]):
            self._trace = TravelTrace(self._scale, travel, self._left_at[1])
            self._on_last_bolt = True
            return self._trace
        return self._follow(TravelTrace(self._scale, travel, self._known_load))

    def _follow(self, trace: TravelTrace) -> TravelTrace:
        self._trace, self._on_last_bolt = trace, False
        # One that knows no snug point must not take the place of one that does.
        if trace.loaded is None:
            self._traces.pop(self._position, None)
            self._traces[self._position] = trace
        if len(self._traces) > _MOST_TRACES:
            del self._traces[next(iter(self._traces))]
        return trace
