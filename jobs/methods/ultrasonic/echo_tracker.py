"""Turning a gauge's stream of waveforms into round trips."""

from dataclasses import dataclass

from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan, Timing
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, Trace
from boltwright.core.observation import EchoFacts
from boltwright.jobs.waveforms import echo_facts


@dataclass(frozen=True, slots=True)
class Anchor:
    """An anchor is a waveform that others are timed against, with its round trip."""

    scan: Scan
    round_trip: float
    reading_id: str = ""


@dataclass(frozen=True, slots=True)
class Scope:
    """Holds the latest waveform and what was made of it, for the A-scan screen."""

    trace: Trace
    gate: Gate
    anchor: Anchor | None
    timing: Timing | None = None
    refusal: str = ""


class EchoTracker:
    def __init__(self, gate: Gate, reference: Anchor | None) -> None:
        self.gate, self._reference = gate, reference
        # With no reference, the first good waveform stands in. A change from it is far steadier
        # than a fresh round trip each time, where the two echoes are unlike.
        self._stand_in: Anchor | None = None
        self.scope: Scope | None = None

    def time(self, trace: Trace) -> tuple[float, EchoFacts]:
        """Returns the round trip and how it was found. Raises EchoError with cause and remedy."""
        try:
            anchor, timing = self._compare(trace)
        except EchoError as refusal:
            self.scope = Scope(trace, self.gate, self._reference, refusal=str(refusal))
            raise
        self.scope = Scope(trace, self.gate, anchor, timing)
        facts = echo_facts(timing, self.gate.delay, anchor.reading_id)
        return anchor.round_trip + float(timing.time), facts

    def _compare(self, trace: Trace) -> tuple[Anchor, Timing]:
        if self._reference is not None:
            return self._reference, self._reference.scan.change(trace)
        if self._stand_in is not None:
            try:
                timing = self._stand_in.scan.change(trace)
                if not timing.looks_foreign:
                    return self._stand_in, timing
            except EchoError:
                pass  # it has been moved to another bolt, or lifted
        self._stand_in = None
        scan = Scan(trace, self.gate)
        self._stand_in = Anchor(scan, float(scan.round_trip().time))
        return self._stand_in, scan.change(trace)
