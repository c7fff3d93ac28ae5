"""A table's columns as arrays."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.series import Floats
from boltwright.core.text import quoted
from boltwright.drivers.files.sheet import Choices, Sheet
from boltwright.drivers.files.table import Table

_ROWS_AT_ONCE = 50_000


def needs_both(columns: str) -> Callable[[set[str]], str | None]:
    """Returns the `lacking` of a kind of table that has two fields, and needs both."""
    return lambda keys: None if len(keys) == 2 else f"the columns {columns}"


def number_columns(sheet: Sheet, choices: Choices) -> dict[str, Floats]:
    """Returns each column in SI, by its field's key. Every row must have a value in each.

    Only a part of the file is held as cells of text at a time.
    """
    rows = sheet.rows()
    first = table = sheet.table(choices, list(islice(rows, _ROWS_AT_ONCE)))
    if not table.rows:
        raise InputError(f"{sheet.path.name} has a header but no trace.")
    parts: dict[str, list[Floats]] = {key: [] for key in table.columns}
    while table.rows:
        for key, found in parts.items():
            found.append(_numbers(table, key))
        table = sheet.table(choices, list(islice(rows, _ROWS_AT_ONCE)))
        table = replace(table, decimal_marks=first.decimal_marks)
    return {key: np.concatenate(found) for key, found in parts.items()}


def _numbers(table: Table, key: str) -> Floats:
    column = table.columns[key]
    if column.unit and (plain := _plain_numbers(table, key)) is not None:
        return plain * column.unit.scale + column.unit.offset
    values = np.empty(len(table.rows))
    for index, row in enumerate(table.rows):
        try:
            value = table.number(row, key)
        except InputError as error:
            raise table.refuse(row, error) from None
        if value is None:
            raise table.refuse(row, f"column {quoted(column.title)} has no value.")
        values[index] = value
    return values


def _plain_numbers(table: Table, key: str) -> Floats | None:
    """Returns a column of nothing but bare numbers quickly, or None for any other column."""
    index = table.columns[key].index
    try:
        cells = [row.cells[index] for row in table.rows]
        if table.decimal_marks[key] == ",":
            if any("." in cell for cell in cells):
                return None
            cells = [cell.replace(",", ".") for cell in cells]
        values = np.array(list(map(float, cells)))
    except (ValueError, IndexError):
        return None
    return values if np.all(np.abs(values) < 1e15) else None
