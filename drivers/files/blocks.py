"""Cutting a page into blocks: the records under each header, and the lines between them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from boltwright.core.progress import Meter
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.document import HEADER_SEARCH_LINES
from boltwright.drivers.files.finding import header_at
from boltwright.drivers.files.header import TableHeader
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.notes import is_signature, is_total, label_meaning
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.table import is_figure

_ROWS_A_STEP = 5000


@dataclass
class Block:
    header: TableHeader
    # The lines between this block and the one before it.
    above: list[Row]
    # False where the rows go on under an earlier header, after some notes.
    has_own_header: bool
    rows: list[Row] = field(default_factory=list)
    totals: list[Row] = field(default_factory=list)


def cut_blocks(
    rows: Sequence[Row], kind: Kind, choices: Choices, likeliest: TableHeader | None, meter: Meter
) -> tuple[list[Block], list[Row]]:
    """Returns a page's blocks, and the lines after the last.

    A row with the titles of `likeliest` is a header even if they are not known.
    """
    blocks: list[Block] = []
    between: list[Row] = []
    shape: _Shape | None = None
    at = 0
    while at < len(rows):
        if at % _ROWS_A_STEP == 0:
            meter(at / len(rows))
        row = rows[at]
        plain = shape is not None and shape.is_plain_record(row)
        if not plain and len(between) < HEADER_SEARCH_LINES and row.holds_data:
            header = header_at(rows, at, kind, choices)
            if header is None and likeliest is not None and row.cells == likeliest.rows[0].cells:
                header = replace(likeliest, rows=rows[at : at + len(likeliest.rows)])
            if header is not None:
                # A header that is only repeated keeps the units of the first.
                if blocks and header.titles == blocks[-1].header.titles and not header.units:
                    header = TableHeader(header.rows, header.titles, blocks[-1].header.units)
                blocks.append(Block(header, between, has_own_header=True))
                shape, between = _Shape(header, kind, choices), []
                at += len(header.rows)
                continue
        at += 1
        if shape is not None and not plain and shape.is_total(row):
            blocks[-1].totals.append(row)
        elif shape is not None and (plain or shape.is_record(row)):
            if between:
                blocks.append(Block(blocks[-1].header, between, has_own_header=False))
                between = []
            blocks[-1].rows.append(row)
        else:
            between.append(row)
    return [_unfolded(block, kind, choices) for block in blocks], between


def _unfolded(block: Block, kind: Kind, choices: Choices) -> Block:
    """Returns a table that goes on to the right, as bolts 1-8 and 9-16 do, as one long table."""
    header, period = block.header, block.header.period
    keys = (
        [meaning and meaning.field.key for meaning in header.meanings(kind, choices)]
        if period
        else []
    )
    if kind.subject not in keys:
        return block
    left, *titled = (at for at, title in enumerate(header.titles) if title.strip())
    starts, subject = range(left, titled[-1] + 1, period), keys.index(kind.subject) - left
    parts = [[Row(r.line, r.cells[at : at + period]) for r in block.rows] for at in starts]
    named = [{row.cell(subject).strip() for row in part} - {""} for part in parts]
    outside = any(
        "".join((*r.cells[:left], *r.cells[starts[-1] + period :])).strip() for r in block.rows
    )
    if outside or sum(map(len, named)) > len(set().union(*named)):
        return block
    first = slice(left, left + period)
    narrow = replace(header, titles=header.titles[first], units=header.units[first])
    return replace(block, header=narrow, rows=[row for part in parts for row in part if row.filled])


class _Shape:
    """Tells the records under a header from the notes among them."""

    def __init__(self, header: TableHeader, kind: Kind, choices: Choices) -> None:
        self._kind, self._choices = kind, choices
        fields = [meaning and meaning.field for meaning in header.meanings(kind, choices)]
        self._figures = [at for at, one in enumerate(fields) if one and one.dimension]
        self._known = [at for at, one in enumerate(fields) if one]
        subjects = (at for at, one in enumerate(fields) if one and one.key == kind.subject)
        self._subject = next(subjects, None)

    def is_plain_record(self, row: Row) -> bool:
        """Returns quickly whether the row is about a known subject, as nearly all are."""
        if self._subject is None or self._kind.is_subject is None:
            return False
        labelled = self._subject > 0 and row.cell(self._subject - 1).rstrip().endswith(":")
        # A row of totals may add up the bolts' numbers too. A joint may be called "Spread".
        summed = is_total(row.cell(0)) and not self._kind.read_caption(row.cell(0).strip())
        return not (labelled or summed) and self._kind.is_subject(row.cell(self._subject))

    def is_total(self, row: Row) -> bool:
        first_figure = min(self._figures, default=1)
        if self._kind.is_subject is None:
            # A row of totals leaves most columns empty, or has nothing but figures in them.
            filled = sum(bool(row.cell(at).strip()) for at in self._known)
            if filled > len(self._known) / 2 and not all(map(is_figure, row.filled[1:])):
                return False
            first_figure = 1
        words = row.cells[: max(first_figure, (self._subject or 0) + 1)]
        return any(map(is_total, words)) and any(_starts_as_figure(cell) for cell in row.cells)

    def is_record(self, row: Row) -> bool:
        filled = row.filled
        if len(filled) == 1:
            return self._has_figure(row) and is_figure(filled[0])
        if not filled or filled[0].endswith((":", "：")):
            return False
        label = label_meaning(filled[0][:200], self._kind, self._choices)
        if label is not None and label.field.shared and len(filled) < len(self._known):
            return False
        if self._has_figure(row):
            return not is_signature(Row(0, filled[:1]))
        return self._kind.is_subject is None and not is_signature(row)

    def _has_figure(self, row: Row) -> bool:
        return any(_starts_as_figure(row.cell(at)) for at in self._figures)


def _starts_as_figure(cell: str) -> bool:
    return cell.strip(" '+-−±.,")[:1].isdigit()
