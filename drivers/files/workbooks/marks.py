"""What a sheet shows beside its plain values, and the rows of text that the two make."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.files.rows import STRUCK_OUT, FilePage, MergedText, Row

MOST_CELLS = 10_000_000
_LITERAL = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')


class MergedSpan(NamedTuple):
    """Holds the first and last row and column of merged cells, counted from zero."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Marks:
    """Holds what a reader of values leaves out. Cells are known by their row and column."""

    sheet: str
    percents: set[tuple[int, int]] = field(default_factory=set)
    # Errors, and formulas that were never calculated. As blanks, they would be lost unsaid.
    valueless: dict[tuple[int, int], str] = field(default_factory=dict)
    struck: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[MergedSpan] = field(default_factory=list)
    comments: int = 0
    height: int = 0
    width: int = 0

    def reach(self, row: int, column: int) -> None:
        """Notes a filled cell. A reader keeps every cell up to it in memory, the empty ones too."""
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            if self.height * self.width > MOST_CELLS:
                raise InputError(
                    f"its sheet {quoted(self.sheet)} has filled cells as far as row "
                    f"{self.height:,} and column {self.width:,}. That is past the limit of "
                    f"{MOST_CELLS:,} cells. Clear any stray cells, or save the table as CSV."
                )


def too_many_cells() -> InputError:
    return InputError(f"it has too many cells, over {MOST_CELLS:,}. Save its table as CSV.")


def shows_percent(number_format: str) -> bool:
    return "%" in _LITERAL.sub("", number_format)


def page_of(values: Iterable[Sequence[object]], marks: Marks, hidden: bool) -> FilePage:
    rows = _text_rows(values, marks)
    unseen = [row.line for row in rows if row.line - 1 in marks.hidden_rows]
    return FilePage(marks.sheet, rows, hidden, marks.comments, unseen)


def _text_rows(values: Iterable[Sequence[object]], marks: Marks) -> list[Row]:
    """Returns the filled rows as a person sees them. `values` begins at the first cell."""
    percents: dict[int, list[int]] = defaultdict(list)
    for at, column in marks.percents:
        percents[at].append(column)
    rows: dict[int, list[str]] = {}
    for at, given in enumerate(values):
        if given.count("") < len(given):
            rows[at] = cells = [cell if isinstance(cell, str) else _text(cell) for cell in given]
            for column in percents.get(at, ()):
                if column < len(given) and isinstance(share := given[column], int | float):
                    cells[column] = f"{share * 100:.12g}%"
    for (at, column), text in marks.valueless.items():
        _fill(rows.setdefault(at, []), column, text)
    for at, column in marks.struck:
        if column < len(cells := rows.get(at, [])) and cells[column]:
            cells[column] += STRUCK_OUT
    _spread_merged(rows, marks)
    return [Row(at + 1, rows[at]) for at in sorted(rows)]


def _fill(cells: list[str], column: int, text: str) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = cells[column] or text


def _spread_merged(rows: dict[int, list[str]], marks: Marks) -> None:
    """Gives each merged cell's text to all that it covers, in the rows that are filled."""
    covered = 0
    for top, left, bottom, right in marks.merged:
        if left >= len(first := rows.get(top, [])) or not first[left]:
            continue
        lines = range(top, min(bottom + 1, marks.height))
        columns = range(left, min(right + 1, marks.width))
        if (covered := covered + len(lines) * len(columns)) > MOST_CELLS:
            raise too_many_cells()
        for at in filter(rows.__contains__, lines):
            for column in columns:
                _fill(rows[at], column, first[left] if column == left else MergedText(first[left]))


def _text(value: object) -> str:
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        text = repr(value)
        # A fourth decimal keeps 81.494 from being read as thousands beside text with commas.
        return f"{text}0" if text[-4:-3] == "." else text
    return value.isoformat() if isinstance(value, date | time) else str(value)
