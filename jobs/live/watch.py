"""Watching the bolt in hand: its live values, its limits, and the alarm."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from boltwright.core.observation import Observation
from boltwright.core.plans.band import Cue
from boltwright.core.records import Group, Source, Stage
from boltwright.drivers.samples import Sample, Torque
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live.limits import LimitMonitor, LiveResult
from boltwright.jobs.methods.live_source import LiveSource, LiveValue
from boltwright.jobs.methods.registry import guide_of
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace


class Watch:
    """Holds the live source and the limits, which instrument threads and the screen share.

    Its lock never covers the disk or the terminal, so an alarm never waits for either.
    """

    def __init__(self, instruments: ConnectedInstruments, monitor: LimitMonitor) -> None:
        self._instruments, self._monitor = instruments, monitor
        self._lock = threading.RLock()
        self._live_source = guide_of(monitor.plan).live_source(instruments, monitor.plan)
        self.wrench_source = Source.MEASURED
        # It rises with each sign that the nut is being turned: a wrench's pull, or an alarm.
        self._turns = 0
        # The stage in which a temperature was last typed.
        self.temperature_stage: Stage | None = None

    @contextmanager
    def held(self) -> Iterator[tuple[LiveSource[Any], LimitMonitor]]:
        """Gives the live source and the monitor. Nothing done with them may wait for I/O."""
        with self._lock:
            yield self._live_source, self._monitor

    def turn_to(self, monitor: LimitMonitor, workspace: Workspace, group: Group) -> None:
        """Watches another bolt, or the same one afresh."""
        plan, status, live_source = monitor.plan, monitor.status, self._live_source
        # These two steps are outside the lock, as they may load a library or use the disk.
        if plan.method != self._monitor.plan.method:
            live_source = guide_of(plan).live_source(self._instruments, plan)
        past = live_source.recall(workspace, group, status, monitor.stage)
        with self._lock:
            before, self._monitor, self._live_source = self._monitor, monitor, live_source
            live_source.restart(plan, status.position, past)
            if (status.position, monitor.stage) == (before.status.position, before.stage):
                monitor.reached = before.reached
            else:
                self._instruments.alarm.clear()

    def save_notes(self) -> None:
        with self._lock:
            save = self._live_source.notes()
        save()

    def hold_temperature(self, celsius: float | None, stage: Stage) -> None:
        with self._lock:
            self.temperature_stage = stage
            self._live_source.hold_temperature(celsius)

    def with_wrench(self, capture: Capture) -> Capture:
        """Returns the capture with the wrench's pulls on this bolt, unless it has its own."""
        with self._lock:
            monitor = self._monitor
            if monitor.stage is Stage.REFERENCE or monitor.wrench is None:
                return capture
            if capture.torque is not None or capture.angle is not None:
                return capture
            return replace(
                capture,
                torque=monitor.pulled_torque,
                angle=monitor.angle,
                remarks=monitor.pull_remark,
            )

    def until_turned(self) -> Callable[[], bool]:
        """Returns a test that holds until the nut shows a sign of being turned."""
        turns = self._turns
        return lambda: self._turns == turns

    def now(self) -> LiveValue:
        with self._lock:
            return self._live_source.now()

    def live(self) -> LiveResult:
        with self._lock:
            now = self._live_source.now()
            if now.capture is not None and now.signal is not Signal.NOT_MOVED:
                return self._monitor.assess(now.signal, now.capture.observation)
            return LiveResult(now.signal, cue=now.cue, problem=now.problem)

    def still_shows(self, seen: Observation) -> bool:
        with self._lock:
            return self._live_source.still_shows(seen)

    def take(self, instrument: Instrument, sample: Sample) -> Capture | None:
        """Checks the limits. Returns the reading if a gauge's send key asks for it to be saved."""
        with self._lock:
            live_source, monitor = self._live_source, self._monitor
            continuous = instrument.driver.continuous
            if isinstance(sample, Torque):
                monitor.add_torque(sample, polled=continuous)
                self.wrench_source = self._instruments.source(instrument)
                if sample.final:
                    self._turns += 1
            capture = live_source.add(instrument, sample)
            if monitor.aim.by_torque:
                return None
            if capture is None:
                most = live_source.most_load
                reached = None if most is None else monitor.check_limits(most)
            else:
                reached = monitor.add_value(capture.observation, continuous)
            # A value that was sent by a key is the end of a pull, too late for a STOP.
            if reached is Cue.OVER or (reached is Cue.STOP and continuous):
                self._raise_alarm(reached, measured=capture is not None)
            elif monitor.reached is not Cue.OVER:
                self._instruments.alarm.clear()
            return None if continuous else capture

    def _raise_alarm(self, cue: Cue, measured: bool) -> None:
        self._turns += 1
        words = ""
        if cue is Cue.OVER:
            self._instruments.lock_tool(True)
            verb = "is" if measured else "may be"
            bolt = f"bolt {self._monitor.status.name}"
            if self._live_source.on_another_bolt:
                bolt = "the bolt before"
            words = f"OVER: {bolt} {verb} too tight. Stop turning."
        self._instruments.alarm.ring(words)
