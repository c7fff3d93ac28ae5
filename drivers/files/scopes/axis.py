"""Which column of a scan holds its times, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from boltwright.core.errors import OpenQuestion, OpenQuestionsError
from boltwright.core.text import quoted
from boltwright.core.units.definitions import Dimension, Unit, unit
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.header import TableHeader, meaning_of
from boltwright.drivers.files.kind import Kind, Meanings
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.scopes.figures import FigureRun, figure_in
from boltwright.drivers.files.scopes.preamble import SURELY_SECONDS, StatedTimes, time_unit
from boltwright.drivers.files.titles import USUAL, Field, Meaning, Vocabulary, unit_text_in

_AMPLITUDE_TITLES = (
    *("amplitude", "amp", "ampl", "signal", "value", "voltage", "volt", "volts", "v", "y"),
    *(spelling.format(n) for n in "1234" for spelling in ("ch{}", "channel {}")),
    *(f"channel {letter}" for letter in "abcd"),
)
_TIME = Field("time", ("time", "t", "x-axis", "x"), Dimension.TIME)
_AMPLITUDE = Field("amplitude", _AMPLITUDE_TITLES, Dimension.NUMBER)
SCAN = Kind(
    Vocabulary((_TIME, _AMPLITUDE)),
    lambda keys: None if "amplitude" in keys else "the columns time (us) and amplitude",
)
_COUNTER = re.compile(r"(?i)index|samples?|sequence|points?|no?\.?|nr\.?|#")
_UNITS = [unit(symbol) for symbol in ("s", "ms", "us", "ns")]
# An instrument may save only every so many of its samples.
_MOST_THINNING = 200


@dataclass(frozen=True)
class ScanHeader(TableHeader):
    """A scan's columns are known by their figures, unless the user says otherwise."""

    found: Sequence[Meaning | None] = ()

    def meanings(self, kind: Kind, choices: Choices) -> Meanings:
        meanings = list(self.found)
        for at, title in enumerate(self.titles):
            if (chosen := self.chosen(at, choices)) is not None:
                meanings[at] = own = meaning_of(title, "", chosen, kind)
                usual = self.found[at]
                if own and usual and own.field is usual.field and not own.unit_text:
                    meanings[at] = own._replace(unit_text=usual.unit_text)
        return meanings


def scan_header(run: FigureRun, preamble: StatedTimes, choices: Choices, where: str) -> ScanHeader:
    """Returns what each column holds. Raises InputError where the file leaves that open."""
    written, units = run.heading()
    titles = [f"channel {text.strip()}" if text.strip().isdigit() else text for text in written]
    header = ScanHeader([Row(run.rows[0].line - 1, titles)], titles)
    _check_numbers(written, header, choices, where)
    found: Meanings = [None] * len(titles)
    for at in run.columns:
        named = SCAN.vocabulary.recognise(titles[at][:200])
        below = units[at] if at < len(units) else ""
        stated = _stated_unit(titles[at], below)
        step = run.step_of(at)
        is_titled_time = named is not None and named.field is _TIME
        # A slow signal can rise evenly too, so a title counts for more than the figures do.
        if not is_titled_time and (step is None or named is not None):
            found[at] = Meaning(_AMPLITUDE, "", USUAL if named else USUAL + 1)
            continue
        is_counter = stated is None and _counts(run, at, step)
        if is_counter and (preamble.step or _COUNTER.fullmatch(titles[at].strip())):
            continue
        if is_titled_time and named and named.unit_text and stated is None:
            found[at] = named  # Its unit is refused by name, when the columns are read.
        else:
            given = any(one.dimension is Dimension.TIME for one in choices.units)
            own = stated or (None if given or step is None else _unit_of_step(step, preamble))
            rank = USUAL + (0 if is_titled_time else at + 1 + len(titles) * is_counter)
            found[at] = Meaning(_TIME, own.symbol if own else "", rank)
    if not any(one and one.field is _AMPLITUDE for one in found):
        # A titled column that holds no figures is read all the same, so that its fault is named.
        titled = (SCAN.vocabulary.recognise(title[:200]) for title in titles)
        for at, named in enumerate(titled):
            if named is not None and named.field is _AMPLITUDE:
                found[at] = named
    return replace(header, found=found)


def agrees(step: float, stated: float) -> bool:
    """Returns whether the step between two rows is the stated one, or a whole number of them."""
    ratio = abs(step) / stated
    return 0.9 < ratio < _MOST_THINNING and abs(ratio - round(ratio)) < 0.005 * min(ratio, 10)


def _stated_unit(title: str, below: str) -> Unit | None:
    texts = below, unit_text_in(title), title.strip().removeprefix("in ")
    return next(filter(None, map(time_unit, texts)), None)


def _counts(run: FigureRun, column: int, step: float | None) -> bool:
    first = figure_in(run.rows[0].cell(column))
    return step is not None and abs(step - 1) < 0.02 and first is not None and first.is_integer()


def _unit_of_step(step: float, preamble: StatedTimes) -> Unit | None:
    """Returns the unit of a column of times that names none, if only one can be meant."""
    for one in _UNITS:
        if preamble.step and agrees(one.to_si(step), preamble.step):
            return one
    return unit("s") if abs(step) < SURELY_SECONDS else preamble.unit


def _check_numbers(
    written: Sequence[str], header: TableHeader, choices: Choices, where: str
) -> None:
    """Asks what a number means that is the title of one column, and the position of another."""
    titles = [title.strip() for title in written]
    for key, held in choices.columns.items():
        if isinstance(key, int) and key < len(titles) and str(key + 1) in titles:
            titled = titles.index(str(key + 1))
            if titled != key:
                handles = [header.handle(at) for at in (titled, key)]
                text = (
                    f"In {where}, {key + 1} may be the column with that title, or the one in that "
                    f"place. Name it {quoted(handles[0])} or {quoted(handles[1])}."
                )
                answers = [f"{handle}={held}" for handle in handles]
                raise OpenQuestionsError([OpenQuestion(text, "column", answers)])
