"""A table's column as an array."""

import numpy as np
from numpy.typing import NDArray

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units import Dimension, Unit, unit
from boltwright.drivers.files.table import Table


def numbers(table: Table, key: str, default: Unit | None = None) -> NDArray[np.float64]:
    """In SI. Every row must have a value."""
    column = table.columns[key]
    if column.field.dimension is Dimension.NUMBER:
        default = unit("1")
    if stated := column.unit or default:
        plain = _plain_numbers(table, key)
        if plain is not None:
            return plain * stated.scale + stated.offset
    values = np.empty(len(table.rows))
    for index, row in enumerate(table.rows):
        try:
            value = table.number(row, key, default)
        except InputError as error:
            raise table.refuse(row, error) from None
        if value is None:
            raise table.refuse(row, f"column {quoted(column.title)} has no value.")
        values[index] = value
    return values


def _plain_numbers(table: Table, key: str) -> NDArray[np.float64] | None:
    """The quick way, for a column of nothing but bare numbers."""
    index, commas = table.columns[key].index, table.decimal_marks[key] == ","
    try:
        cells = [row.cells[index] for row in table.rows]
        if commas:
            if any("." in cell for cell in cells):
                return None
            cells = [cell.replace(",", ".") for cell in cells]
        values = np.array(list(map(float, cells)))
    except (ValueError, IndexError):
        return None
    return values if np.all(np.abs(values) < 1e15) else None
