"""Everything in a file of records: each table on each sheet, and all that stands around them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress, part
from boltwright.core.text import fold, quoted, suggestion
from boltwright.drivers.files.blocks import Block, cut_blocks
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.document import Document
from boltwright.drivers.files.finding import best_header, check_named
from boltwright.drivers.files.header import TableHeader
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.notes import read_notes
from boltwright.drivers.files.rows import FilePage, Row, TextLayout
from boltwright.drivers.files.sharing import Sharing
from boltwright.drivers.files.table import (
    Note,
    OtherColumn,
    Table,
    check_thousands,
    check_width,
    decimal_marks,
)

_ROWS_A_STEP = 5000


@dataclass(eq=False)
class FileSection:
    """A section is one table of a file, with the cells in and around it that are not its own."""

    table: Table
    page: FilePage
    block: Block
    others: list[OtherColumn]
    above: list[Note]
    below: list[Note] = field(default_factory=list)
    # Whether another table stands above it on its page.
    follows: bool = False

    @property
    def known_keys(self) -> set[str]:
        """Returns the keys of the fields that a column or a note gives."""
        return self.table.columns.keys() | self.table.shared.keys()

    def check_width(self, row: Row) -> None:
        """Refuses a line of text that is too wide. In a workbook, those cells have no title."""
        if not self.page.name:
            check_width(row, len(self.block.header.titles))


@dataclass
class Survey:
    document: Document
    # Every page that was looked at, with the blocks that it has and the lines after the last.
    pages: list[tuple[FilePage, list[Block], list[Row]]] = field(default_factory=list)
    # The filled sheets and the number of filled lines that the user has left out.
    sheets_left_out: list[str] = field(default_factory=list)
    lines_left_out: int = 0

    @property
    def headers(self) -> list[TableHeader]:
        return [block.header for _, blocks, _ in self.pages for block in blocks]

    @property
    def sheets_with_tables(self) -> list[str]:
        return [page.name for page, blocks, _ in self.pages if blocks]

    def where(self, page: FilePage) -> str:
        name = self.document.path.name
        return f"{name}, sheet {quoted(page.name)}" if page.name else name

    def rows_below(self, header: TableHeader) -> list[Row]:
        """Returns the lines under a header that belong to no table."""
        for _, blocks, after in self.pages:
            if blocks and blocks[-1].header is header:
                return after
        return []

    def asides(self) -> Iterator[tuple[FilePage, list[Row]]]:
        """Yields each run of lines that belongs to no table."""
        for page, blocks, after in self.pages:
            runs = (*(block.above for block in blocks), after)
            yield from ((page, rows) for rows in runs if rows)

    def sections(self, kind: Kind, choices: Choices) -> list[FileSection]:
        """Returns the tables. Raises InputError if the columns of one are not clear."""
        found = [
            section
            for page, blocks, after in self.pages
            for section in self._sections_of(page, blocks, after, kind, choices)
        ]
        labels = (note.label for one in found for note in (*one.above, *one.below))
        titles = [*(title for header in self.headers for title in header.titles), *labels]
        widest = max((len(one.table.columns) + len(one.others) for one in found), default=0)
        check_named(self.document.path.name, titles, widest, choices)
        return found

    def _sections_of(
        self, page: FilePage, blocks: list[Block], after: list[Row], kind: Kind, choices: Choices
    ) -> list[FileSection]:
        where, found = self.where(page), list[FileSection]()
        sharing = Sharing(where, page.name, kind, choices)
        last = read_notes(after, kind, choices) if blocks else []
        if len(blocks) > 1:
            sharing.find_footers(read_notes(blocks[0].above, kind, choices), last)
        waiting: list[Note] = []
        for at, block in enumerate(blocks):
            waiting += read_notes(block.above, kind, choices)
            if not block.rows and at + 1 < len(blocks) and not blocks[at + 1].has_own_header:
                continue
            shared, footer, own = sharing.heading(waiting)
            waiting = []
            if found:
                found[-1].below += footer
            columns, others = block.header.columns(kind, choices, where)
            if page.name:
                # In a workbook, cells beyond the titles are no stray separators.
                widest = max((len(row.cells) for row in block.rows), default=0)
                untitled = range(len(block.header.titles), widest)
                others += (block.header.other_column(index, choices) for index in untitled)
            marks = decimal_marks(columns, block.rows, choices.decimal_mark)
            table = Table(where, columns, block.rows, marks, shared)
            check_thousands(table)
            found.append(FileSection(table, page, block, others, own, follows=bool(found)))
        if found:
            found[-1].below += last
        return found


def survey(
    document: Document,
    kind: Kind,
    choices: Choices,
    meter: Meter = no_progress,
    most_rows: int | None = None,
) -> Survey:
    """Looks through the file. With `most_rows`, it looks only at the top of each page."""
    found = Survey(document)
    chosen = _chosen_sheets(document, choices)
    best = best_header(document._replace(layouts=chosen or document.layouts), kind, choices)
    pages: Sequence[FilePage]
    if isinstance(best.layout, TextLayout):
        document.check_rows_from(best.header.rows[-1].line + 1)
        pages = [
            FilePage("", _text_rows(best.layout, document.lines, most_rows, part(meter, 0, 0.6)))
        ]
    else:
        every = [page for page in document.layouts if isinstance(page, FilePage) and page.rows]
        pages = chosen or every
        names = {page.name for page in pages}
        found.sheets_left_out = [page.name for page in every if page.name not in names]
    for done, page in enumerate(pages):
        filled = [row for row in page.rows[:most_rows] if "".join(row.cells).strip()]
        rows = filled
        for run in choices.skipped_lines:
            rows = [row for row in rows if not run.holds(page.name, row.line)]
        found.lines_left_out += len(filled) - len(rows)
        share = part(part(meter, 0.6, 1), done / len(pages), (done + 1) / len(pages))
        likeliest = None if best.whole else best.header
        found.pages.append((page, *cut_blocks(rows, kind, choices, likeliest, share)))
    if not found.headers:
        raise InputError(f"{document.path.name} has no header in the lines that are left.")
    return found


def _chosen_sheets(document: Document, choices: Choices) -> list[FilePage]:
    pages = {fold(page.name): page for page in document.layouts if isinstance(page, FilePage)}
    for name in choices.sheets:
        if not pages:
            raise InputError(f"{document.path.name} is text, so it has no sheets.", "sheet")
        if fold(name) not in pages:
            hint = suggestion(name, (page.name for page in pages.values()))
            raise InputError(f"{document.path.name} has no sheet {quoted(name)}.{hint}", "sheet")
    return [pages[name] for name in dict.fromkeys(map(fold, choices.sheets))]


def _text_rows(layout: TextLayout, lines: int, most: int | None, meter: Meter) -> list[Row]:
    rows: list[Row] = []
    # Most cells repeat, and one copy of each takes far less memory.
    known: dict[str, str] = {}
    for row in islice(layout(), most):
        if len(rows) % _ROWS_A_STEP == 0:
            meter(min(len(rows) / lines, 1))
        row.cells = [known.setdefault(cell, cell) for cell in row.cells]
        rows.append(row)
    return rows
