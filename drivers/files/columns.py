"""A table's columns as arrays."""

import io
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.series import Floats
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.rows import Layout, TextLayout
from boltwright.drivers.files.sheet import Sheet
from boltwright.drivers.files.table import CellError, Record, Table

_SAMPLE_ROWS = 2000
_LETTERS_AT_ONCE = 500_000


def needs_both(columns: str) -> Callable[[set[str]], str | None]:
    """Returns the `lacking` of a kind of table that has two fields, and needs both."""
    return lambda keys: None if len(keys) == 2 else f"the columns {columns}"


def number_columns(sheet: Sheet, choices: Choices, may_lack: str = "") -> dict[str, Floats]:
    """Returns each column in SI, by its field's key. Every row must have a value in each.

    Only the column `may_lack` can have empty cells, which give NaN. The file is held as cells of
    text one piece at a time.
    """
    top = sheet.table(choices, list(islice(sheet.rows(), _SAMPLE_ROWS)))
    if not top.rows:
        raise InputError(f"{sheet.path.name} has a header but no trace.")
    pieces: Iterable[Layout] = [sheet.layout]
    if isinstance(sheet.layout, TextLayout):
        pieces = sheet.layout.pieces(top.rows[0].line, _LETTERS_AT_ONCE)
    parts = []
    for piece in pieces:
        found = _plain_numbers(top, piece, len(sheet.header.titles))
        if found is None:
            table = sheet.table(choices, list(sheet.rows(piece)))
            found = _numbers(replace(table, decimal_marks=top.decimal_marks), may_lack)
        parts.append(found)
    return {key: np.concatenate([part[at] for part in parts]) for at, key in enumerate(top.columns)}


def _numbers(table: Table, may_lack: str) -> Floats:
    """Returns a row of the array for each column."""
    values = np.empty((len(table.columns), len(table.rows)))
    for index, row in enumerate(table.rows):
        record = Record(table, row)
        try:
            for at, key in enumerate(table.columns):
                if (value := record.number(key)) is None and key != may_lack:
                    raise CellError(key, "It has no value.")
                values[at, index] = np.nan if value is None else value
        except InputError as error:
            raise record.refusal(error) from None
    return values


def _plain_numbers(top: Table, piece: Layout, width: int) -> Floats | None:
    """Does what `_numbers` does for text of nothing but bare numbers, quickly; or returns None."""
    units = [column.unit for column in top.columns.values() if column.unit]
    if not isinstance(piece, TextLayout) or len(units) < len(top.columns):
        return None
    text, delimiter = piece.text, piece.delimiter
    if delimiter:
        text = text.replace(f"{delimiter}\n", "\n")
    if "," in top.decimal_marks.values():
        if "." in text or delimiter == ",":
            return None
        text = text.replace(",", ".")
    if not text.strip():
        return None
    # With every column parsed, a row with a cell too many is refused. Others are looked over.
    indexes = [column.index for column in top.columns.values()]
    wanted = None if len(indexes) == width else indexes
    if wanted and _widest(text, delimiter) > width:
        return None
    try:
        cells = np.loadtxt(
            io.StringIO(text),
            delimiter=delimiter or None,
            usecols=wanted,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    if cells.shape[1] != len(units) or not np.all(np.abs(cells) < 1e15):
        return None
    return np.array([cells[:, at] * unit.scale + unit.offset for at, unit in enumerate(units)])


def _widest(text: str, delimiter: str) -> int:
    lines = text.split("\n")
    if not delimiter:
        return max(len(line.split()) for line in lines)
    return max(line.count(delimiter) for line in lines) + 1
