"""The one table of a file that holds a trace or a curve."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.document import HEADER_SEARCH_LINES, Document, open_document
from boltwright.drivers.files.finding import best_header, check_named, header_at
from boltwright.drivers.files.header import TableHeader
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.rows import Layout, Row
from boltwright.drivers.files.table import Record, Table, check_width, decimal_marks


@dataclass(frozen=True)
class Sheet:
    """A sheet is a file whose header has been found. Its rows are read only when asked for."""

    path: Path
    kind: Kind
    header: TableHeader
    layout: Layout

    def rows(self, piece: Layout | None = None) -> Iterator[Row]:
        """Returns the rows below the header, of the whole file or of a piece of it."""
        last, titles = self.header.rows[-1].line, self.header.titles
        rows = (self.layout if piece is None else piece)()
        return (row for row in rows if row.line > last and row.holds_data and row.cells != titles)

    def table(self, choices: Choices, rows: Sequence[Row]) -> Table:
        name, titles = self.path.name, self.header.titles
        check_named(name, titles, len(titles), choices)
        columns = self.header.columns(self.kind, choices, name).known
        table = Table(name, columns, rows, decimal_marks(columns, rows, choices.decimal_mark))
        for row in rows:
            try:
                check_width(row, len(titles))
            except InputError as error:
                raise Record(table, row).refusal(error) from None
        return table


class TraceFile(NamedTuple):
    """Describes a kind of file that holds one trace, and how that is found in it."""

    kind: Kind
    sheet_in: Callable[[Document, Choices], Sheet]


def titled_trace(kind: Kind) -> TraceFile:
    """Returns the kind of file whose trace is found by the titles of its columns."""
    return TraceFile(kind, lambda document, choices: sheet_in(document, kind, choices))


def open_sheet(path: Path, kind: Kind, choices: Choices = AS_WRITTEN) -> Sheet:
    return sheet_in(open_document(path, choices.encoding), kind, choices)


def sheet_in(document: Document, kind: Kind, choices: Choices) -> Sheet:
    """Finds a file's header among any titles and notes."""
    layout, header, _ = best_header(document, kind, choices)
    if kind.last:
        # Instruments put small tables of picked points above the trace.
        top = [row for row in islice(layout(), HEADER_SEARCH_LINES) if row.holds_data]
        for at, row in enumerate(top):
            if row.line > header.line and row.cells != header.titles:
                header = header_at(top, at, kind, choices) or header
    sheet = Sheet(document.path, kind, header, layout)
    if first := next(sheet.rows(), None):
        document.check_rows_from(first.line)
    return sheet
