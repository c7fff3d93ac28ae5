"""Lines that a gauge sends in one burst, which together are one record of a reading."""

from collections.abc import Iterator
from dataclasses import replace

from boltwright.drivers.samples import Notice, Sample, Value


class RecordJoiner:
    """Lets the other lines of a record speak for its value: a fault, or the number of its bolt.

    A value from a send key is saved at once, so it `waits` until its record has ended. One from
    a stream does not, because an alarm may hang on it.
    """

    def __init__(self, waits: bool) -> None:
        self._waits = waits
        self._waiting: Value | None = None
        self._fault: Notice | None = None
        self._bolt: int | None = None

    def name_bolt(self, bolt: int) -> None:
        if self._waiting is not None and self._waiting.bolt is None:
            self._waiting = replace(self._waiting, bolt=bolt)
        else:
            self._bolt = bolt

    def add(self, sample: Sample) -> Iterator[Sample]:
        """Yields the samples that are settled by this one."""
        if not isinstance(sample, Value):
            if isinstance(sample, Notice):
                self._waiting, self._fault = None, sample
            yield sample
            return
        if self._waiting is not None:
            yield self._waiting
        fault, self._waiting, self._fault = self._fault, None, None
        value = sample if sample.bolt is not None else replace(sample, bolt=self._bolt)
        if self._waits:
            self._bolt = None
        if fault is not None:
            yield fault
        elif self._waits:
            self._waiting = value
        else:
            yield value

    def end(self) -> Iterator[Sample]:
        """Yields any value that was waiting, now that the gauge has paused."""
        waiting, self._waiting, self._fault = self._waiting, None, None
        if self._waits:
            self._bolt = None
        if waiting is not None:
            yield waiting
