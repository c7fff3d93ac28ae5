"""Watching the bolt in hand: its live values, its limits, and the alarm."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from boltwright.core.plans.band import Cue
from boltwright.core.records import Observation, Source
from boltwright.drivers.samples import Sample, Torque
from boltwright.jobs.instruments.connected import Station
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live.limits import Live, Monitor
from boltwright.jobs.methods.live_source import Context, Current, Feed, Signal
from boltwright.jobs.methods.registry import feed_for
from boltwright.jobs.recording import Capture


class Watch:
    """Instrument threads and the screen share it under one lock.

    That lock never covers the disk or the terminal, so an alarm never waits for either.
    """

    def __init__(self, station: Station, monitor: Monitor) -> None:
        self._station, self._monitor = station, monitor
        self._lock = threading.RLock()
        self._feed = feed_for(station, monitor.plan)
        self.wrench_source = Source.MEASURED
        # It rises with each sign that the nut is being turned: a wrench's pull, or an alarm.
        self.turns = 0

    @contextmanager
    def held(self) -> Iterator[tuple[Feed, Monitor]]:
        """Gives the feed and the monitor. Nothing that is done with them may wait for I/O."""
        with self._lock:
            yield self._feed, self._monitor

    def turn_to(self, monitor: Monitor, context: Context) -> None:
        plan = monitor.plan
        same_method = plan.method is self._monitor.plan.method
        # Made outside the lock, as it may load a library.
        feed = self._feed if same_method else feed_for(self._station, plan)
        with self._lock:
            before, self._monitor, self._feed = self._monitor, monitor, feed
            feed.restart(plan, monitor.status.position, context)
            if (monitor.status.position, monitor.stage) == (before.status.position, before.stage):
                monitor.reached = before.reached
            else:
                self._station.alarm.clear()

    def now(self) -> Current:
        with self._lock:
            return self._feed.now()

    def live(self) -> Live:
        with self._lock:
            now = self._feed.now()
            if now.capture is not None and now.signal is not Signal.NOT_MOVED:
                return self._monitor.assess(now.signal, now.capture.observation)
            return Live(now.signal, cue=now.cue, problem=now.problem)

    def still_shows(self, seen: Observation) -> bool:
        with self._lock:
            return self._feed.still_shows(seen)

    def take(self, instrument: Instrument, sample: Sample) -> Capture | None:
        """Checks the limits. Returns the reading if a gauge's send key asks for it to be saved."""
        with self._lock:
            feed, monitor, continuous = self._feed, self._monitor, instrument.driver.continuous
            if isinstance(sample, Torque):
                monitor.add_torque(sample, polled=continuous)
                self.wrench_source = self._station.source(instrument)
                if sample.final:
                    self.turns += 1
            capture = feed.add(instrument, sample)
            if monitor.task.by_torque:
                return None
            if capture is None:
                most = feed.most_load
                reached = None if most is None else monitor.check_limits(most)
            else:
                reached = monitor.add_value(capture.observation, continuous)
            # A value that was sent by a key is the end of a pull, too late for a STOP.
            if reached is Cue.OVER or (reached is Cue.STOP and continuous):
                self._raise_alarm(reached, measured=capture is not None)
            elif monitor.reached is not Cue.OVER:
                self._station.alarm.clear()
            return None if continuous else capture

    def _raise_alarm(self, cue: Cue, measured: bool) -> None:
        self.turns += 1
        words = ""
        if cue is Cue.OVER:
            self._station.lock_tool(True)
            verb = "is" if measured else "may be"
            bolt = f"bolt {self._monitor.status.name}"
            if self._feed.on_another_bolt:
                bolt = "the bolt before"
            words = f"OVER: {bolt} {verb} too tight. Stop turning."
        self._station.alarm.ring(words)
