"""Finding the long run of figures in a file, and the titles over it."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.units.definitions import Dimension, find_unit
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.document import HEADER_SEARCH_LINES, Document
from boltwright.drivers.files.rows import Layout, Row, TextLayout

NUMBER = r"[+-]?(?:\d{1,20}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][+-]?\d{1,3})?"
_FIGURE = re.compile(rf"({NUMBER}) ?([^\W\d]{{0,4}})")
# A cell with this in it has been cut at the wrong delimiter.
_GLUED = re.compile(r"\d[,;|\s]+[+-]?\.?\d")
_UNIT_WORDS = re.compile(r"(?i)m?v|volts?|value|sequence")
_DECIMAL = re.compile(r"\d[.,]\d")
_SAMPLE_ROWS = 200
_SHORTEST_RUN = 8
_WIDEST = 64


@dataclass(frozen=True)
class FigureRun:
    """Holds the start of a file's run of figures, and all that stands above it."""

    layout: Layout
    above: Sequence[Row]
    rows: Sequence[Row]
    # The indexes of the columns that hold figures.
    columns: Sequence[int]

    def step_of(self, column: int) -> float | None:
        """Returns how much a column grows from row to row, or None if it does not grow evenly."""
        numbered = ((at, figure_in(row.cell(column))) for at, row in enumerate(self.rows))
        at, values = np.array([pair for pair in numbered if pair[1] is not None], float).T
        if len(at) < 3 or not 0 < np.ptp(values) < 1e30:
            return None
        step, start = np.polyfit(at, values, 1)
        return float(step) if np.std(values - start - step * at) < 0.01 * np.ptp(values) else None

    def heading(self) -> tuple[Sequence[str], Sequence[str]]:
        """Returns the titles over the columns, and any row of units below those."""
        last = [row for row in self.above if row.holds_data][-2:]
        if last and self._is_heading(last[-1]):
            are_units = all(_is_unit(last[-1].cell(at)) for at in self.columns)
            if are_units and len(last) == 2 and self._is_heading(last[0]):
                return last[0].cells, last[1].cells
            return last[-1].cells, ()
        return [""] * max(len(row.cells) for row in self.rows[:30]), ()

    def _is_heading(self, row: Row) -> bool:
        cells = [row.cell(at).strip() for at in self.columns]
        return all(cells) and not any(map(_is_setting, cells))


def figure_in(cell: str) -> float | None:
    """Returns the number in a cell, without any unit after it."""
    found = _FIGURE.fullmatch(cell.strip().replace("−", "-").removeprefix("'"))
    return float(found[1].replace(",", ".")) if found else None


def figure_run(document: Document, choices: Choices) -> FigureRun | None:
    """Returns the run of figures, in whichever layout cuts it into the most clean columns."""
    runs = []
    for layout in document.layouts:
        if isinstance(layout, TextLayout) and layout.delimiter == choices.decimal_mark:
            continue
        top: list[Row] = []
        # A damaged line further down is named when the rows are read.
        with suppress(InputError):
            for row in islice(layout(), 2 * (HEADER_SEARCH_LINES + _SAMPLE_ROWS)):
                if row.filled:
                    top.append(Row(row.line, row.cells[:_WIDEST]))
        if run := _run_in(layout, top):
            runs.append(run)
    return max(runs, key=_fit, default=None)


def _fit(run: FigureRun) -> tuple[bool, int, int]:
    cells = run.rows[len(run.rows) // 2].cells
    is_glued = any(_GLUED.search(cell) for cell in cells if figure_in(cell) is None)
    # One column of figures reads the same at any delimiter, but the lines above it do not.
    has_delimiter = isinstance(run.layout, TextLayout) and bool(run.layout.delimiter)
    cut = sum(len(row.cells) > 1 for row in run.above) if has_delimiter else 0
    return not is_glued, len(run.columns), cut


def _run_in(layout: Layout, with_comments: Sequence[Row]) -> FigureRun | None:
    top = [row for row in with_comments if row.holds_data]
    shapes = [
        {at for at, cell in enumerate(row.cells) if figure_in(cell) is not None} for row in top
    ]
    bottom = shapes[-max(min(len(top) // 2, 50), 1) :]
    counts = Counter(at for shape in bottom for at in shape)
    columns = sorted(at for at, count in counts.items() if count > len(bottom) / 2)
    # Only the first column decides. A later one may start late, or hold a fault to be named.
    inside = [bool(columns) and columns[0] in shape for shape in shapes]
    starts = range(len(top) - _SHORTEST_RUN + 1)
    first = next((at for at in starts if all(inside[at : at + _SHORTEST_RUN])), None)
    if first is None:
        return None
    # A damaged time in the very first row must be named too, and not be taken for a title.
    damaged = first and len(columns) > 1 and _DECIMAL.search(top[first - 1].cell(columns[0]))
    first -= 1 if damaged and shapes[first - 1] == set(columns[1:]) else 0
    rows = top[first : first + _SAMPLE_ROWS]
    filled = [at for at in columns if any(at in shape for shape in shapes[first:][:_SAMPLE_ROWS])]
    above = [row for row in with_comments if row.line < rows[0].line]
    return FigureRun(layout, above, rows, filled)


def _is_unit(cell: str) -> bool:
    text = cell.strip(" ()[]")
    unit = find_unit(text)
    return bool(_UNIT_WORDS.fullmatch(text)) or (
        unit is not None and unit.dimension is Dimension.TIME
    )


def _is_setting(cell: str) -> bool:
    """Returns whether a cell is a figure, other than the number of a channel."""
    return figure_in(cell) is not None and cell.strip() not in list("12345678")
