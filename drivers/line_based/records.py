"""Lines that a gauge sends in one burst, which together are one record of a reading."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from boltwright.drivers.samples import Notice, Sample, Value


class RecordFacts(NamedTuple):
    """Holds what a record says of its value on other lines."""

    bolt: int | None = None
    temperature: float | None = None


class RecordJoiner:
    """Lets the other lines of a record speak for its value: a fault, a bolt or a temperature.

    A value from a send key is saved at once, so it `waits` until its record has ended. One from
    a stream does not, because an alarm may hang on it. It takes the last facts that were sent.
    """

    def __init__(self, waits: bool) -> None:
        self._waits = waits
        self._waiting: Value | None = None
        self._fault: Notice | None = None
        self._facts = RecordFacts()

    def note(self, facts: RecordFacts) -> None:
        """Gives the facts to a value that waits and lacks them, or else keeps them for the next."""
        if self._waiting is not None and (known := _with(self._waiting, facts)) != self._waiting:
            self._waiting = known
        else:
            given = {name: value for name, value in facts._asdict().items() if value is not None}
            self._facts = self._facts._replace(**given)

    def add(self, sample: Sample) -> Iterator[Sample]:
        """Yields the samples that are settled by this one."""
        if not isinstance(sample, Value):
            if isinstance(sample, Notice):
                sample = replace(sample, spoils_press=self._waits)
                self._waiting, self._fault = None, sample
            yield sample
            return
        value, fault = _with(sample, self._facts), self._fault
        yield from self.end()
        if fault is not None:
            yield fault
        elif self._waits:
            self._waiting = value
        else:
            yield value

    def end(self) -> Iterator[Sample]:
        """Ends the record, and yields its value if that was waiting."""
        waiting, self._waiting, self._fault = self._waiting, None, None
        if self._waits:
            self._facts = RecordFacts()
        if waiting is not None:
            yield waiting


def _with(value: Value, facts: RecordFacts) -> Value:
    bolt = facts.bolt if value.bolt is None else value.bolt
    celsius = facts.temperature if value.temperature is None else value.temperature
    return replace(value, bolt=bolt, temperature=celsius)
