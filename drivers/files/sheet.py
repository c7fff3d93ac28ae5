"""The one reader of tables: CSV, TSV, plain text and XLSX."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted, suggestion
from boltwright.core.units.definitions import Dimension, Unit, find_unit, require_unit, unit
from boltwright.drivers.files import titles
from boltwright.drivers.files.rows import Row, TableLayout, text_layouts
from boltwright.drivers.files.table import BLANKS, Table, TableColumn, decimal_marks
from boltwright.drivers.files.text import decode_text, read_bytes
from boltwright.drivers.files.times import DateOrder
from boltwright.drivers.files.titles import Field, Meaning, recognise, title_key
from boltwright.drivers.files.zones import split_title

IGNORE = "ignore"
MOST_ROWS = 10_000_000
_HEADER_SEARCH_LINES = 200
_PLAIN_NUMBER = re.compile(r"[\d\s.,eE+-]{2,}")


@dataclass(frozen=True, slots=True)
class Kind:
    """Describes one kind of table: its fields, and which of them it must have."""

    fields: Sequence[Field]
    # Given the keys of the fields a line names, says which column it misses.
    lacking: Callable[[set[str]], str | None]
    # Of several tables in one file, the last is taken.
    last: bool = False
    # Turns an instrument's own layout into a plain table.
    adapt: Callable[[Iterator[Row]], Iterator[Row]] = iter


@dataclass(frozen=True, slots=True)
class Choices:
    """Holds what the user says about a file, where the file itself does not say it."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    # What a column holds, by its title or its index: a field, a title for one, or IGNORE.
    columns: Mapping[str | int, Field | str] = field(default_factory=dict)
    # For columns that name none.
    units: Sequence[Unit] = ()


AS_WRITTEN = Choices()


@dataclass(frozen=True)
class Sheet:
    """A sheet is a file whose header has been found."""

    path: Path
    kind: Kind
    header: Row
    guessed_encoding: str | None
    layout: TableLayout

    def rows(self) -> Iterator[Row]:
        """Returns the rows below the header and below any row of units."""
        return islice(self._below(), 1 if self._unit_row() else 0, None)

    def meanings(self, choices: Choices) -> list[Meaning | None]:
        """Returns the meaning of each column, or None for a column that is not used."""
        below = self._unit_row()
        found = []
        for index, title in enumerate(self.header.cells):
            unit_below = below[index].strip(" ()[]") if index < len(below) else ""
            unit_below = unit_below if find_unit(unit_below) else ""
            chosen = self._chosen(index, choices)
            found.append(_meaning(title, unit_below, chosen, self.kind.fields))
        # Titles with a zone come second, so that "time" wins over "time UTC" beside it.
        taken = {meaning.field for meaning in found if meaning}
        for index, title in enumerate(self.header.cells):
            if found[index] is None and self._chosen(index, choices) is None:
                meaning = titles.recognise_with_zone(title, self.kind.fields)
                if meaning and meaning.field not in taken:
                    found[index] = meaning
                    taken.add(meaning.field)
        return found

    def table(self, choices: Choices, rows: Sequence[Row] | None = None) -> Table:
        """Returns the table of these rows, or of all rows if none are given."""
        columns = self._columns(choices)
        rows = list(self.rows()) if rows is None else rows
        self._check_widths(rows)
        return Table(self.path, columns, rows, decimal_marks(columns, rows), self.guessed_encoding)

    def _chosen(self, index: int, choices: Choices) -> Field | str | None:
        return choices.columns.get(index) or _chosen_for(self.header.cells[index], choices)

    def _zone_note(self, index: int, choices: Choices) -> str:
        """Returns what the user says of a column's zone, or else its title and the row of units."""
        chosen = self._chosen(index, choices)
        if isinstance(chosen, str) and (note := split_title(chosen).note):
            return note
        note = split_title(clean(self.header.cells[index][:200])).note
        below = self._unit_row()
        if index < len(below) and clean(below[index]).casefold() not in BLANKS:
            return f"{note} {clean(below[index][:200])}".strip()
        return note

    def _below(self) -> Iterator[Row]:
        line, header = self.header.line, self.header.cells
        rows = self.kind.adapt(self.layout())
        return (r for r in rows if r.line > line and r.holds_data and r.cells != header)

    def _unit_row(self) -> Sequence[str]:
        first = next(self._below(), None)
        return first.cells if first and _is_unit_row(first) else ()

    def _columns(self, choices: Choices) -> dict[str, TableColumn]:
        self._check_named(choices)
        name = self.path.name
        columns: dict[str, TableColumn] = {}
        for index, meaning in enumerate(self.meanings(choices)):
            if meaning is None:
                continue
            held, unit_text = meaning
            title = clean(self.header.cells[index])
            if held.key in columns:
                raise InputError(
                    f"{name} has two columns for one thing, {quoted(columns[held.key].title)} "
                    f"and {quoted(title)}. One must be ignored.",
                    "column",
                )
            note = self._zone_note(index, choices) if held.zoned else ""
            try:
                held_unit = _unit(held, unit_text, choices)
                columns[held.key] = TableColumn(held, index, title, held_unit, note)
            except InputError as error:
                raise InputError(f"{name}, column {quoted(title)}: {error}", "column") from None
        if missing := self.kind.lacking(set(columns)):
            where = f"The header on line {self.header.line} lacks" if columns else "No header names"
            raise InputError(f"{name} cannot be read. {where} {missing}.", "column")
        return columns

    def _check_widths(self, rows: Sequence[Row]) -> None:
        """Raises InputError for cells past the header, as an unquoted decimal comma makes."""
        width = len(self.header.cells)
        for row in rows:
            if any(cell.strip() for cell in row.cells[width:]):
                raise InputError(
                    f"{self.path.name}, line {row.line}: it has {len(row.cells)} cells, but the "
                    f"header has {width}. Look for a stray separator or an unquoted decimal comma."
                )

    def _check_named(self, choices: Choices) -> None:
        cells = self.header.cells
        for named in choices.columns:
            if isinstance(named, int) and named >= len(cells):
                raise InputError(f"{self.path.name} has only {len(cells)} columns.", "column")
            if isinstance(named, str) and title_key(named) not in map(title_key, cells):
                hint = suggestion(named, cells)
                raise InputError(f"{self.path.name} has no column {quoted(named)}.{hint}", "column")


def read_table(path: Path, kind: Kind, choices: Choices = AS_WRITTEN) -> Table:
    return open_sheet(path, kind, choices).table(choices)


def open_sheet(path: Path, kind: Kind, choices: Choices = AS_WRITTEN) -> Sheet:
    """Reads a file, and finds its header among any titles and notes."""
    data = read_bytes(path)
    guessed, lines = None, 0
    layouts: list[TableLayout]
    if data.startswith(b"PK\x03\x04"):
        from boltwright.drivers.files.workbook import sheets

        layouts = [rows.__iter__ for rows in sheets(data, path)]
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old Excel file. Save it as XLSX or CSV.")
    else:
        decoded = decode_text(data, path, choices.encoding)
        del data
        text, guessed = decoded.text, decoded.guessed
        lines = text.count("\n") - text.count("\n\n") + (0 if text.endswith("\n") else 1)
        layouts = text_layouts(text, path)
    sheet = _find_header(path, layouts, kind, choices, guessed)
    if kind.last:
        # Instruments put small tables of picked points above the trace.
        for row in islice(kind.adapt(sheet.layout()), _HEADER_SEARCH_LINES):
            later = row.line > sheet.header.line and row.cells != sheet.header.cells
            if later and kind.lacking(_keys(row, kind, choices)) is None:
                sheet = replace(sheet, header=row)
    if (first := next(sheet.rows(), None)) and lines - first.line >= MOST_ROWS:
        raise InputError(f"{path.name} has more than the limit of {MOST_ROWS:,} rows.")
    return sheet


def _find_header(
    path: Path, layouts: Sequence[TableLayout], kind: Kind, choices: Choices, guessed: str | None
) -> Sheet:
    """Returns the sheet with the layout and the header that fit the kind of table best."""
    best: Sheet | None = None
    best_score = (False, False, -1)
    unreadable = InputError(f"{path} is empty.")
    for layout in layouts:
        rows: list[Row] = []
        try:
            for row in islice(kind.adapt(layout()), _HEADER_SEARCH_LINES):
                if row.holds_data:
                    rows.append(row)
        except InputError as error:
            unreadable = error
        for at, row in enumerate(rows):
            keys = _keys(row, kind, choices)
            whole = kind.lacking(keys) is None
            score = (whole, whole or _heads_figures(row, rows[at + 1 : at + 3]), len(keys))
            if score > best_score:
                best, best_score = Sheet(path, kind, row, guessed, layout), score
            if whole:
                break
    if best is None:
        raise unreadable
    return best


def _heads_figures(row: Row, below: Sequence[Row]) -> bool:
    """Returns whether a row of words has figures below it.

    That tells a header whose titles are unknown, as they are in another language.
    """
    worded = [c for c in row.cells if re.search(r"[^\W\d]", c) and not _PLAIN_NUMBER.fullmatch(c)]
    filled = [cell for cell in row.cells if cell.strip()]
    return len(worded) == len(filled) > 1 and any(
        len(other.cells) == len(row.cells) and any(c.strip()[:1].isdigit() for c in other.cells)
        for other in below
    )


def _keys(row: Row, kind: Kind, choices: Choices) -> set[str]:
    worded = (cell for cell in row.cells[:200] if not _PLAIN_NUMBER.fullmatch(cell))
    found = (_meaning(cell, "", _chosen_for(cell, choices), kind.fields) for cell in worded)
    return {meaning.field.key for meaning in found if meaning}


def _chosen_for(title: str, choices: Choices) -> Field | str | None:
    by_title = ((k, held) for k, held in choices.columns.items() if isinstance(k, str))
    return next((held for k, held in by_title if title_key(k) == title_key(title[:200])), None)


def _meaning(
    title: str, unit_below: str, chosen: Field | str | None, fields: Sequence[Field]
) -> Meaning | None:
    if chosen is None:
        both = recognise(f"{title} ({unit_below})", fields) if unit_below else None
        return both or recognise(title, fields)
    if chosen == IGNORE:
        return None
    held, unit_text = (chosen, "") if isinstance(chosen, Field) else _field_named(chosen, fields)
    return Meaning(held, unit_text or unit_below or titles.unit_in(title))


def _field_named(title: str, fields: Sequence[Field]) -> Meaning:
    found = recognise(title, fields) or titles.recognise_with_zone(title, fields)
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
