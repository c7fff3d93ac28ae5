"""A table whose columns are known: its cells as text and as figures."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.core.units.definitions import Unit, symbols
from boltwright.core.units.parsing import NoUnitError, parse_any
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.titles import Field

BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "na", "null", "none"})
_COMMA_DECIMAL = re.compile(r"[+-]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)(?![\d.,]).*")
_POINT_DECIMAL = re.compile(r"[+-]?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)(?![\d.,]).*")
_DECIMALS = {",": _COMMA_DECIMAL, ".": _POINT_DECIMAL}


@dataclass(frozen=True, slots=True)
class TableColumn:
    field: Field
    index: int
    title: str
    unit: Unit | None
    # What the header says of the times in it, such as "UTC+3" or "hh:mm".
    zone_note: str = ""


@dataclass(frozen=True)
class Table:
    """Holds the rows of a file, and knows which field each column is."""

    path: Path
    columns: Mapping[str, TableColumn]
    rows: Sequence[Row]
    # By column, where its own cells or else the rest of the file show it.
    decimal_marks: Mapping[str, str | None]
    guessed_encoding: str | None

    def text(self, row: Row, key: str) -> str:
        column = self.columns.get(key)
        if column is None or column.index >= len(row.cells):
            return ""
        return clean(row.cells[column.index])

    def is_blank(self, row: Row, key: str) -> bool:
        return self.text(row, key).casefold() in BLANKS

    def number(self, row: Row, key: str) -> float | None:
        """Returns a cell's value in SI, or None if the cell is blank."""
        if self.is_blank(row, key):
            return None
        column = self.columns[key]
        dimension = column.field.dimension
        assert dimension is not None
        text = self.text(row, key).removeprefix("'")
        try:
            return parse_any(text, (dimension,), column.unit, self.decimal_marks[key])[0]
        except NoUnitError:
            example = symbols(dimension)[0]
            raise InputError(
                f"Column {quoted(column.title)} has no unit. Give one, such as {example}.", "unit"
            ) from None
        except InputError as error:
            raise InputError(f"In column {quoted(column.title)}, {error}", error.field) from None

    @contextmanager
    def blaming(self, row: Row) -> Iterator[None]:
        """Adds the file's name and the row's line to an InputError that the block raises."""
        try:
            yield
        except InputError as error:
            raise self.refuse(row, error) from None

    def refuse(self, row: Row, problem: object) -> InputError:
        field = problem.field if isinstance(problem, InputError) else None
        return InputError(f"{self.path.name}, line {row.line}: {problem}", field)


def decimal_marks(columns: Mapping[str, TableColumn], rows: Sequence[Row]) -> dict[str, str | None]:
    """Returns the decimal mark of each column of figures, or None where it is not clear."""
    by_column: dict[str, Counter[str]] = {}
    for key, column in columns.items():
        if column.field.dimension is not None:
            at = column.index
            cells = [row.cells[at].strip() for row in rows[:2000] if at < len(row.cells)]
            by_column[key] = Counter(
                mark for cell in cells for mark, form in _DECIMALS.items() if form.fullmatch(cell)
            )
    whole_file = sum(by_column.values(), Counter[str]())
    return {key: _only(seen or whole_file) for key, seen in by_column.items()}


def _only(marks: Counter[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None
