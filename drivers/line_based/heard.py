"""The lines that a gauge has sent while it is being taught, and what their order shows."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from boltwright.drivers.line_based.profiled import LONGEST_READING
from boltwright.drivers.line_based.shapes import Meanings, Shape, shape_of

_RECENT_LINES = 60
_MOST_EXAMPLES = 40


class HeardLine(NamedTuple):
    shape: Shape
    at: float


class HeardLines:
    """Keeps the newest lines, and an example of each kind so that a rare one is not forgotten.

    One thread adds lines while another reads, so each sequence is replaced whole.
    """

    def __init__(self) -> None:
        self.recent: tuple[HeardLine, ...] = ()
        self._examples: dict[str, Shape] = {}

    def add(self, line: str, at: float) -> None:
        if not line or len(line) > LONGEST_READING:
            return
        shape = shape_of(line)
        kind = shape.exact(Meanings(shape.likely_value, fixed=_small_counts(shape)))
        # The only number of a line may be no reading, but a state or a signal's strength.
        kind += " ".join(shape.numbers[at].text for at in sorted(shape.states | shape.zeros))
        if kind not in self._examples and len(self._examples) < _MOST_EXAMPLES:
            self._examples = {**self._examples, kind: shape}
        self.recent = (*self.recent[1 - _RECENT_LINES :], HeardLine(shape, at))

    @property
    def shapes(self) -> list[Shape]:
        """Returns the examples, oldest first, and then the newest lines."""
        return [*self._examples.values(), *(line.shape for line in self.recent)]

    def candidates(self) -> list[Shape]:
        """Returns one line of each kind that could hold the reading."""
        kinds: dict[str, Shape] = {}
        for shape in self._examples.values():
            if shape.numbers:
                meanings = Meanings(shape.likely_value, fixed=self.likely_fixed(shape))
                kinds.setdefault(shape.exact(meanings), shape)
        # The first to arrive is most likely one with a good signal.
        return list(kinds.values())

    def matching(self, pattern: str) -> list[HeardLine]:
        fits = re.compile(pattern).fullmatch
        return [line for line in self.recent if fits(line.shape.line)]

    def likely_fixed(self, shape: Shape) -> frozenset[int]:
        """Returns the numbers that may be a channel or a state: small ones that do not count up."""
        alike = [line.shape.numbers for line in self.matching(shape.exact(Meanings()))]
        alike = [numbers for numbers in alike if len(numbers) == len(shape.numbers)]
        return frozenset(
            index
            for index in _small_counts(shape)
            if not _counts_up([numbers[index].figure for numbers in alike])
        )

    def take_turns(self, one: str, other: str) -> bool:
        """Returns whether a line of the other pattern came between each two of the first."""
        is_one, is_other = re.compile(one).fullmatch, re.compile(other).fullmatch
        lines = [line.shape.line for line in self.recent]
        places = [at for at, line in enumerate(lines) if is_one(line)]
        gaps = [lines[first + 1 : second] for first, second in pairwise(places)]
        return len(gaps) > 1 and all(any(map(is_other, gap)) for gap in gaps)


def _small_counts(shape: Shape) -> frozenset[int]:
    return frozenset(
        index
        for index, number in enumerate(shape.numbers)
        if number.may_be_a_state and abs(number.figure) < 10
    )


def _counts_up(figures: Sequence[float]) -> bool:
    return len(figures) > 2 and all(first < second for first, second in pairwise(figures))
