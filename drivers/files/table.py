"""The one reader of tables: CSV, TSV, plain text and XLSX."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.core.units import (
    Dimension,
    NoUnitError,
    Unit,
    find_unit,
    parse_any,
    require_unit,
    symbols,
)
from boltwright.drivers.files.text import decode_text, read_bytes

_DELIMITERS = (",", ";", "\t", "|")
_HEADER_SEARCH_LINES = 200
_BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "na", "null", "none"})
_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[{]([^()\[\]{}]*)[)\]}]\W*")
_PLAIN_NUMBER = re.compile(r"[\d\s.,eE+-]{2,}")
_COMMA_DECIMAL = re.compile(r"[+-]?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)(?![\d.,]).*")
_POINT_DECIMAL = re.compile(r"[+-]?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)(?![\d.,]).*")


@dataclass(frozen=True, slots=True)
class Field:
    """A column that a caller can use, and the titles it goes by."""

    key: str
    titles: tuple[str, ...]
    dimension: Dimension | None = None


@dataclass(frozen=True, slots=True)
class Column:
    field: Field
    index: int
    title: str
    unit: Unit | None


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: Sequence[str]


@dataclass(frozen=True)
class Table:
    path: Path
    columns: Mapping[str, Column]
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
        return self.text(row, key).casefold() in _BLANKS

    def number(self, row: Row, key: str, default: Unit | None = None) -> float | None:
        """A cell's SI value, or None if it is blank. `default` serves where no unit is stated."""
        if self.is_blank(row, key):
            return None
        column = self.columns[key]
        assert column.field.dimension is not None
        text = self.text(row, key).removeprefix("'")
        try:
            return parse_any(
                text, (column.field.dimension,), column.unit or default, self.decimal_marks[key]
            )[0]
        except NoUnitError:
            example = f"{column.title} ({symbols(column.field.dimension)[0]})"
            raise InputError(
                f"Column {quoted(column.title)} has no unit. Write the header like {example}.",
                f"{key}_unit",
            ) from None
        except InputError as error:
            raise InputError(f"In column {quoted(column.title)}, {error}", error.field) from None

    def refuse(self, row: Row, problem: object) -> InputError:
        field = problem.field if isinstance(problem, InputError) else None
        return InputError(f"{self.path.name}, line {row.line}: {problem}", field)


def read_table(
    path: Path,
    fields: Sequence[Field],
    lacking: Callable[[set[str]], str | None],
    encoding: str | None = None,
    last: bool = False,
) -> Table:
    """Find the header among titles and notes, and the rows below it.

    `lacking` is given the keys of the fields a line names, and says which column it misses.
    With `last`, of several tables in one file the last is taken.
    """
    data = read_bytes(path)
    guessed = None
    layouts: list[Callable[[], Iterator[Row]]]
    if data.startswith(b"PK\x03\x04"):
        from boltwright.drivers.files.workbook import sheets

        layouts = [rows.__iter__ for rows in sheets(data, path)]
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old Excel file. Save it as XLSX or CSV.")
    else:
        decoded = decode_text(data, path, encoding)
        guessed = decoded.guessed
        layouts = _text_layouts(decoded.text, path)
    layout, header = _find_header(path, layouts, fields, lacking)
    if last:
        header = _last_header(layout, header, fields, lacking)
    rows = [
        row
        for row in layout()
        if row.line > header.line and _holds_data(row) and row.cells != header.cells
    ]
    columns = _columns(path, header, fields, rows)
    _check_widths(path, header, rows)
    return Table(path, columns, rows, _decimal_marks(columns, rows), guessed)


def _text_layouts(text: str, path: Path) -> list[Callable[[], Iterator[Row]]]:
    def delimited(delimiter: str) -> Callable[[], Iterator[Row]]:
        def rows() -> Iterator[Row]:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            line = 1
            try:
                for cells in reader:
                    if any(cell.count("\n") and cell.count(delimiter) > 3 for cell in cells):
                        raise csv.Error
                    yield Row(line, cells)
                    line = reader.line_num + 1
            except csv.Error:
                raise InputError(
                    f"{path.name}, line {line}: a quotation mark is never closed, "
                    "or a cell is far too long."
                ) from None

        return rows

    def spaced(gap: str) -> Callable[[], Iterator[Row]]:
        def rows() -> Iterator[Row]:
            for line, content in enumerate(io.StringIO(text), 1):
                yield Row(line, re.split(gap, content.strip()))

        return rows

    return [*map(delimited, _DELIMITERS), spaced(r"\s{2,}"), spaced(r"\s+(?![\s(\[])")]


def _holds_data(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell.strip()]
    return bool(filled) and not (len(filled) == 1 and filled[0].lstrip().startswith("#"))


def _find_header(
    path: Path,
    layouts: Sequence[Callable[[], Iterator[Row]]],
    fields: Sequence[Field],
    lacking: Callable[[set[str]], str | None],
) -> tuple[Callable[[], Iterator[Row]], Row]:
    best: tuple[tuple[bool, int], Callable[[], Iterator[Row]], Row, str | None] | None = None
    for layout in layouts:
        try:
            for row in islice(layout(), _HEADER_SEARCH_LINES):
                keys = _keys(row, fields)
                missing = lacking(keys)
                score = (missing is None, len(keys))
                if best is None or score > best[0]:
                    best = score, layout, row, missing
                if missing is None:
                    break
        except InputError:
            continue
    if best is None:
        raise InputError(f"{path} is empty.")
    (_, recognised), layout, header, missing = best
    if missing is not None:
        where = f"The header on line {header.line} lacks" if recognised else "No header names"
        raise InputError(f"{path.name} cannot be read. {where} {missing}.")
    return layout, header


def _last_header(
    layout: Callable[[], Iterator[Row]],
    header: Row,
    fields: Sequence[Field],
    lacking: Callable[[set[str]], str | None],
) -> Row:
    """Instruments put small tables of picked points above the trace itself."""
    for row in islice(layout(), _HEADER_SEARCH_LINES):
        if (
            row.line > header.line
            and row.cells != header.cells
            and lacking(_keys(row, fields)) is None
        ):
            header = row
    return header


def _keys(row: Row, fields: Sequence[Field]) -> set[str]:
    worded = (cell for cell in row.cells[:200] if not _PLAIN_NUMBER.fullmatch(cell))
    return {found[0].key for cell in worded if (found := _recognise(cell, fields))}


def _title_key(title: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", title).casefold())


@cache
def _title_keys(field: Field) -> frozenset[str]:
    return frozenset(map(_title_key, field.titles))


def _recognise(title: str, fields: Sequence[Field]) -> tuple[Field, str] | None:
    """The field a title names, and whatever it says about the unit."""
    title = unicodedata.normalize("NFKC", clean(title[:200]).replace("º", "°"))
    readings = [(title, "")]
    if bracketed := _BRACKETED.fullmatch(title):
        readings = [(title, ""), (bracketed[1], bracketed[2])]
    for gap in re.finditer(r"\s+in\s+|[\s_,/-]+", title):
        if find_unit(title[gap.end() :]):
            readings.append((title[: gap.start()], title[gap.end() :]))
    # Those with a unit come first: a sign like % or " counts for nothing in a title.
    for name, unit_text in sorted(readings, key=lambda reading: find_unit(reading[1]) is None):
        key = _title_key(name)
        named = [field for field in fields if key in _title_keys(field)]
        stated = find_unit(unit_text)
        fitting = [f for f in named if f.dimension == (stated.dimension if stated else None)]
        if named:
            return (fitting or named)[0], unit_text
    return None


def _columns(
    path: Path, header: Row, fields: Sequence[Field], rows: list[Row]
) -> dict[str, Column]:
    """Takes a row of units, if there is one below the header, off the top of `rows`."""
    below = rows[0].cells if rows and _is_unit_row(rows[0]) else ()
    if below:
        del rows[0]
    columns: dict[str, Column] = {}
    for index, title in enumerate(header.cells):
        unit_below = below[index].strip(" ()[]") if index < len(below) else ""
        both = _recognise(f"{title} ({unit_below})", fields) if find_unit(unit_below) else None
        if (found := both or _recognise(title, fields)) is None:
            continue
        field, unit_text = found
        if field.key in columns:
            raise InputError(
                f"{path.name} has two columns for one thing, {quoted(columns[field.key].title)} "
                f"and {quoted(title)}. Remove or rename one."
            )
        if field.dimension is Dimension.NUMBER:
            unit_text = ""
        try:
            stated = (
                require_unit(unit_text, field.dimension) if field.dimension and unit_text else None
            )
        except InputError as error:
            raise InputError(f"{path.name}, column {quoted(title)}: {error}") from None
        columns[field.key] = Column(field, index, clean(title), stated)
    return columns


def _is_unit_row(row: Row) -> bool:
    cells = [cell.strip(" ()[]") for cell in row.cells]
    if any(re.match(r"[+-]?[.,]?\d", cell) for cell in cells):
        return False
    return any(map(find_unit, cells)) or all(cell.casefold() in _BLANKS for cell in cells)


def _check_widths(path: Path, header: Row, rows: Sequence[Row]) -> None:
    """Cells past the header mean that the row has slipped, as an unquoted decimal comma does."""
    width = len(header.cells)
    for row in rows:
        if any(cell.strip() for cell in row.cells[width:]):
            raise InputError(
                f"{path.name}, line {row.line}: it has {len(row.cells)} cells, but the header has "
                f"{width}. Look for a stray separator or an unquoted decimal comma."
            )


def _decimal_marks(columns: Mapping[str, Column], rows: Sequence[Row]) -> dict[str, str | None]:
    evidence: dict[str, Counter[str]] = {}
    for key, column in columns.items():
        if column.field.dimension is not None:
            cells = [
                r.cells[column.index].strip() for r in rows[:2000] if column.index < len(r.cells)
            ]
            evidence[key] = Counter(
                mark
                for cell in cells
                for mark, pattern in ((",", _COMMA_DECIMAL), (".", _POINT_DECIMAL))
                if pattern.fullmatch(cell)
            )
    whole_file = sum(evidence.values(), Counter[str]())
    return {key: _only(seen or whole_file) for key, seen in evidence.items()}


def _only(marks: Counter[str]) -> str | None:
    return next(iter(marks)) if len(marks) == 1 else None
