"""The cells that an import did not use, and what they could be."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension, Unit, find_unit
from boltwright.core.units.parsing import parse_any, parse_number
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.table import BLANKS, is_figure
from boltwright.drivers.files.titles import unit_text_in
from boltwright.jobs.importing import title_words

_SAMPLE = 200
_DEGREES = re.compile(r"\d\s*(°|º|deg(rees)?\.? ?)?\s*[CF]\b|\d\s*[℃℉]")
_DEGREES_IN_A_TITLE = re.compile(r"[°º]\s*[CF]\b|[℃℉]|\bdeg\.? ?[CF]\b|[(\[]\s*[CF]\s*[)\]]")
_UNIT_OF_A_CELL = re.compile(r"[\d.,]\s*([^\d.,\s].*)$")


class Unused(NamedTuple):
    """Holds a column that was not used, or a note: its title, its unit and some of its cells."""

    title: str
    unit: Unit | None
    cells: Sequence[str]

    @property
    def dimension(self) -> Dimension | None:
        return self.unit.dimension if self.unit else None

    @property
    def figures(self) -> list[float]:
        """Returns the cells that are figures, in SI if there is a unit."""
        found = []
        for cell in self.cells:
            with suppress(InputError):
                if self.unit is None:
                    found.append(parse_number(cell))
                else:
                    found.append(parse_any(cell, (self.unit.dimension,), self.unit, _mark(cell))[0])
        return found


def _mark(cell: str) -> str:
    return "," if re.search(r",\d*\D*$", cell) and "." not in cell else "."


def unused(title: str, cells: Sequence[str], unit: Unit | None = None) -> Unused:
    """Returns it with the unit of its title, or else that of its first figure that has one."""
    written = (_UNIT_OF_A_CELL.search(cell) for cell in cells if is_figure(cell))
    in_cells = (find_unit(found[1]) for found in written if found)
    return Unused(title, unit or find_unit(unit_text_in(title)) or next(in_cells, None), cells)


def cells_of(index: int, rows: Sequence[Row]) -> list[str]:
    """Returns some of a column's different values."""
    found: dict[str, None] = {}
    for row in rows:
        if (cell := row.cell(index)) and (cell := clean(cell[:200])).casefold() not in BLANKS:
            found[cell] = None
            if len(found) == _SAMPLE:
                break
    return list(found)


class Guess(NamedTuple):
    """Says in words what a column could be, and gives the titles that a user might choose."""

    words: str
    titles: Sequence[str]


class Lack(NamedTuple):
    """Holds the rows that lack something, and tells what could supply it."""

    field: str
    rows: Sequence[Row]
    could_supply: Callable[[Unused], bool]
    # Whether a note below the table is no candidate, as a date there is a signature's.
    only_above: bool = False
    # Where visits stand side by side, it gives those that lack it, nearest to a column first.
    visits_near: Callable[[int], Sequence[str]] = lambda index: ()

    def guess(self, index: int) -> Guess:
        sided = [f"{visit} {self.field}" for visit in self.visits_near(index)]
        return Guess(f"the {self.field}", sided or [self.field])


def could_be_temperature(one: Unused) -> bool:
    if title_words.planned(one.title) or title_words.other_temperature(one.title):
        return False
    if one.dimension is Dimension.TEMPERATURE or any(map(_DEGREES.search, one.cells)):
        return not one.title or not title_words.planned(" ".join(one.cells[:1]))
    titled = title_words.temperature(one.title) or _DEGREES_IN_A_TITLE.search(one.title)
    return bool(titled and any(re.search(r"\d", cell) for cell in one.cells))


def could_be_reading(one: Unused, near: Sequence[float] = ()) -> bool:
    """Returns whether it could be what a gauge showed. `near` are times or lengths as written."""
    if title_words.planned(one.title) or title_words.not_a_reading(one.title):
        return False
    if not (figures := [figure for figure in one.figures if figure]):
        return False
    worded = title_words.reading(one.title)
    if one.dimension is Dimension.FORCE:
        return True
    if one.dimension is Dimension.TIME:
        return any(1e-6 < figure < 7e-3 for figure in figures)
    if one.dimension is Dimension.LENGTH:
        # An elongation is small, and the length of a bolt is read to hundredths of a millimetre.
        fine = any(re.search(r"[.,]\d\d", cell) for cell in one.cells)
        return worded or fine or any(0 < figure < 3e-3 for figure in figures)
    alike = any(0 < abs(figure / other - 1) < 0.03 for figure in figures[:20] for other in near)
    fractional = not all(figure.is_integer() for figure in figures)
    return one.unit is None and (worded or (alike and fractional))
