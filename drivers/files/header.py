"""A table's header, and what each of its columns holds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.errors import InputError, OpenQuestion, OpenQuestionsError
from boltwright.core.text import clean, quoted
from boltwright.core.units.definitions import Dimension, Unit, find_unit, require_unit, unit
from boltwright.drivers.files.choices import IGNORE, Choices
from boltwright.drivers.files.kind import Kind, Meanings
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.table import BLANKS, OtherColumn, TableColumn
from boltwright.drivers.files.titles import (
    CHOSEN,
    USUAL,
    Field,
    Meaning,
    is_titled,
    title_key,
    unit_text_in,
)
from boltwright.drivers.files.zones import split_title

_MOST_SUGGESTED = 8


class Columns(NamedTuple):
    known: dict[str, TableColumn]
    others: list[OtherColumn]


@dataclass(frozen=True)
class TableHeader:
    """A header is one or two rows of titles, and any row of units below them."""

    rows: Sequence[Row]
    titles: Sequence[str]
    units: Sequence[str] = ()

    @property
    def line(self) -> int:
        return self.rows[0].line

    @property
    def period(self) -> int:
        """Returns after how many columns the titles begin again, or 0 if they do not."""
        filled = [at for at, title in enumerate(self.titles) if title.strip()]
        titles = list(self.titles[filled[0] : filled[-1] + 1]) if filled else []
        if titles and titles[0] in titles[1:]:
            period = titles.index(titles[0], 1)
            return period if period > 1 and titles[period:] == titles[:-period] else 0
        return 0

    def meanings(self, kind: Kind, choices: Choices) -> Meanings:
        """Returns the meaning of each column, or None for a column that has none."""
        chosen = [self.chosen(index, choices) for index in range(len(self.titles))]
        found = [
            meaning_of(title, self._unit_below(index), chosen[index], kind)
            for index, title in enumerate(self.titles)
        ]
        # Titles with a zone come second, so that "time" wins over "time UTC" beside it.
        taken = {meaning.field for meaning in found if meaning}
        for index, title in enumerate(self.titles):
            if found[index] is None and chosen[index] is None:
                meaning = kind.vocabulary.recognise_with_zone(title)
                if meaning and meaning.field not in taken:
                    found[index] = meaning
                    taken.add(meaning.field)
        return kind.arrange(found)

    def columns(self, kind: Kind, choices: Choices, where: str) -> Columns:
        """Returns the columns. Raises InputError if one is unclear, or a needed one is missing."""
        meanings = self.meanings(kind, choices)
        known: dict[str, TableColumn] = {}
        ranked = sorted((one.rank, index, one) for index, one in enumerate(meanings) if one)
        for rank, index, meaning in ranked:
            if (first := known.get(meaning.field.key)) is None:
                known[meaning.field.key] = self._column(index, meaning, choices, where)
            elif first.rank == rank and meaning.field.key == kind.subject and self.period:
                raise InputError(
                    f"{where} has tables side by side, which list the same things. Put one below "
                    "the other, each under its own name."
                )
            elif first.rank == rank and (rank <= USUAL or meaning.field.dimension):
                text = (
                    f"{where} has two columns for one thing, {quoted(first.title)} and "
                    f"{quoted(self.title(index))}. Ignore one, or take it for something else."
                )
                handle = self.handle(index)
                answers = [f"{one}={IGNORE}" for one in (handle, first.handle)]
                raise OpenQuestionsError([OpenQuestion(text, "column", answers, handle)])
        if missing := kind.lacking(set(known)):
            said = f"The header on line {self.line} lacks" if known else "No header names"
            lack = OpenQuestion(f"{where} cannot be read. {said} {missing}.", "column")
            unknown = [index for index, meaning in enumerate(meanings) if meaning is None]
            raise OpenQuestionsError([lack, *self._suggestions(unknown, kind, choices, set(known))])
        used = {column.index for column in known.values()}
        others = [
            self.other_column(index, choices, known[meaning.field.key] if meaning else None)
            for index, meaning in enumerate(meanings)
            if index not in used
        ]
        return Columns(dict(sorted(known.items(), key=lambda item: item[1].index)), others)

    def other_column(
        self, index: int, choices: Choices, rival: TableColumn | None = None
    ) -> OtherColumn:
        title = self.title(index)
        stated = find_unit(self._unit_below(index) or unit_text_in(title))
        settled = self.chosen(index, choices) == IGNORE or bool(rival and rival.rank == CHOSEN)
        return OtherColumn(index, title, self.handle(index), stated, rival, settled)

    def title(self, index: int) -> str:
        written = clean(self.titles[index][:200]) if index < len(self.titles) else ""
        return written or f"column {index + 1}"

    def handle(self, index: int) -> str:
        """Returns what a user calls the column: its title, or its number if that is not clear."""
        title = self.titles[index] if index < len(self.titles) else ""
        alike = sum(title_key(other) == title_key(title) for other in self.titles)
        clear = alike == 1 and title.strip() and not title.strip().isdigit()
        return self.title(index) if clear else str(index + 1)

    def _suggestions(
        self, unknown: Sequence[int], kind: Kind, choices: Choices, known: set[str]
    ) -> Iterator[OpenQuestion]:
        for other in (self.other_column(index, choices) for index in unknown[:_MOST_SUGGESTED]):
            titles = kind.suggest(other.title, other.unit.dimension if other.unit else None, known)
            if titles and not other.settled and self.titles[other.position].strip():
                answers = [f"{other.handle}={title}" for title in titles]
                text = f"The title {quoted(other.title)} is not known. Say what that column holds."
                yield OpenQuestion(text, "column", answers, other.handle)

    def chosen(self, index: int, choices: Choices) -> str | None:
        """Returns what the user says that a column holds."""
        if index in choices.columns or index >= len(self.titles):
            return choices.columns.get(index)
        return chosen_for(self.titles[index], choices)

    def _unit_below(self, index: int) -> str:
        text = self.units[index].strip(" ()[]") if index < len(self.units) else ""
        return text if find_unit(text) else ""

    def _column(self, index: int, meaning: Meaning, choices: Choices, where: str) -> TableColumn:
        held, title = meaning.field, self.title(index)
        try:
            stated = unit_of(held, meaning.unit_text, choices)
        except InputError as error:
            raise InputError(f"{where}, column {quoted(title)}: {error}", "column") from None
        note = self._zone_note(index, choices) if held.zoned else ""
        return TableColumn(held, index, title, self.handle(index), stated, note, meaning.rank)

    def _zone_note(self, index: int, choices: Choices) -> str:
        """Returns what the user says of a column's zone, or else its title and the row of units."""
        if note := split_title(self.chosen(index, choices) or "").note:
            return note
        note = split_title(self.title(index)).note
        below = clean(self.units[index][:200]) if index < len(self.units) else ""
        return note if below.casefold() in BLANKS else f"{note} {below}".strip()


def chosen_for(title: str, choices: Choices) -> str | None:
    """Returns what the user says that the column or label with this title holds."""
    named = [key for key in choices.columns if isinstance(key, str) and is_titled(title, key)]
    exact = [key for key in named if title_key(key) == title_key(title)]
    return choices.columns[(exact or named)[0]] if named else None


def meaning_of(title: str, unit_below: str, chosen: str | None, kind: Kind) -> Meaning | None:
    if chosen is None:
        both = kind.vocabulary.recognise(f"{title} ({unit_below})") if unit_below else None
        return both or kind.vocabulary.recognise(title[:200])
    if chosen == IGNORE:
        return None
    found = kind.vocabulary.named(chosen)
    return found._replace(unit_text=found.unit_text or unit_below or unit_text_in(title))


def unit_of(held: Field, unit_text: str, choices: Choices) -> Unit | None:
    if held.dimension is Dimension.NUMBER:
        return unit("1")
    if held.dimension and unit_text:
        return require_unit(unit_text, held.dimension)
    return next((given for given in choices.units if given.dimension is held.dimension), None)
