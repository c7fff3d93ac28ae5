"""Finding a header among a file's titles, notes and figures."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import quoted, suggestion
from boltwright.core.units.definitions import find_unit
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.document import HEADER_SEARCH_LINES, Document
from boltwright.drivers.files.header import TableHeader, chosen_for, meaning_of
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.rows import Layout, MergedText, Row, TextLayout
from boltwright.drivers.files.table import BLANKS, is_figure
from boltwright.drivers.files.titles import Meaning, is_titled

_WIDEST = 500
_GLUED = re.compile(r"[,;|]\S")
_PLAIN_NUMBER = re.compile(r"[\d\s.,eE+-]{2,}")


class Found(NamedTuple):
    layout: Layout
    header: TableHeader
    # Whether its titles name every column that is needed.
    whole: bool


def best_header(document: Document, kind: Kind, choices: Choices) -> Found:
    """Returns the layout and the header that fit the kind of table best."""
    best: Found | None = None
    best_score = (False, False, -1)
    unreadable = InputError(f"{document.path} is empty.")
    for layout in document.layouts:
        rows: list[Row] = []
        try:
            for row in islice(layout(), HEADER_SEARCH_LINES):
                if row.holds_data:
                    rows.append(row)
        except InputError as error:
            unreadable = error
        for at, row in enumerate(rows):
            whole = header_at(rows, at, kind, choices)
            header = whole or _likely_header(rows, at, kind, choices)
            if _is_cut_wrongly(layout, header):
                continue
            keys = _keys(header.titles, kind, choices)
            below = rows[at + len(header.rows) :][:2]
            likely = bool(whole) or _heads_figures(Row(row.line, header.titles), below)
            if (score := (bool(whole), likely, len(keys))) > best_score:
                best, best_score = Found(layout, header, bool(whole)), score
            if whole:
                break
    if best is None:
        raise unreadable
    return best


def header_at(rows: Sequence[Row], at: int, kind: Kind, choices: Choices) -> TableHeader | None:
    """Returns the header that begins at this row, if it names every column that is needed."""
    if kind.subject and at + 1 < len(rows):
        joined = _two_row_header(rows, at, kind, choices)
        if joined and _is_whole(joined.titles, kind, choices):
            return joined
    titles = rows[at].cells
    if _is_whole(titles, kind, choices) and not _is_labelled(rows[at], kind, choices):
        return _plain_header(rows, at)
    return None


def check_named(where: str, titles: Iterable[str], widest: int, choices: Choices) -> None:
    """Raises InputError if the user has chosen for a column that the file does not have."""
    known = list(dict.fromkeys(titles))
    for named in choices.columns:
        if isinstance(named, int) and named >= widest:
            raise InputError(f"{where} has only {widest} columns.", "column")
        if isinstance(named, str) and not any(is_titled(title, named) for title in known):
            hint = suggestion(named, known)
            raise InputError(f"{where} has no column {quoted(named)}.{hint}", "column")


def _is_cut_wrongly(layout: Layout, header: TableHeader) -> bool:
    """Returns whether titles that have a delimiter between them were cut at their spaces."""
    at_spaces = isinstance(layout, TextLayout) and bool(layout.gap)
    return at_spaces and len(_GLUED.findall(" ".join(header.titles))) > 1


def _likely_header(rows: Sequence[Row], at: int, kind: Kind, choices: Choices) -> TableHeader:
    """Returns the header that would begin at this row, though some of its titles are not known."""
    stands_over = at + 1 < len(rows) and any(map(kind.qualifies, rows[at].filled[1:]))
    joined = _two_row_header(rows, at, kind, choices) if stands_over else None
    return joined or _plain_header(rows, at)


def _plain_header(rows: Sequence[Row], at: int) -> TableHeader:
    return _with_units(rows, at, 1, rows[at].cells)


def _with_units(rows: Sequence[Row], at: int, height: int, titles: Sequence[str]) -> TableHeader:
    below = at + height
    if below < len(rows) and _is_unit_row(rows[below]):
        return TableHeader(rows[at : below + 1], titles, rows[below].cells)
    return TableHeader(rows[at:below], titles)


def _two_row_header(
    rows: Sequence[Row], at: int, kind: Kind, choices: Choices
) -> TableHeader | None:
    """Returns a header whose upper row has words that stand over several titles."""
    upper, lower = rows[at], rows[at + 1]
    if any(is_figure(cell) for cell in lower.cells) or _is_unit_row(lower):
        return None
    if len(lower.filled) < 2 or upper.cells == lower.cells or lower.line != upper.line + 1:
        return None
    beside_first = Row(0, upper.cells[1:]).filled
    if not beside_first or any(cell.endswith(":") for cell in upper.filled):
        return None
    if _is_whole(lower.cells, kind, choices):
        # Above a header that can stand alone, "Stage" and "Audit" are a label and its value.
        label = _meaning(upper.filled[0], kind, choices)
        if kind.qualifies(upper.filled[0]) and not any(map(is_figure, upper.cells)):
            label = None
        if label and label.field.shared and lower.cell(0).strip() not in ("", upper.filled[0]):
            return None
        if not any(map(kind.qualifies, beside_first)):
            return None
    elif _is_whole(upper.cells, kind, choices) and not any(map(kind.qualifies, lower.filled)):
        return None
    return _with_units(rows, at, 2, _joined_titles(upper, lower, kind, choices))


def _joined_titles(upper: Row, lower: Row, kind: Kind, choices: Choices) -> list[str]:
    # Text files know no merged cells, so there a word reaches to the next one.
    reaches = not any(isinstance(cell, MergedText) for cell in upper.cells)
    repeats = Counter(cell.strip() for cell in lower.cells)
    titles, over = [], ""
    for index in range(max(len(upper.cells), len(lower.cells))):
        top, own = upper.cell(index).strip(), lower.cell(index).strip()
        if top == own or not own:
            titles.append(top)
            over = ""
            continue
        alone = _meaning(own, kind, choices)
        general = alone is not None and alone.field.dimension is None and repeats[own] == 1
        over = top or (over if reaches and not general else "")
        both = [f"{over} {own}".strip(), f"{own} {over}".strip()]
        known = [title for title in both if _meaning(title, kind, choices)]
        titles.append(known[0] if known else own if general else both[0])
    return titles


def _meaning(title: str, kind: Kind, choices: Choices) -> Meaning | None:
    if not title or _PLAIN_NUMBER.fullmatch(title):
        return None
    return meaning_of(title, "", chosen_for(title, choices), kind)


def _keys(titles: Sequence[str], kind: Kind, choices: Choices) -> set[str]:
    found = (_meaning(title, kind, choices) for title in titles[:_WIDEST])
    return {meaning.field.key for meaning in found if meaning}


def _is_whole(titles: Sequence[str], kind: Kind, choices: Choices) -> bool:
    return kind.lacking(_keys(titles, kind, choices)) is None


def _is_labelled(row: Row, kind: Kind, choices: Choices) -> bool:
    """Returns whether the row is labels and their values, such as "Bolt, M20, Load, 120 kN"."""
    values = row.filled[1::2]
    return any(map(is_figure, values)) and not _keys(values, kind, choices)


def _heads_figures(row: Row, below: Sequence[Row]) -> bool:
    """Returns whether a row of words has figures below it.

    That tells a header whose titles are unknown, as they are in another language.
    """
    worded = [c for c in row.filled if re.search(r"[^\W\d]", c) and not _PLAIN_NUMBER.fullmatch(c)]
    if any(cell.endswith(":") for cell in worded[:1]):
        return False
    return len(worded) == len(row.filled) > 1 and any(
        len(other.cells) == len(row.cells) and any(c.strip()[:1].isdigit() for c in other.cells)
        for other in below
    )


def _is_unit_row(row: Row) -> bool:
    cells = [cell.strip(" ()[]") for cell in row.cells]
    if any(re.match(r"[+-]?[.,]?\d", cell) for cell in cells):
        return False
    return any(map(find_unit, cells)) or all(cell.casefold() in BLANKS for cell in cells)
