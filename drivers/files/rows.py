"""A text file as rows of cells, in each of the ways it might be laid out."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from boltwright.core.errors import InputError

_DELIMITERS = (",", ";", "\t", "|")
_GAPS = (r"\s{2,}", r"\s+(?![\s(\[])")
_LONGEST_LINE = 1_000_000


@dataclass(frozen=True, slots=True)
class Row:
    """A row is the cells of one line of a file, with the number of that line."""

    line: int
    cells: Sequence[str]

    @property
    def holds_data(self) -> bool:
        """Returns False for an empty row, and for a comment that begins with #."""
        filled = [cell for cell in self.cells if cell.strip()]
        return bool(filled) and not (len(filled) == 1 and filled[0].lstrip().startswith("#"))


# One way to cut a file into cells. Each call gives the rows from the top.
TableLayout = Callable[[], Iterator[Row]]


def _lines(text: str, path: Path) -> Iterator[str]:
    """Yields the lines of the text. io.StringIO would hold four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        if end - start > _LONGEST_LINE:
            raise InputError(
                f"{path.name} has a line of over a million letters, so it is no table."
            )
        yield text[start:end]
        start = end


def text_layouts(text: str, path: Path) -> list[TableLayout]:
    """Returns a layout for each delimiter, and two for columns set apart by spaces."""
    delimited = (partial(_delimited, text, path, delimiter) for delimiter in _DELIMITERS)
    return [*delimited, *(partial(_spaced, text, path, gap) for gap in _GAPS)]


def _delimited(text: str, path: Path, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text, path), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if any("\n" in cell and cell.count(delimiter) > 3 for cell in cells):
                raise csv.Error
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        problem = "a quotation mark is never closed, or a cell is far too long."
        raise InputError(f"{path.name}, line {line}: {problem}") from None


def _spaced(text: str, path: Path, gap: str) -> Iterator[Row]:
    for line, content in enumerate(_lines(text, path), 1):
        yield Row(line, re.split(gap, content.strip()))
