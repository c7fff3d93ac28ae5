"""The stream of a gauge's values for the bolt in hand."""

import time
from collections import deque
from dataclasses import dataclass
from enum import StrEnum

from boltwright.core import steadiness
from boltwright.drivers.samples import Value

TRAIL_SECONDS = 20.0
_STALE_SECONDS = 1.5
_MOST_SAMPLES = 2000


class Signal(StrEnum):
    NO_GAUGE = "no gauge"
    ON_KEY = "sends on its key"
    TYPING = "not saved yet"
    NO_VALUE = "no value"
    STALE = "stale"
    NOT_MOVED = "still on the last bolt"
    SETTLING = "settling"
    STEADY = "steady"


@dataclass(frozen=True, slots=True)
class Current:
    value: Value
    signal: Signal
    scatter: float


class Feed:
    """Not thread-safe: the bench holds its lock around every call."""

    def __init__(self) -> None:
        self._run: deque[tuple[float, float]] = deque(maxlen=_MOST_SAMPLES)
        self._latest: Value | None = None
        self._arrived = 0.0
        self._broken = False
        self._patience = _STALE_SECONDS
        # The bolt last captured and its value, until the signal shows the transducer has moved.
        self._parked: tuple[int, float] | None = None

    def add(self, value: Value, allowed_spread: float, interval: float) -> None:
        if self._latest and (value.quantity is not self._latest.quantity or self._is_stale()):
            self._run.clear()
        if self._parked and abs(value.value - self._parked[1]) > 2 * allowed_spread:
            self._parked = None
        self._latest, self._arrived, self._broken = value, time.monotonic(), False
        self._patience = max(_STALE_SECONDS, 3 * interval)
        self._run.append((self._arrived, value.value))

    def interrupt(self, lifted: bool) -> None:
        """The gauge reported a fault, or its port was lost: the last value no longer stands."""
        self._broken = True
        self._run.clear()
        if lifted:
            self._parked = None

    def restart(self) -> None:
        """Another bolt was chosen, so steadiness has to be shown anew."""
        self._run.clear()
        self._latest = None

    def park(self, bolt: int) -> None:
        self._parked = (bolt, self._latest.value) if self._latest else None

    @property
    def parked_on(self) -> int | None:
        return self._parked[0] if self._parked else None

    def now(self, allowed_spread: float) -> Current | None:
        if self._latest is None:
            return None
        if self._is_stale():
            return Current(self._latest, Signal.STALE, 0.0)
        judged = steadiness.assess(self._run, allowed_spread)
        signal = Signal.STEADY if judged.steady else Signal.SETTLING
        return Current(self._latest, signal, judged.scatter)

    @property
    def latest(self) -> Value | None:
        return self._latest

    def _is_stale(self) -> bool:
        return self._broken or time.monotonic() - self._arrived > self._patience
