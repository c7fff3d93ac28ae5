"""Storing a reading's waveform, and timing one stored waveform against another."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import islice

import numpy as np

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan, Timing
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, Trace
from boltwright.core.observation import EchoFacts, Observation
from boltwright.core.records import Reading
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.db.queries.traces import StoredTrace
from boltwright.db.store import Store

# Only this many of the nearest lengths are tried when asking whose a waveform is.
_CANDIDATES = 24
_CLEARLY_ALIKE = 0.85


def gate_for(bolt: Bolt, delay_path: float) -> Gate:
    return Gate(2 * bolt.length / bolt.constants.velocity, delay_path)


def echo_facts(timing: Timing, delay_path: float, against: str = "") -> EchoFacts:
    uncertainty, foreign = float(timing.uncertainty), timing.looks_foreign
    return EchoFacts(timing.echoes, uncertainty, timing.decibels, delay_path, against, foreign)


class Waveforms:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.scan = lru_cache(maxsize=64)(self._scan)
        self.retime = lru_cache(maxsize=4096)(self._retime)

    def save(self, reading_id: str, trace: Trace, gate: Gate) -> None:
        figures = {
            "step": trace.step,
            "start": trace.start,
            "gate_round_trip": gate.round_trip,
            "gate_delay": gate.delay,
        }
        columns = {"amplitude": trace.samples.astype("<f4").tobytes()}
        self._store.traces.add(reading_id, StoredTrace(figures, columns))

    def load(self, reading_id: str) -> tuple[Trace, Gate]:
        """Returns a waveform with its own gate, so a change of setup cannot move its echo."""
        stored = self._store.traces.of(reading_id)
        samples, figures = np.frombuffer(stored.columns["amplitude"], "<f4"), stored.figures
        gate = Gate(figures["gate_round_trip"], figures["gate_delay"])
        return Trace(samples.astype(float), figures["step"], figures["start"]), gate

    def likelier_owner(
        self, trace: Trace, own: BoltStatus, nearest: Iterable[BoltStatus]
    ) -> int | None:
        """Returns any bolt whose reference this waveform resembles clearly more than its own."""

        def resemblance(status: BoltStatus) -> float:
            if status.reference is None or status.reference.observation.echo is None:
                return 0.0
            try:
                return self.scan(status.reference.id).change(trace).resemblance or 0.0
            except EchoError:
                return 0.0

        alike = resemblance(own)
        if alike > 0.92:
            return None
        found = {other.position: resemblance(other) for other in islice(nearest, _CANDIDATES)}
        best = max(found, key=found.__getitem__, default=None)
        # With no reference of its own to fall short of, only a near-perfect match counts.
        needed = max(alike + 0.08, _CLEARLY_ALIKE) if own.reference else 0.95
        return best if best is not None and found[best] >= needed else None

    def _scan(self, reading_id: str) -> Scan:
        return Scan(*self.load(reading_id))

    def _retime(self, reading: Reading, reference: Reading) -> Observation:
        trace, gate = self.load(reading.id)
        timing = self.scan(reference.id).change(trace)
        value = reference.observation.value + float(timing.time)
        echo = echo_facts(timing, gate.delay, reference.id)
        return replace(reading.observation, value=value, echo=echo)
