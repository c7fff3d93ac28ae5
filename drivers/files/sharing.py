"""Which notes give a value to every row of a block, and which of them give none."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from boltwright.core.errors import InputError, OpenQuestion, OpenQuestionsError
from boltwright.core.text import quoted
from boltwright.drivers.files.choices import Choices, Lines
from boltwright.drivers.files.header import chosen_for, unit_of
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.notes import label_meaning
from boltwright.drivers.files.table import Note, Shared, TableColumn
from boltwright.drivers.files.titles import CHOSEN, Field, Meaning
from boltwright.drivers.files.zones import split_title

# A caption gives way to any label.
_CAPTION_RANK = 10_000


class Heading(NamedTuple):
    """Holds what the notes above a block come to."""

    shared: dict[str, Shared]
    # The notes that end the block before, such as its signatures.
    footer: list[Note]
    own: list[Note]


class Sharing:
    """Goes down one page, and keeps the values that go on from block to block."""

    def __init__(self, where: str, sheet: str, kind: Kind, choices: Choices) -> None:
        self._where, self._sheet, self._kind, self._choices = where, sheet, kind, choices
        self._whole_page: dict[str, Shared] | None = None
        self._last: dict[str, Shared] = {}
        self._in_footers: set[Field] = set()

    def find_footers(self, first: Sequence[Note], last: Sequence[Note]) -> None:
        """Takes note of what stands under the last block but not over the first: it ends each."""
        above, below = (
            {o.column.field for n in some for o in self._stated(n)} for some in (first, last)
        )
        self._in_footers = {f for f in below - above if f.dimension or f.key == self._kind.heading}

    def heading(self, notes: Sequence[Note]) -> Heading:
        """Returns the values for the next block, given the notes since the one before."""
        ending = [
            n for n in notes if any(o.column.field in self._in_footers for o in self._stated(n))
        ]
        notes = [note for note in notes if note not in ending]
        stated = [one for note in notes for one in self._stated(note)]
        named = (one.note for one in stated if one.column.field.key == self._kind.heading)
        named_on = next((note.line for note in named if note), None)
        start = 0
        if self._whole_page is None:
            # What stands above the name of the first joint is for them all.
            above = [one for one in stated if one.note and one.note.line < (named_on or 0)]
            self._whole_page = self._best(above)
        elif named_on is not None:
            lines, start = {note.line for note in notes if not note.signs}, named_on
            while start - 1 in lines:
                start -= 1
        own = self._best([one for one in stated if one.note and one.note.line >= start])
        self._last = (self._last if named_on is None else self._whole_page) | own
        footer = [note for note in notes if note.line < start]
        return Heading(self._given() | self._last, ending + footer, list(notes[len(footer) :]))

    def _stated(self, note: Note) -> Iterator[Shared]:
        if note.signs:
            return
        meaning = label_meaning(note.label, self._kind, self._choices)
        if meaning is not None:
            held = meaning.field
            needs_figure = (held.dimension or held.zoned) and not re.search(r"\d", note.value)
            if meaning.rank == CHOSEN or (held.shared and not needs_figure):
                yield Shared(self._column(meaning, note.label), note.value, note)
        elif not note.label or chosen_for(note.label, self._choices) is None:
            for key, value in self._kind.read_caption(note.text).items():
                meaning = self._meaning(key)._replace(rank=_CAPTION_RANK)
                yield Shared(self._column(meaning, meaning.field.title), value, note)

    def _best(self, stated: Sequence[Shared]) -> dict[str, Shared]:
        """Returns a value for each field. Raises a question if two notes contradict each other."""
        found: dict[str, Shared] = {}
        for one in sorted(stated, key=lambda one: one.column.rank):
            held = one.column.field
            first = found.setdefault(held.key, one)
            rivals = first.column.rank == one.column.rank or held.dimension is not None
            matters = held.dimension is not None or held.key == self._kind.heading
            settled = first.column.rank == CHOSEN != one.column.rank
            if first.value != one.value and rivals and matters and not settled:
                assert first.note is not None
                assert one.note is not None
                text = (
                    f"{self._where}, line {one.note.line}: {quoted(one.note.text)} contradicts "
                    f"{quoted(first.note.text)} on line {first.note.line}. Leave one of them out."
                )
                lines = Lines(self._sheet, one.note.line, one.note.line)
                raise OpenQuestionsError([OpenQuestion(text, "skip_lines", [str(lines)])])
        return found

    def _given(self) -> dict[str, Shared]:
        meanings = {key: self._meaning(key) for key in self._choices.given}
        return {
            key: Shared(self._column(meaning, meaning.field.title), self._choices.given[key])
            for key, meaning in meanings.items()
        }

    def _meaning(self, key: str) -> Meaning:
        return next(Meaning(one, "") for one in self._kind.vocabulary.fields if one.key == key)

    def _column(self, meaning: Meaning, label: str) -> TableColumn:
        try:
            unit = unit_of(meaning.field, meaning.unit_text, self._choices)
        except InputError:
            unit = None
        zone = split_title(label).note if meaning.field.zoned else ""
        return TableColumn(meaning.field, -1, label, label, unit, zone, meaning.rank)
