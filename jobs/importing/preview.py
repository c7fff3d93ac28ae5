"""A file as it would be read, and what the user must still say about it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import InputError, OpenQuestion, questions_in
from boltwright.core.progress import Meter, no_progress
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.choices import AS_WRITTEN as AS_WRITTEN
from boltwright.drivers.files.choices import DECIMAL_MARKS as DECIMAL_MARKS
from boltwright.drivers.files.choices import IGNORE as IGNORE
from boltwright.drivers.files.choices import Choices as Choices
from boltwright.drivers.files.choices import column_key as column_key
from boltwright.drivers.files.choices import parse_lines as parse_lines
from boltwright.drivers.files.document import open_document
from boltwright.drivers.files.header import TableHeader
from boltwright.drivers.files.notes import read_notes
from boltwright.drivers.files.rows import FilePage, Row
from boltwright.drivers.files.survey import survey
from boltwright.drivers.files.table import Record, Table
from boltwright.drivers.files.times import DateOrder as DateOrder
from boltwright.jobs.importing.samples import SHOWN_ROWS, TableUse

_SAMPLE_ROWS = 400
_LEAST_ROWS_A_SHEET = 40
_MOST_WORDS = 12


class FileColumn(NamedTuple):
    title: str
    example: str
    # The title of the field that it would be taken for, if any.
    recognised: str


@dataclass(frozen=True)
class Glance:
    """Holds what the top of a file comes to, with one set of choices."""

    # The first row is the titles.
    grid: list[list[str]]
    questions: Sequence[OpenQuestion]
    # The dimensions of the columns whose figures have no unit.
    unitless: set[Dimension] = field(default_factory=set)
    unused: Sequence[str] = ()
    stage_words: Sequence[str] = ()
    revises: bool = False


class Preview:
    def __init__(self, path: Path, use: TableUse, meter: Meter = no_progress) -> None:
        self.path, self.use = path, use
        self._open(None, meter)
        self.guessed_encoding = self._document.guessed_encoding

    @property
    def sheets(self) -> list[str]:
        return [
            one.name for one in self._document.layouts if isinstance(one, FilePage) and one.rows
        ]

    @property
    def titles_offered(self) -> Sequence[str]:
        return self.use.titles or [one.title for one in self.use.kind.vocabulary.fields]

    def follow_file(self) -> bool:
        """Reads the file again if it has changed, and returns whether it had."""
        if self._version == self._file_version():
            return False
        self._open(self._encoding)
        return True

    def glance(self, choices: Choices) -> Glance:
        try:
            if choices.encoding not in (self._encoding, self._document.guessed_encoding):
                self._open(choices.encoding)
            sample = self.use.sample(self._document, choices, self._most_rows)
        except InputError as error:
            return Glance(self._as_written, questions_in(error))
        account = sample.account
        return Glance(
            sample.grid if len(sample.grid) > 1 else self._as_written,
            account.open_questions() if account else (),
            {dimension for table in sample.tables for dimension in _unitless(table)},
            account.ignored_columns() if account else (),
            list(islice(_stage_words(sample.tables), _MOST_WORDS)),
            sample.revises,
        )

    def _file_version(self) -> tuple[int, int] | None:
        with suppress(OSError):
            found = self.path.stat()
            return found.st_mtime_ns, found.st_size
        return None

    def _open(self, encoding: str | None, meter: Meter = no_progress) -> None:
        version, kind = self._file_version(), self.use.kind
        self._document = open_document(self.path, encoding, meter)
        self._most_rows = max(_SAMPLE_ROWS // max(len(self.sheets), 1), _LEAST_ROWS_A_SHEET)
        tables: list[tuple[TableHeader, Sequence[Row]]]
        # The labels of the notes above the tables.
        self.labels: set[str] = set()
        self.sheets_with_tables: set[str] = set()
        if self.use.trace is None:
            found = survey(self._document, kind, AS_WRITTEN, most_rows=self._most_rows)
            blocks = [block for _, blocks, _ in found.pages for block in blocks]
            # Under titles that are not known, no row counts as a record yet.
            tables = [(b.header, b.rows or found.rows_below(b.header)) for b in blocks]
            notes = (note for b in blocks for note in read_notes(b.above, kind, AS_WRITTEN))
            self.sheets_with_tables = set(found.sheets_with_tables)
            self.labels = {note.label for note in notes}
        else:
            sheet = self.use.trace.sheet_in(self._document, AS_WRITTEN)
            tables = [(sheet.header, list(islice(sheet.rows(), SHOWN_ROWS)))]
        # Each column by what a user calls it: its title, or else its number.
        self.columns: dict[str, FileColumn] = {}
        for header, rows in tables:
            self._add_columns(header, rows)
        header, rows = tables[0]
        written = (header.titles, *(row.cells for row in rows[:SHOWN_ROWS]))
        self._as_written = [[clean(cell[:200]) for cell in cells] for cells in written]
        self._version, self._encoding = version, encoding

    def _add_columns(self, header: TableHeader, rows: Sequence[Row]) -> None:
        for at, meaning in enumerate(header.meanings(self.use.kind, AS_WRITTEN)):
            example = next(filter(None, (clean(row.cell(at)[:60]) for row in rows)), "")
            if example or header.titles[at].strip():
                column = FileColumn(
                    header.title(at), example, meaning.field.title if meaning else ""
                )
                self.columns.setdefault(header.handle(at), column)


def _stage_words(tables: Sequence[Table]) -> dict[str, None]:
    written = (Record(table, row).written("stage") for table in tables for row in table.rows)
    return dict.fromkeys(filter(None, written))


def _unitless(table: Table) -> set[Dimension]:
    found = set()
    for key, column in table.columns.items():
        for row in table.rows if column.field.dimension and not column.unit else ():
            try:
                Record(table, row).number(key)
            except InputError as error:
                if error.field == "unit" and column.field.dimension:
                    found.add(column.field.dimension)
    return found
