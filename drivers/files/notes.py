"""The notes around a table: labels with their values, captions, totals and signatures."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from boltwright.core.text import clean
from boltwright.core.units.definitions import find_unit
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.header import chosen_for, meaning_of
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.table import BLANKS, Note, is_figure
from boltwright.drivers.files.titles import Meaning, plain_letters

_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|range|spread"
    r"|scatter|count|st(an)?d(ard)?\.? ?dev(iation)?|sd|cv|target|planned|nominal|required"
    r"|summe|gesamt|mittelwert|durchschnitt|soll(wert)?|moyenne|somme|promedio|media|suma|razem"
    r"|srednia|合计|总计|平均值?|最大值?|最小值?|합계|평균|최대|최소)"
    r"( (of )?(loads?|values?|bolts|studs|joints|flanges|tof|readings?))?[.: ]*(\(.*\))?"
)
_SIGNATURE = re.compile(
    r"\bsign(ed|ature|[ -]off)|\b(checked|approved|reviewed|verified|witnessed|accepted) by|witness"
    r"|supervisor|unterschrift|gepruft|freigabe|visa\b|approuve|firma\b|podpis|签名|签字|审核|서명|승인"
)
_PAGE_NUMBER = re.compile(r"(page|seite|pagina|strona) \d+.{0,10}|sep=.?")
_LABEL_AND_VALUE = re.compile(r"(\D[^:：=]{0,59}?)\s*(?:(?<!\d):|:(?!\d)|[：=])\s*(.*)")
# A form has a line to write on where nothing is filled in yet.
_LINE_TO_FILL = re.compile(r"[_.…/ ]{3,}")
_LONGEST = 500


@lru_cache(4096)
def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(plain_letters(clean(text[:60]))) is not None


def is_signature(row: Row) -> bool:
    return any(_SIGNATURE.search(plain_letters(cell[:60])) for cell in row.filled)


def is_furniture(note: Note) -> bool:
    """Returns whether a note belongs to the page, and says nothing about the rows near it."""
    text = plain_letters(note.text)
    return note.signs or text.startswith("#") or _PAGE_NUMBER.fullmatch(text) is not None


def label_meaning(label: str, kind: Kind, choices: Choices) -> Meaning | None:
    return meaning_of(label, "", chosen_for(label, choices), kind) if label else None


def read_notes(rows: Sequence[Row], kind: Kind, choices: Choices) -> list[Note]:
    """Returns the notes in these rows. A label with nothing filled in is none."""
    notes: list[Note] = []
    at = 0
    while at < len(rows):
        row, below = rows[at], rows[at + 1] if at + 1 < len(rows) else None
        signs = is_signature(row)
        if below is not None and _labels_above(row, below, kind, choices):
            pairs = [(label, below.cell(index)) for index, label in enumerate(row.cells)]
            row, at = below, at + 1
        else:
            pairs = list(_pairs(row.filled, kind, choices))
        at += 1
        for label, value in pairs:
            value = clean(value[:_LONGEST])
            if value.casefold() not in BLANKS and not _LINE_TO_FILL.fullmatch(value):
                notes.append(Note(row.line, clean(label).rstrip(":： "), value, signs))
    return notes


def _pairs(cells: list[str], kind: Kind, choices: Choices) -> Iterator[tuple[str, str]]:
    while cells:
        cell = cells.pop(0)
        both = _LABEL_AND_VALUE.fullmatch(clean(cell[:_LONGEST]))
        if both and both[2]:
            yield both[1].lstrip("# "), both[2]
            continue
        follows = bool(cells) and not cells[0].endswith((":", "："))
        known = label_meaning(cell[:200], kind, choices) is not None
        if follows and (both or known or (is_figure(cells[0]) and not is_figure(cell))):
            value = cells.pop(0)
            if cells and is_figure(value) and find_unit(cells[0]) and not is_figure(cells[0]):
                value += f" {cells.pop(0)}"
            yield cell, value
        elif not both:
            yield "", cell


def _labels_above(row: Row, below: Row, kind: Kind, choices: Choices) -> bool:
    """Returns whether a row has only labels, and the next has their values."""

    def known(cells: Row) -> int:
        return sum(label_meaning(cell[:200], kind, choices) is not None for cell in cells.filled)

    labels = row.filled
    if below.line != row.line + 1 or any(map(is_figure, labels)) or len(labels) < 2:
        return False
    if any(cell.strip() and not row.cell(at).strip() for at, cell in enumerate(below.cells)):
        return False
    side_by_side = Row(0, labels[1::2])
    return known(side_by_side) > 0 and known(row) > 1 and not known(below)
