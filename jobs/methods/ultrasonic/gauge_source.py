"""An ultrasonic gauge's stream of values or waveforms."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.registry import method_of
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Source, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.sheet import TraceFile
from boltwright.drivers.samples import Curve, Notice, Sample, Torque, Value, Waveform
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods.live_source import LiveSource, LiveValue
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

if TYPE_CHECKING:
    from boltwright.core.methods.ultrasonic.echo.trace import Trace
    from boltwright.jobs.methods.ultrasonic.echo_tracker import Anchor, EchoTracker, Scope

# Steady means within this share of the target load, or within the timing noise if that is more.
_STEADY_SHARE = 0.005
_STEADY_SECONDS = 2e-9
# Two bolts can read the same, but nobody goes from one to the next in less time than this.
_LEAST_SECONDS_A_BOLT = 5.0
_SECOND_PRESS = (
    "The value is the same as the last bolt's. The send key may have been pressed twice."
)


class _OpenedScan(NamedTuple):
    value: LiveValue
    scope: "Scope | None"


class GaugeSource(LiveSource["Anchor"]):
    def __init__(self, instruments: ConnectedInstruments, plan: Plan) -> None:
        super().__init__(instruments, plan)
        # What was captured last and its value, until the signal shows the transducer has moved.
        self._parked: tuple[int, float] | None = None
        self._arrived = self._parked_at = 0.0

    def restart(self, plan: Plan, position: int, past: "Anchor | None") -> None:
        self._plan, self._position, self._reference = plan, position, past
        self._run: deque[tuple[float, float]] = deque(maxlen=2000)
        self._latest: Capture | None = None
        self._tracker: EchoTracker | None = None
        self._refusal = ""
        self._broken = False
        # A scan from a file is shown in the gauge's place, until the bolt in hand changes. The
        # gauge is still read meanwhile, as the alarms hang on it.
        self._opened: _OpenedScan | None = None

    @property
    def picture(self) -> "Scope | None":
        source = self._opened or self._tracker
        return source.scope if source else None

    def recall(
        self, workspace: Workspace, group: Group, status: BoltStatus, stage: Stage
    ) -> "Anchor | None":
        reference = status.reference
        if stage is Stage.REFERENCE or reference is None or not reference.observation.echo:
            return None
        from boltwright.jobs.methods.ultrasonic.echo_tracker import Anchor

        scan = workspace.waveforms.scan(reference.id)
        return Anchor(scan, reference.observation.value, reference.id)

    def past_from(self, capture: Capture) -> "Anchor | None":
        if capture.waveform is None:
            return None
        from boltwright.core.methods.ultrasonic.echo.timing import Scan
        from boltwright.jobs.methods.ultrasonic.echo_tracker import Anchor

        return Anchor(Scan(*capture.waveform), capture.observation.value)

    @property
    def transducer(self) -> str:
        return self._instruments.transducer

    def add(self, instrument: Instrument, sample: Sample) -> Capture | None:
        if instrument.role is not Role.GAUGE or isinstance(sample, Torque | Curve):
            return None
        if isinstance(sample, Notice):
            self._interrupt(lifted=bool(sample.raw) and not sample.garbled)
            return None
        stale = self._is_stale(instrument)
        self._arrived, self._refusal = self._clock(), ""
        try:
            capture = self._capture(instrument, sample)
        except UnusableReadingError as refusal:
            self._interrupt(lifted=True)
            scope = self._tracker.scope if self._tracker else None
            too_short = scope is not None and scope.gate.round_trip > scope.trace.end
            self._refusal = f"{refusal} {instrument.driver.note}" if too_short else str(refusal)
            return None
        seen = capture.observation
        if stale or (self._latest and self._latest.observation.quantity is not seen.quantity):
            self._run.clear()
        if self._parked and abs(seen.value - self._parked[1]) > 2 * self.allowed_spread(seen):
            self._parked = None
        if not instrument.driver.continuous and self._is_second_press(capture):
            capture = replace(capture, doubt=capture.doubt or _SECOND_PRESS)
        self._latest, self._broken = capture, False
        self._run.append((self._arrived, seen.value))
        return None if self.on_another_bolt and instrument.driver.continuous else capture

    def park(self, seen: Observation) -> None:
        # While a file was saved, the transducer may have been on this bolt all the same.
        on_gauge = self._latest.observation if self._opened and self._latest else seen
        self._parked = self._position, on_gauge.value
        self._opened, self._parked_at = None, self._clock()

    @property
    def trace_file(self) -> TraceFile:
        from boltwright.drivers.files.scopes.scans import SCAN_FILE

        return SCAN_FILE

    def read_file(self, path: Path, choices: Choices) -> Callable[[], None]:
        from boltwright.drivers.files.scopes.scans import read_scan

        if Quantity.ROUND_TRIP not in method_of(self._plan).quantities:
            raise InputError("One A-scan does not give the times of two waves.", "file")
        return partial(self._open, read_scan(path, choices), path.name)

    def _open(self, trace: "Trace", name: str) -> None:
        tracker = self._new_tracker()
        try:
            capture = self._timed(tracker, trace, None, Source.IMPORTED, name)
            value = LiveValue(Signal.RECORDED, capture)
        except UnusableReadingError as refusal:
            value = LiveValue(Signal.REFUSED, problem=str(refusal))
        self._opened = _OpenedScan(value, tracker.scope)

    def now(self) -> LiveValue:
        if self._opened is not None:
            return self._with_held_temperature(self._opened.value)
        gauge = self._instruments.by_role.get(Role.GAUGE)
        if gauge is None:
            return LiveValue(Signal.NO_GAUGE, problem=self._instruments.problem(Role.GAUGE))
        if not gauge.driver.continuous:
            return LiveValue(Signal.ON_KEY, problem=self._refusal or gauge.problem)
        if self._refusal and not gauge.problem and not gauge.is_stale(self._arrived):
            return LiveValue(Signal.REFUSED, problem=self._refusal)
        if self._latest is None or self._is_stale(gauge):
            signal = Signal.STALE if self._latest else Signal.NO_VALUE
            problem = gauge.problem or "No value is arriving from the gauge."
            return LiveValue(signal, problem=problem)
        now = self._settled(self._latest, self._run)
        return replace(now, signal=Signal.NOT_MOVED) if self.on_another_bolt else now

    def _with_held_temperature(self, opened: LiveValue) -> LiveValue:
        if opened.capture is None:
            return opened
        seen = replace(opened.capture.observation, temperature=self.held_temperature)
        return replace(opened, capture=replace(opened.capture, observation=seen))

    @property
    def on_another_bolt(self) -> bool:
        """Returns whether the value is still the last bolt's, which would pass for a load here."""
        return self._parked is not None and self._parked[0] != self._position

    def _capture(self, gauge: Instrument, sample: Value | Waveform) -> Capture:
        source = self._instruments.source(gauge)
        probed = self._instruments.fresh_value(Role.THERMOMETER)
        temperature = sample.temperature if probed is None else probed
        if isinstance(sample, Value):
            seen = self.observe(sample.quantity, sample.value, temperature, sample.shear)
            return Capture(
                seen, source, sample.raw, gauge.label, named_bolt=sample.bolt, doubt=sample.doubt
            )
        self._tracker = self._tracker or self._new_tracker()
        return self._timed(self._tracker, sample.trace, temperature, source, gauge.label)

    def _new_tracker(self) -> "EchoTracker":
        # Imported here, so that a crew with no waveform gauge never waits for numpy.
        from boltwright.jobs.methods.ultrasonic.echo_tracker import EchoTracker
        from boltwright.jobs.waveforms import gate_for

        return EchoTracker(gate_for(self._plan.bolt, self._instruments.delay_path), self._reference)

    def _timed(
        self,
        tracker: "EchoTracker",
        trace: "Trace",
        celsius: float | None,
        source: Source,
        name: str,
    ) -> Capture:
        round_trip, facts = tracker.time(trace)
        seen = replace(self.observe(Quantity.ROUND_TRIP, round_trip, celsius, None), echo=facts)
        return Capture(seen, source, b"", name, waveform=(trace, tracker.gate))

    def _is_second_press(self, capture: Capture) -> bool:
        """Returns whether a value from a send key is the last bolt's once more."""
        if self._parked is None or not self.on_another_bolt or capture.named_bolt is not None:
            return False
        is_soon = self._arrived - self._parked_at < _LEAST_SECONDS_A_BOLT
        return is_soon and capture.observation.value == self._parked[1]

    def _interrupt(self, lifted: bool) -> None:
        self._broken = True
        self._run.clear()
        if lifted:
            self._parked = None

    def _is_stale(self, gauge: Instrument) -> bool:
        return self._broken or gauge.is_stale(self._arrived)

    def allowed_spread(self, seen: Observation) -> float:
        bolt = self._plan.bolt
        noise = max(_STEADY_SECONDS, 5 * seen.echo.uncertainty if seen.echo else 0.0)
        least = noise * time_to_load.load_per_unit(Quantity.ROUND_TRIP, bolt)
        load = max(_STEADY_SHARE * self._plan.band.target, least)
        return load / time_to_load.load_per_unit(seen.quantity, bolt)
