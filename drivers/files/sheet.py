"""The one reader of tables: CSV, TSV, plain text and XLSX."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted, suggestion
from boltwright.core.units.definitions import Dimension, Unit, find_unit, require_unit, unit
from boltwright.drivers.files.rows import Layout, Row, text_layouts
from boltwright.drivers.files.table import BLANKS, Column, Table, decimal_marks
from boltwright.drivers.files.text import decode_text, read_bytes
from boltwright.drivers.files.times import DateOrder
from boltwright.drivers.files.titles import (
    Field,
    recognise,
    recognise_with_zone,
    title_key,
    unit_in,
)
from boltwright.drivers.files.zones import split_title

IGNORE = "ignore"
MOST_ROWS = 10_000_000
_HEADER_SEARCH_LINES = 200
_PLAIN_NUMBER = re.compile(r"[\d\s.,eE+-]{2,}")


@dataclass(frozen=True, slots=True)
class Kind:
    """One kind of table."""

    fields: Sequence[Field]
    # Given the keys of the fields a line names, says which column it misses.
    lacking: Callable[[set[str]], str | None]
    # Of several tables in one file, the last is taken.
    last: bool = False
    # Turns an instrument's own layout into a plain table.
    adapt: Callable[[Iterator[Row]], Iterator[Row]] = iter


@dataclass(frozen=True, slots=True)
class Choices:
    """What the user says of a file, where the file itself does not."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    # What a column holds, by its title or its index: a field, a title for one, or IGNORE.
    columns: Mapping[str | int, Field | str] = field(default_factory=dict)
    # For columns that name none.
    units: Sequence[Unit] = ()


AS_WRITTEN = Choices()


@dataclass(frozen=True)
class Sheet:
    """A file whose header has been found."""

    path: Path
    kind: Kind
    header: Row
    guessed_encoding: str | None
    layout: Layout

    def rows(self) -> Iterator[Row]:
        """Those below the header and any row of units."""
        return islice(self._below(), bool(self._unit_row()), None)

    def meanings(self, choices: Choices) -> list[tuple[Field, str] | None]:
        """For each column, its field and what is said of its unit."""
        below = self._unit_row()
        found = []
        for index, title in enumerate(self.header.cells):
            unit_below = below[index].strip(" ()[]") if index < len(below) else ""
            unit_below = unit_below if find_unit(unit_below) else ""
            chosen = self._chosen(index, choices)
            found.append(_meaning(title, unit_below, chosen, self.kind.fields))
        # Second, so that of "time" and "time UTC" side by side the plain one is read.
        taken = {meaning[0] for meaning in found if meaning}
        for index, title in enumerate(self.header.cells):
            if found[index] is None and self._chosen(index, choices) is None:
                meaning = recognise_with_zone(title, self.kind.fields)
                if meaning and meaning[0] not in taken:
                    found[index] = meaning
                    taken.add(meaning[0])
        return found

    def table(self, choices: Choices, rows: Sequence[Row] | None = None) -> Table:
        """Of every row, unless `rows` are given."""
        columns = self._columns(choices)
        rows = list(self.rows()) if rows is None else rows
        _check_widths(self.path, self.header, rows)
        return Table(self.path, columns, rows, decimal_marks(columns, rows), self.guessed_encoding)

    def _chosen(self, index: int, choices: Choices) -> Field | str | None:
        return choices.columns.get(index) or _chosen_for(self.header.cells[index], choices)

    def _zone_note(self, index: int, choices: Choices) -> str:
        """What the user says of a column's zone, or else what its title and the units row say."""
        chosen = self._chosen(index, choices)
        if isinstance(chosen, str) and (note := split_title(chosen)[1]):
            return note
        _, note = split_title(clean(self.header.cells[index][:200]))
        below = self._unit_row()
        if index < len(below) and clean(below[index]).casefold() not in BLANKS:
            return f"{note} {clean(below[index][:200])}".strip()
        return note

    def _below(self) -> Iterator[Row]:
        line, titles = self.header.line, self.header.cells
        return (r for r in self.layout() if r.line > line and r.holds_data and r.cells != titles)

    def _unit_row(self) -> Sequence[str]:
        first = next(self._below(), None)
        return first.cells if first and _is_unit_row(first) else ()

    def _columns(self, choices: Choices) -> dict[str, Column]:
        self._check_named(choices)
        name, columns = self.path.name, dict[str, Column]()
        for index, meaning in enumerate(self.meanings(choices)):
            if meaning is None:
                continue
            (held, unit_text), title = meaning, clean(self.header.cells[index])
            if held.key in columns:
                raise InputError(
                    f"{name} has two columns for one thing, {quoted(columns[held.key].title)} "
                    f"and {quoted(title)}. One must be ignored.",
                    "column",
                )
            note = self._zone_note(index, choices) if held.zoned else ""
            try:
                held_unit = _unit(held, unit_text, choices)
                columns[held.key] = Column(held, index, title, held_unit, note)
            except InputError as error:
                raise InputError(f"{name}, column {quoted(title)}: {error}", "column") from None
        if missing := self.kind.lacking(set(columns)):
            where = f"The header on line {self.header.line} lacks" if columns else "No header names"
            raise InputError(f"{name} cannot be read. {where} {missing}.", "column")
        return columns

    def _check_named(self, choices: Choices) -> None:
        titles = self.header.cells
        for named in choices.columns:
            if isinstance(named, int) and named >= len(titles):
                raise InputError(f"{self.path.name} has only {len(titles)} columns.", "column")
            if isinstance(named, str) and title_key(named) not in map(title_key, titles):
                hint = suggestion(named, titles)
                raise InputError(f"{self.path.name} has no column {quoted(named)}.{hint}", "column")


def read_table(path: Path, kind: Kind, choices: Choices = AS_WRITTEN) -> Table:
    return open_sheet(path, kind, choices).table(choices)


def open_sheet(path: Path, kind: Kind, choices: Choices = AS_WRITTEN) -> Sheet:
    """Find the header among titles and notes."""
    data = read_bytes(path)
    guessed, lines = None, 0
    layouts: list[Layout]
    if data.startswith(b"PK\x03\x04"):
        from boltwright.drivers.files.workbook import sheets

        layouts = [rows.__iter__ for rows in sheets(data, path)]
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old Excel file. Save it as XLSX or CSV.")
    else:
        decoded = decode_text(data, path, choices.encoding)
        del data
        text, guessed = decoded.text, decoded.guessed
        lines = text.count("\n") - text.count("\n\n") + (not text.endswith("\n"))
        layouts = text_layouts(text, path)
    layout, header = _find_header(path, [_adapted(one, kind) for one in layouts], kind, choices)
    if kind.last:
        header = _last_header(layout, header, kind, choices)
    sheet = Sheet(path, kind, header, guessed, layout)
    if (first := next(sheet.rows(), None)) and lines - first.line >= MOST_ROWS:
        raise InputError(f"{path.name} has more than the limit of {MOST_ROWS:,} rows.")
    return sheet


def _adapted(layout: Layout, kind: Kind) -> Layout:
    return lambda: kind.adapt(layout())


def _find_header(
    path: Path, layouts: Sequence[Layout], kind: Kind, choices: Choices
) -> tuple[Layout, Row]:
    best: tuple[tuple[bool, bool, int], Layout, Row] | None = None
    unreadable = InputError(f"{path} is empty.")
    for layout in layouts:
        rows: list[Row] = []
        try:
            for row in islice(layout(), _HEADER_SEARCH_LINES):
                rows += [row] * row.holds_data
        except InputError as error:
            unreadable = error
        for at, row in enumerate(rows):
            keys = _keys(row, kind, choices)
            whole = kind.lacking(keys) is None
            score = (whole, whole or _heads_figures(row, rows[at + 1 : at + 3]), len(keys))
            if best is None or score > best[0]:
                best = score, layout, row
            if whole:
                break
    if best is None:
        raise unreadable
    return best[1:]


def _heads_figures(row: Row, below: Sequence[Row]) -> bool:
    """How a header is told where its titles are unknown, as in another language."""
    worded = [c for c in row.cells if re.search(r"[^\W\d]", c) and not _PLAIN_NUMBER.fullmatch(c)]
    filled = sum(bool(cell.strip()) for cell in row.cells)
    return len(worded) == filled > 1 and any(
        len(other.cells) == len(row.cells) and any(c.strip()[:1].isdigit() for c in other.cells)
        for other in below
    )


def _last_header(layout: Layout, header: Row, kind: Kind, choices: Choices) -> Row:
    """Instruments put small tables of picked points above the trace itself."""
    for row in islice(layout(), _HEADER_SEARCH_LINES):
        later = row.line > header.line and row.cells != header.cells
        if later and kind.lacking(_keys(row, kind, choices)) is None:
            header = row
    return header


def _keys(row: Row, kind: Kind, choices: Choices) -> set[str]:
    worded = (cell for cell in row.cells[:200] if not _PLAIN_NUMBER.fullmatch(cell))
    found = (_meaning(cell, "", _chosen_for(cell, choices), kind.fields) for cell in worded)
    return {meaning[0].key for meaning in found if meaning}


def _chosen_for(title: str, choices: Choices) -> Field | str | None:
    by_title = ((k, held) for k, held in choices.columns.items() if isinstance(k, str))
    return next((held for k, held in by_title if title_key(k) == title_key(title[:200])), None)


def _meaning(
    title: str, unit_below: str, chosen: Field | str | None, fields: Sequence[Field]
) -> tuple[Field, str] | None:
    if chosen is None:
        both = recognise(f"{title} ({unit_below})", fields) if unit_below else None
        return both or recognise(title, fields)
    if chosen == IGNORE:
        return None
    held, unit_text = (chosen, "") if isinstance(chosen, Field) else field_named(chosen, fields)
    return held, unit_text or unit_below or unit_in(title)


def field_named(title: str, fields: Sequence[Field]) -> tuple[Field, str]:
    found = recognise(title, fields) or recognise_with_zone(title, fields)
    if found is None:
        hint = suggestion(title, (field.titles[0] for field in fields))
        raise InputError(f"{quoted(title)} is no column of such a table.{hint}", "column")
    return found


def _unit(held: Field, unit_text: str, choices: Choices) -> Unit | None:
    if held.dimension is Dimension.NUMBER:
        return unit("1")
    if held.dimension and unit_text:
        return require_unit(unit_text, held.dimension)
    return next((given for given in choices.units if given.dimension is held.dimension), None)


def _is_unit_row(row: Row) -> bool:
    cells = [cell.strip(" ()[]") for cell in row.cells]
    if any(re.match(r"[+-]?[.,]?\d", cell) for cell in cells):
        return False
    return any(map(find_unit, cells)) or all(cell.casefold() in BLANKS for cell in cells)


def _check_widths(path: Path, header: Row, rows: Sequence[Row]) -> None:
    """Cells past the header mean that the row has slipped, as an unquoted decimal comma does."""
    width = len(header.cells)
    for row in rows:
        if any(cell.strip() for cell in row.cells[width:]):
            raise InputError(
                f"{path.name}, line {row.line}: it has {len(row.cells)} cells, but the header has "
                f"{width}. Look for a stray separator or an unquoted decimal comma."
            )
