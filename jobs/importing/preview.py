"""The top of a table as it would be read, and what the user must still say about it."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.sheet import AS_WRITTEN as AS_WRITTEN
from boltwright.drivers.files.sheet import IGNORE as IGNORE
from boltwright.drivers.files.sheet import Choices as Choices
from boltwright.drivers.files.sheet import Kind as Kind
from boltwright.drivers.files.sheet import Sheet, open_sheet
from boltwright.drivers.files.table import Table
from boltwright.drivers.files.times import DateOrder as DateOrder
from boltwright.jobs.importing import reading_table

# The fields of a refusal that a choice can settle.
QUESTIONS = ("column", "unit", "date_order", "encoding")
_SAMPLE_ROWS = 100
_SHOWN_ROWS = 12


@dataclass(frozen=True, slots=True)
class PreviewRows:
    """Holds the top of a table as it would be read. The first row is the titles."""

    rows: list[list[str]]
    # The dimensions of the columns whose figures have no unit.
    unitless: set[Dimension]
    problem: InputError | None
    dates_unclear: bool = False


class Preview:
    _sheet: Sheet
    _encoding: str | None
    # When the file was changed, and its size.
    _version: tuple[int, int] | None

    def __init__(self, path: Path, kind: Kind) -> None:
        self.path, self.kind = path, kind
        self._open(None)
        self.guessed_encoding = self._sheet.guessed_encoding
        self.titles = [clean(title) for title in self._sheet.header.cells]
        self.recognised = [one[0] if one else None for one in self._sheet.meanings(AS_WRITTEN)]

    def follow_file(self) -> bool:
        """Reads the file again if it has changed, and returns whether it had."""
        if self._version == self._file_version():
            return False
        version, sheet = self._version, self._sheet
        self._open(self._encoding)
        if self._sheet.header.cells != sheet.header.cells:
            self._version, self._sheet = version, sheet
            raise InputError("The file's header has changed. Esc, then Enter, reads it afresh.")
        return True

    def _file_version(self) -> tuple[int, int] | None:
        with suppress(OSError):
            found = self.path.stat()
            return found.st_mtime_ns, found.st_size
        return None

    def example(self, index: int) -> str:
        cells = (clean(row.cells[index][:60]) for row in self._sample if index < len(row.cells))
        return next(filter(None, cells), "")

    def first_rows(self, choices: Choices) -> PreviewRows:
        try:
            if choices.encoding != self._encoding:
                self._open(choices.encoding)
            table = self._sheet.table(choices, self._sample)
            bare = self._sheet.table(Choices(columns=choices.columns), self._sample)
        except InputError as error:
            written = [[clean(cell) for cell in row.cells] for row in self._sample[:_SHOWN_ROWS]]
            return PreviewRows([self.titles, *written], set(), error)
        problems: list[InputError] = []
        keys = [key for key in table.columns if key != "date" or "time" not in table.columns]
        order = choices.date_order or self._shown_order(table)

        def cell(row: Row, key: str) -> str:
            try:
                with table.blaming(row):
                    return _understood(table, row, key, order)
            except InputError as error:
                problems.append(error)
                return "?"

        rows = [[cell(row, key) for key in keys] for row in self._sample]
        titles = [table.columns[key].field.titles[0] for key in keys]
        problem = problems[0] if problems else None
        dates_unclear = any(one.field == "date_order" for one in problems)
        return PreviewRows([titles, *rows[:_SHOWN_ROWS]], _unitless(bare), problem, dates_unclear)

    def _open(self, encoding: str | None) -> None:
        version = self._file_version()
        self._sheet = open_sheet(self.path, self.kind, Choices(encoding))
        self._version = version
        self.row_count = sum(1 for _ in self._sheet.rows())
        self._sample = list(islice(self._sheet.rows(), _SAMPLE_ROWS))
        self._encoding = encoding
        self._orders: dict[tuple[int, ...], DateOrder | None] = {}

    def _shown_order(self, table: Table) -> DateOrder | None:
        """Returns the order of day and month. A date far down the file may settle it."""
        dated = tuple(c.index for key, c in table.columns.items() if _is_date(table, key))
        if dated and dated not in self._orders:
            self._orders[dated] = reading_table.date_order(table, self._sheet.rows())
        return self._orders.get(dated)


def _is_date(table: Table, key: str) -> bool:
    return key in ("date", "time") and table.columns[key].field.dimension is None


def _understood(table: Table, row: Row, key: str, order: DateOrder | None) -> str:
    column = table.columns[key]
    if _is_date(table, key):
        time = reading_table.time_of(table, row, order)
        return f"{time.day} {time:%b %Y %H:%M}" if time else ""
    text, unit = table.text(row, key), column.unit
    value = None if column.field.dimension is None else table.number(row, key)
    if value is None or unit is None or not text[-1].isdigit():
        return text
    return f"{unit.from_si(value):.7g} {unit.symbol}"


def _unitless(table: Table) -> set[Dimension]:
    found = set()
    for key, column in table.columns.items():
        if not column.field.dimension or column.unit:
            continue
        for row in table.rows:
            try:
                table.number(row, key)
            except InputError as error:
                if error.field == "unit":
                    found.add(column.field.dimension)
    return found
