"""Rows of cells, and the ways in which a text file might be cut into them."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import InputError

# This ends the text of a cell that a workbook shows with a line through it.
STRUCK_OUT = " (struck out)"
_DELIMITERS = (",", ";", "\t", "|")
_GAPS = (r"\s{2,}", r"\s+(?![\s(\[])")
_LONGEST_LINE = 1_000_000


class MergedText(str):
    """The text of a merged cell, in a column to the right of its own."""

    __slots__ = ()


@dataclass(slots=True)
class Row:
    """A row is the cells of one line of a file, with the number of that line."""

    line: int
    cells: Sequence[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        """Returns the cells that hold something. A merged cell counts once."""
        return [text for c in self.cells if not isinstance(c, MergedText) and (text := c.strip())]

    @property
    def holds_data(self) -> bool:
        """Returns False for an empty row, and for a comment that begins with #."""
        filled = self.filled
        return bool(filled) and not (len(filled) == 1 and filled[0].startswith("#"))


class FilePage(NamedTuple):
    """A page is one sheet of a workbook, or the whole of a text file, which has no name."""

    name: str
    rows: Sequence[Row]
    hidden: bool = False
    comments: int = 0
    hidden_lines: Sequence[int] = ()

    def __call__(self) -> Iterator[Row]:
        return iter(self.rows)


@dataclass(frozen=True)
class TextLayout:
    """A text layout cuts lines at a delimiter, or else at gaps of spaces."""

    text: str = field(repr=False)
    path: Path
    delimiter: str = ""
    gap: str = ""
    first_line: int = 1

    def __call__(self) -> Iterator[Row]:
        """Returns the rows from the top."""
        return self._delimited() if self.delimiter else self._spaced()

    def pieces(self, first_line: int, letters: int) -> Iterator["TextLayout"]:
        """Yields the text from a line on, in pieces of whole lines and about so many letters."""
        start = 0
        for _ in range(first_line - self.first_line):
            start = self.text.find("\n", start) + 1
        while start < len(self.text):
            end = self.text.find("\n", start + letters) + 1 or len(self.text)
            yield replace(self, text=self.text[start:end], first_line=first_line)
            first_line += self.text.count("\n", start, end)
            start = end

    def _lines(self) -> Iterator[str]:
        """Yields the lines of the text. io.StringIO would hold four bytes for each letter."""
        text, start = self.text, 0
        while start < len(text):
            end = text.find("\n", start) + 1 or len(text)
            if end - start > _LONGEST_LINE:
                raise InputError(
                    f"{self.path.name} has a line of over a million letters, so it is no table."
                )
            yield text[start:end]
            start = end

    def _delimited(self) -> Iterator[Row]:
        reader = csv.reader(self._lines(), delimiter=self.delimiter, skipinitialspace=True)
        line = self.first_line
        try:
            for cells in reader:
                if any("\n" in cell and cell.count(self.delimiter) > 3 for cell in cells):
                    raise csv.Error
                yield Row(line, cells)
                line = reader.line_num + self.first_line
        except csv.Error:
            problem = "a quotation mark is never closed, or a cell is far too long."
            raise InputError(f"{self.path.name}, line {line}: {problem}") from None

    def _spaced(self) -> Iterator[Row]:
        for line, content in enumerate(self._lines(), self.first_line):
            yield Row(line, re.split(self.gap, content.strip()))


# One way to get a file's cells. Each call gives the rows from the top.
Layout = FilePage | TextLayout


def text_layouts(text: str, path: Path) -> list[Layout]:
    """Returns a layout for each delimiter, and two for columns set apart by spaces."""
    delimited = (TextLayout(text, path, delimiter) for delimiter in _DELIMITERS)
    return [*delimited, *(TextLayout(text, path, gap=gap) for gap in _GAPS)]
