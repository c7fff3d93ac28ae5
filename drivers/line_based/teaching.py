"""Making a profile from the lines that were heard, and what the user says they mean."""

import re
import statistics
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from boltwright.core.text import quoted
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.line_based.heard import HeardLine, HeardLines
from boltwright.drivers.line_based.profile import Profile
from boltwright.drivers.line_based.shapes import Meanings, Shape

_MOST_OTHER_LINES = 12
_MOST_CHANNELS = 4
# Nobody presses a send key twice in this time.
_ONE_PRESS_SECONDS = 0.1
# The lines of one record follow each other sooner than this, unless the gauge is seen to be slow.
_RECORD_SECONDS = 0.15
_LONGEST_PAUSE_IN_A_RECORD = 0.9
_SAYS_NO_SIGNAL = re.compile(
    r"(?i)\b(no ?(echo|sig|signal|coupling)|lost|loss|los|err|error|hold|held|frozen)\b|-[.,]-"
)
_NO_SIGNAL = "The gauge has no signal. Seat the transducer on the bolt, with couplant."


class LineUse(StrEnum):
    ASK = "ask before saving"
    READING = "a good reading"
    NO_SIGNAL = "no signal"
    BOLT = "the bolt's number"
    TEMPERATURE = "the temperature"
    PASS = "pass over it"


class OtherLine(NamedTuple):
    """Holds a kind of line that is not the one that was picked."""

    example: str
    pattern: str
    uses: Sequence[LineUse]
    use: LineUse


class Lesson:
    """Sorts the lines that were heard around the one that the user picked.

    `uses` holds what the user has said of other lines, by their patterns.
    """

    def __init__(
        self, heard: HeardLines, picked: Shape, meanings: Meanings, uses: Mapping[str, str]
    ) -> None:
        self._heard, self._picked, self._meanings = heard, picked, meanings
        self._exact = re.compile(picked.exact(meanings))
        self._loose = re.compile(self._finder(picked))
        self._shapes: dict[str, Shape] = {}
        for shape in heard.shapes:
            if len(self._shapes) < _MOST_OTHER_LINES and not self._is_sorted(shape):
                self._shapes[self._pattern_of(shape)] = shape
        self.others = list(self._other_lines(uses))

    def profile(self, name: str, quantity: Quantity, unit: str, temperature_unit: str) -> Profile:
        """Returns a profile that reads these lines. How they are fetched is left to be added."""
        return Profile(
            name,
            quantity,
            list(dict.fromkeys(map(self._finder, self._good))),
            note=f"It was taught from the line {quoted(self._picked.line)}.",
            unit=unit,
            temperature_unit=self._temperature_unit(temperature_unit),
            ignore="|".join(self._used_as(LineUse.PASS)),
            errors=dict.fromkeys(self._used_as(LineUse.NO_SIGNAL), _NO_SIGNAL),
            usual=self._usual,
            record_patterns=list(self._record_patterns()),
            record_seconds=_RECORD_SECONDS,
        )

    @property
    def _good(self) -> list[Shape]:
        return [self._picked, *(self._shapes[one] for one in self._used_as(LineUse.READING))]

    @property
    def _usual(self) -> list[str]:
        return [shape.exact(self._meanings) for shape in self._good]

    @property
    def readings(self) -> list[HeardLine]:
        """Returns those of the newest lines that are good readings."""
        return self._heard.matching("|".join(self._usual))

    @property
    def interval(self) -> float | None:
        """Returns the usual seconds between readings, or None until there are three."""
        pauses = [second.at - first.at for first, second in pairwise(self.readings)]
        return statistics.median(pauses) if len(pauses) > 1 else None

    def record_seconds(self, on_key: bool) -> float:
        """Returns the pause that ends a record. A gauge on its key shows its own, as it is idle."""
        readings = self.readings
        pauses = [
            second.at - first.at
            for first, second in pairwise(self._heard.recent if on_key else ())
            if not (first in readings and second in readings)
        ]
        inside = [pause for pause in pauses if pause < _LONGEST_PAUSE_IN_A_RECORD]
        return round(max(_RECORD_SECONDS, 2 * max(inside, default=0.0)), 2)

    def mixes_channels(self, on_key: bool) -> bool:
        """Returns whether the readings are those of several channels, which look the same."""
        index, count = self._meanings.value or 0, len(self._picked.numbers)
        lines = [line for line in self.readings if len(line.shape.numbers) == count]
        figures = [line.shape.numbers[index].figure for line in lines]
        if on_key and len(lines) > 1 and lines[-1].at - lines[-2].at < _ONE_PRESS_SECONDS:
            return True
        last_digit = 10.0 ** -self._picked.numbers[index].decimals
        periods = range(2, _MOST_CHANNELS + 1)
        return any(_repeats(figures, period, last_digit) for period in periods)

    def _used_as(self, use: LineUse) -> list[str]:
        return [other.pattern for other in self.others if other.use is use]

    def _record_patterns(self) -> Iterator[str]:
        for shape in map(self._shapes.__getitem__, self._used_as(LineUse.BOLT)):
            yield shape.loose(Meanings(bolt=_bolt_index(shape)))
        for shape in self._temperature_lines:
            yield shape.loose(Meanings(temperature=_temperature_index(shape)))

    @property
    def _temperature_lines(self) -> list[Shape]:
        # A profile has one unit of temperature, so it can have only one such line.
        return [self._shapes[pattern] for pattern in self._used_as(LineUse.TEMPERATURE)[:1]]

    def _temperature_unit(self, chosen: str) -> str:
        if self._meanings.temperature is not None:
            return chosen
        units = (unit for shape in self._temperature_lines for unit in shape.units)
        return next((one.symbol for one in units if one.dimension is Dimension.TEMPERATURE), "")

    def _is_sorted(self, shape: Shape) -> bool:
        patterns = (self._exact.pattern, *self._shapes)
        return any(re.fullmatch(pattern, shape.line) for pattern in patterns)

    def _looks_alike(self, shape: Shape) -> bool:
        return self._loose.fullmatch(shape.line) is not None and self._has_the_numbers(shape)

    def _has_the_numbers(self, shape: Shape) -> bool:
        return len(shape.numbers) == len(self._picked.numbers)

    def _finder(self, shape: Shape) -> str:
        """Returns the pattern that finds a value in such a line, even one that is in doubt."""
        return shape.loose(self._meanings._replace(fixed=frozenset()))

    def _pattern_of(self, shape: Shape) -> str:
        if channel := self._other_channel(shape):
            return channel
        if self._looks_alike(shape):
            fixed = self._meanings.fixed | (shape.zeros - self._picked.zeros)
            return shape.exact(self._meanings._replace(fixed=fixed))
        # A zero tells two kinds of line apart only where both kinds have been heard.
        others = [one for one in self._heard.shapes if one.zeros != shape.zeros]
        pattern = shape.exact(Meanings(fixed=shape.states))
        if any(re.fullmatch(pattern, one.line) for one in others):
            pattern = shape.exact(Meanings(fixed=shape.states | shape.zeros))
        return re.escape(shape.line) if re.fullmatch(pattern, self._picked.line) else pattern

    def _other_channel(self, shape: Shape) -> str:
        """Returns a pattern for this line with any flags, if its numbers show another channel."""
        fixed = self._meanings.fixed if self._has_the_numbers(shape) else frozenset()
        own, picked = (one.loose(Meanings(fixed=fixed)) for one in (shape, self._picked))
        if re.fullmatch(own, self._picked.line):
            return ""
        selected = [[n.text for n in one.numbers if n.selects] for one in (shape, self._picked)]
        if selected[0] and selected[0] != selected[1]:
            first = shape.numbers[0]
            # An idle channel may send dashes or words in place of its figure.
            leads = first.selects and not self._picked.line.startswith(shape.line[: first.end])
            return rf"{re.escape(shape.line[: first.end])}(?!\d).*+" if leads else own
        # A number with no label may be a state, unless the two lines come in turn.
        in_turn = self._heard.take_turns(picked, own)
        return own if in_turn and self._looks_alike(shape) else ""

    def _other_lines(self, chosen: Mapping[str, str]) -> Iterator[OtherLine]:
        picked = self._picked
        for pattern, shape in self._shapes.items():
            is_channel, looks_alike = bool(self._other_channel(shape)), self._looks_alike(shape)
            in_turn = is_channel or self._heard.take_turns(self._exact.pattern, pattern)
            dimensions = [[unit.dimension for unit in one.units] for one in (shape, picked)]
            same_layout = self._has_the_numbers(shape) and dimensions[0] == dimensions[1]
            same_units = shape.units == picked.units
            if same_layout and not same_units and not in_turn:
                # The unit was changed. If it is changed again later, the crew must be told.
                continue
            uses = [LineUse.PASS, LineUse.NO_SIGNAL]
            if same_layout and same_units:
                uses.append(LineUse.READING)
            # A second channel comes in turn with the reading. A line with a flag takes its place.
            if looks_alike:
                uses.insert(len(uses) if in_turn else 0, LineUse.ASK)
            elif _bolt_index(shape) is not None and not is_channel:
                uses.append(LineUse.BOLT)
            has_temperature = _temperature_index(shape) is not None
            if has_temperature and self._meanings.temperature is None and not same_layout:
                uses.append(LineUse.TEMPERATURE)
            likely = uses[0]
            if LineUse.BOLT in uses and any(number.names_a_bolt for number in shape.numbers):
                likely = LineUse.BOLT
            # A line that comes with every reading cannot be a fault, whatever its words.
            elif not in_turn and not looks_alike and self._says_no_signal(shape):
                likely = LineUse.NO_SIGNAL
            use = next((one for one in uses if one == chosen.get(pattern)), likely)
            yield OtherLine(shape.line, pattern, uses, use)

    def _says_no_signal(self, shape: Shape) -> bool:
        if not shape.states:
            return bool(_SAYS_NO_SIGNAL.search(shape.line))
        # Of the states that a line gives, the first one heard is taken for the good one.
        same_line = re.compile(shape.loose(Meanings())).fullmatch
        first = next(one for one in self._heard.shapes if same_line(one.line) or one is shape)
        return first.line != shape.line


def _bolt_index(shape: Shape) -> int | None:
    """Returns the number of a line that is labelled as a bolt's, or else its only whole one."""
    counts = [at for at, number in enumerate(shape.numbers) if number.is_count]
    labelled = [at for at in counts if shape.numbers[at].names_a_bolt]
    return next(iter(labelled), counts[0] if len(counts) == 1 else None)


def _temperature_index(shape: Shape) -> int | None:
    units = enumerate(number.unit for number in shape.numbers)
    return next((at for at, one in units if one and one.dimension is Dimension.TEMPERATURE), None)


def _repeats(figures: Sequence[float], period: int, last_digit: float) -> bool:
    """Returns whether the last figures go round three times, in steps far beyond their noise."""
    last = figures[-3 * period :]
    if len(last) < 3 * period:
        return False
    drift = max(abs(last[at] - last[at - period]) for at in range(period, len(last)))
    step = min(abs(second - first) for first, second in pairwise(last))
    return step > 10 * max(drift, last_digit)
