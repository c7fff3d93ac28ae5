"""What the title of a column says it holds, and in which unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted, suggestion
from boltwright.core.units.definitions import Dimension, Unit, find_unit
from boltwright.drivers.files.zones import split_title

_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[{]([^()\[\]{}]*)[)\]}]\W*")
_INNER_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]](?=.*\w)")
# The N of a serial number, or of yes and no, is no newton.
_NO_UNIT_AT_THE_END = re.compile(r"\b[SPYJO]/N$|[\s_,/-]1$")
_ACCENTS = re.compile("[\u0300-\u036f]")
# Of two columns for one field, the one with the lower rank counts.
CHOSEN, USUAL = -1, 0


@dataclass(frozen=True, slots=True)
class Field:
    """A field is a column that a caller can use, with the titles that it goes by."""

    key: str
    titles: tuple[str, ...]
    dimension: Dimension | None = None
    # Whether it holds dates or times of day, whose zone the title may give.
    zoned: bool = False
    # These give way to a column with one of the `titles`, and the later ones to the earlier.
    other_titles: tuple[str, ...] = ()
    # Whether a note above the table can give it for every row.
    shared: bool = False
    # Whether it is the name of a size, whose title may still have a unit.
    sized: bool = False

    @property
    def title(self) -> str:
        return (*self.titles, *self.other_titles)[0]


class Meaning(NamedTuple):
    """Says which field a column holds, and how its unit is written, if it is."""

    field: Field
    unit_text: str
    rank: int = USUAL


def plain_letters(text: str) -> str:
    """Returns the text in lower case and without accents."""
    apart = unicodedata.normalize("NFKD", text).casefold().replace("ł", "l")
    return unicodedata.normalize("NFC", _ACCENTS.sub("", apart))


@lru_cache(4096)
def title_key(title: str) -> str:
    """Returns a title in a form for comparing: in lower case, with only letters and digits."""
    return re.sub(r"[\W_]+", "", plain_letters(title[:200])) or title.strip()[:200]


@lru_cache(4096)
def splits(title: str) -> list[tuple[str, str]]:
    """Returns the ways to split a title into a name and a unit."""
    title = unicodedata.normalize("NFKC", clean(title[:200]).replace("º", "°")).rstrip(": ")
    found = [(title, "")]
    if bracketed := _BRACKETED.fullmatch(title):
        found.append((bracketed[1], bracketed[2]))
    for inner in _INNER_BRACKETS.finditer(title):
        if find_unit(inner[1]) and not inner[1].isdigit():
            found.append((title[: inner.start()] + title[inner.end() :], inner[1]))
    for gap in re.finditer(r"\s+in\s+|[\s_,/-]+|(?=°)", title):
        if find_unit(title[gap.end() :]) and not _NO_UNIT_AT_THE_END.search(title):
            found.append((title[: gap.start()], title[gap.end() :]))
    # Those with a unit come first: a sign like % or " counts for nothing in a title.
    return sorted(found, key=lambda split: find_unit(split[1]) is None)


def unit_text_in(title: str) -> str:
    text = splits(title)[0][1]
    return text if find_unit(text) else ""


def is_titled(title: str, wanted: str) -> bool:
    """Returns whether `wanted` names the title, with or without its unit."""
    return title_key(wanted) in (title_key(title), title_key(splits(title)[0][0]))


# Given a name that is no field's title, and its unit, it gives the field that the name builds on.
Compound = Callable[[str, Unit | None], Meaning | None]


class Vocabulary:
    """Knows the titles of the fields of one kind of table."""

    def __init__(self, fields: Sequence[Field], compound: Compound | None = None) -> None:
        self.fields, self._compound = fields, compound
        self.recognise = lru_cache(4096)(self._recognise)

    @cached_property
    def _by_title(self) -> dict[str, list[tuple[Field, int]]]:
        found = defaultdict(list)
        for field in self.fields:
            for title in field.titles:
                found[title_key(title)].append((field, USUAL))
        for field in self.fields:
            for rank, title in enumerate(field.other_titles, USUAL + 1):
                found[title_key(title)].append((field, rank))
        return dict(found)

    def _recognise(self, title: str) -> Meaning | None:
        """Returns the field that a title names, and what the title says about the unit."""
        for name, unit_text in splits(title):
            stated = find_unit(unit_text)
            named = self._by_title.get(title_key(name), ())
            dimension = stated.dimension if stated else None
            for field, rank in sorted(named, key=lambda one: one[0].dimension != dimension):
                # With a unit that does not fit, an unusual title must mean something else.
                fits = field.dimension == dimension or (
                    field.sized and dimension is Dimension.LENGTH
                )
                if rank == USUAL or not unit_text or fits:
                    return Meaning(field, unit_text, rank)
        for name, unit_text in splits(title) if self._compound else ():
            stated = find_unit(unit_text)
            if self._compound and (stated or not unit_text):
                found = self._compound(name, stated)
                if found is not None:
                    return found._replace(unit_text=unit_text)
        return None

    def recognise_with_zone(self, title: str) -> Meaning | None:
        """Returns the field of a title such as "UTC time", whose zone is not in brackets."""
        found = self.recognise(split_title(clean(title[:200])).name)
        return found if found and found.field.zoned else None

    def named(self, title: str) -> Meaning:
        """Returns the field that the user has named, or raises InputError."""
        found = self.recognise(title) or self.recognise_with_zone(title)
        if found is None:
            hint = suggestion(title, (field.title for field in self.fields))
            raise InputError(f"{quoted(title)} is no column of such a table.{hint}", "column")
        return found._replace(rank=CHOSEN)
