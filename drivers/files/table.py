"""A table whose columns are known, and its cells as text and as figures."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from boltwright.core.errors import InputError, OpenQuestion, OpenQuestionsError
from boltwright.core.text import clean, quoted
from boltwright.core.units.definitions import Dimension, Unit, find_unit, symbols
from boltwright.core.units.parsing import NoUnitError, parse_any
from boltwright.drivers.files.rows import STRUCK_OUT, Row
from boltwright.drivers.files.titles import USUAL, Field

BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "na", "null", "none"})
_COMMA_DECIMAL = re.compile(r"[+-]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)(?![\d.,]).*")
_POINT_DECIMAL = re.compile(r"[+-]?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)(?![\d.,]).*")
_DECIMALS = {",": _COMMA_DECIMAL, ".": _POINT_DECIMAL}
_POINT_GROUP = re.compile(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])\s*(.*)")
_PLAIN_FIGURE = re.compile(r"[0-9]{1,9}(\.[0-9]+)?")
_FIGURE = re.compile(r"[±+\-−]?\s*[.,]?\d[\d\s.,'’/:+eET-]*(.*)")
_SAMPLE_ROWS = 2000
# Before a key, this asks for the shared value alone, and passes over the column with that key.
SHARED = "shared "


@dataclass(frozen=True, slots=True)
class TableColumn:
    field: Field
    index: int
    title: str
    # What a user calls it when choosing for it: its title, or its number.
    handle: str
    unit: Unit | None
    # What the header says of the times in it, such as "UTC+3" or "hh:mm".
    zone_note: str = ""
    rank: int = USUAL


class OtherColumn(NamedTuple):
    """Describes a column that holds no field."""

    position: int
    title: str
    handle: str
    unit: Unit | None
    # The column that was taken for the field that this one's title names too.
    rival: TableColumn | None = None
    # Whether the user has said that it is not needed.
    settled: bool = False


@dataclass(frozen=True, eq=False)
class Note:
    """A note is text outside a table: a label and its value, or words with no label."""

    line: int
    label: str
    value: str
    # Whether it stands in a line for signatures, whose names and dates are no reading's.
    signs: bool = False

    @property
    def text(self) -> str:
        return f"{self.label}: {self.value}" if self.label else self.value


class Shared(NamedTuple):
    """Holds a value that counts for every row with none, and any note that gives it."""

    column: TableColumn
    value: str
    note: Note | None = None


@dataclass(eq=False)
class Table:
    """Holds the rows under one header, and knows which field each column is."""

    # The name of the file, and of the sheet if it is a workbook.
    where: str
    columns: Mapping[str, TableColumn]
    rows: Sequence[Row]
    # By column, where its own cells or else the rest of the table show it.
    decimal_marks: Mapping[str, str | None]
    shared: Mapping[str, Shared] = field(default_factory=dict)
    # The keys of the shared values that a row has used.
    shared_used: set[str] = field(default_factory=set)


class CellError(InputError):
    """A cell was refused. `key` is that of its field."""

    def __init__(self, key: str, problem: object) -> None:
        super().__init__(str(problem), problem.field if isinstance(problem, InputError) else None)
        self.key = key


class Record:
    """Reads one row by the keys of its fields, and remembers which of them were used."""

    __slots__ = ("_own", "row", "table", "used")

    def __init__(self, table: Table, row: Row) -> None:
        self.table, self.row = table, row
        self.used: set[str] = set()
        cells = ((key, _value(row.cell(column.index))) for key, column in table.columns.items())
        self._own = {key: text for key, text in cells if text}

    def written(self, key: str) -> str:
        """Returns the row's own cell, even if it is only a dash. That does not count as a use."""
        if key in self._own or key not in self.table.columns:
            return self._own.get(key, "")
        return clean(self.row.cell(self.table.columns[key].index))

    def has(self, key: str) -> bool:
        """Returns whether the row has a value of its own."""
        return key in self._own

    def text(self, key: str) -> str:
        """Returns the row's value, or else the table's, or else nothing."""
        if key in self._own:
            self.used.add(key)
            return self._own[key]
        if (shared := self.table.shared.get(key := key.removeprefix(SHARED))) is None:
            return ""
        self.table.shared_used.add(key)
        return shared.value

    def column(self, key: str) -> TableColumn:
        """Returns the column or the label from which this row has a value."""
        if key in self.used or self.has(key):
            return self.table.columns[key]
        return self.table.shared[key.removeprefix(SHARED)].column

    def number(self, key: str) -> float | None:
        """Returns a value in SI, or None if there is none."""
        if not (text := self.text(key)):
            return None
        column, mark = self.column(key), self.table.decimal_marks.get(key)
        if column.unit and mark != "," and _PLAIN_FIGURE.fullmatch(text):
            return column.unit.to_si(float(text))
        if text.endswith(STRUCK_OUT):
            problem = InputError("Clear that cell, or leave out its line.", "skip_lines")
            raise CellError(key, problem)
        dimension = column.field.dimension
        assert dimension is not None
        if dimension is Dimension.RATIO:
            text = re.sub(r"^'?(±|\+/?-)\s*", "", text)
        try:
            return parse_any(text.removeprefix("'"), (dimension,), column.unit, mark)[0]
        except NoUnitError:
            example = symbols(dimension)[0]
            words = f"Column {quoted(column.title)} has no unit. Give one, such as {example}."
            raise CellError(key, InputError(words, "unit")) from None
        except InputError as error:
            raise CellError(key, error) from None

    def refusal(self, problem: object) -> InputError:
        """Returns the problem with its place: the file, the sheet, the line and any cell."""
        line, cell = self.row.line, ""
        named = problem.field if isinstance(problem, InputError) else None
        if isinstance(problem, CellError) and problem.field != "unit":
            shared = self.table.shared.get(problem.key.removeprefix(SHARED))
            if shared and not self.has(problem.key):
                if shared.note:
                    line, named = shared.note.line, named or "skip_lines"
                cell = f"{quoted(shared.column.title)} is {quoted(shared.value)}. "
            elif column := self.table.columns.get(problem.key):
                written = self.written(problem.key)
                holds = f"has {quoted(written)}" if written else "is empty"
                cell = f"Column {quoted(column.title)} {holds}. "
        return InputError(f"{self.table.where}, line {line}: {cell}{problem}", named)


@lru_cache(4096)
def _value(cell: str) -> str:
    text = clean(cell)
    return "" if text.casefold() in BLANKS else text


def is_figure(text: str) -> bool:
    """Returns whether a cell is a number, a date or a time, with a unit or with none."""
    found = _FIGURE.fullmatch(text.strip()[:200])
    return found is not None and (not found[1] or find_unit(found[1]) is not None)


def check_width(row: Row, width: int) -> None:
    """Refuses a line of text with cells past the header, as an unquoted decimal comma makes."""
    if len(row.cells) > width and any(cell.strip() for cell in row.cells[width:]):
        raise InputError(
            f"it has {len(row.cells)} cells, but the header has {width}. Look for a stray "
            "separator or an unquoted decimal comma."
        )


def decimal_marks(
    columns: Mapping[str, TableColumn], rows: Sequence[Row], chosen: str | None
) -> dict[str, str | None]:
    """Returns the decimal mark of each column of figures, or None where it is not clear."""
    by_column: dict[str, Counter[str]] = {}
    for key, column in columns.items():
        if column.field.dimension is not None:
            cells = _sample(column, rows)
            by_column[key] = Counter(
                mark for cell in cells for mark, form in _DECIMALS.items() if form.fullmatch(cell)
            )
    whole_table = sum(by_column.values(), Counter[str]())
    return {key: chosen or _only(seen or whole_table) for key, seen in by_column.items()}


def check_thousands(table: Table) -> None:
    """Asks about a column such as "120.000" N, whose point may well set thousands apart."""
    for key, mark in table.decimal_marks.items():
        column = table.columns[key]
        if mark is None and (cell := next(_grouped(column, _sample(column, table.rows)), None)):
            text = (
                f"{table.where}: Column {quoted(column.title)} has {quoted(cell)}. The point could "
                "be a decimal point, or could set thousands apart. Say what the decimal mark is."
            )
            raise OpenQuestionsError([OpenQuestion(text, "decimal", ["comma", "point"])])


def _grouped(column: TableColumn, cells: Iterable[str]) -> Iterator[str]:
    for cell in cells:
        if found := _POINT_GROUP.fullmatch(cell):
            written_in = find_unit(found[1]) or column.unit
            if written_in and written_in.counted_in_thousands:
                yield cell


def _sample(column: TableColumn, rows: Sequence[Row]) -> list[str]:
    return [row.cell(column.index).strip() for row in rows[:_SAMPLE_ROWS]]


def _only(marks: Counter[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None
