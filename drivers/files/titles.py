"""What the title of a column says it holds, and in which unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension, find_unit
from boltwright.drivers.files.zones import split_title

_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[{]([^()\[\]{}]*)[)\]}]\W*")


@dataclass(frozen=True, slots=True)
class Field:
    """A field is a column that a caller can use, with the titles that it goes by."""

    key: str
    titles: tuple[str, ...]
    dimension: Dimension | None = None
    # Whether it holds dates or times of day, whose zone the title may give.
    zoned: bool = False


class Meaning(NamedTuple):
    """Says which field a column holds, and how its unit is written, if it is."""

    field: Field
    unit_text: str


def title_key(title: str) -> str:
    """Returns a title in a form for comparing: in lower case, with only letters and digits."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", title).casefold())


@cache
def _title_keys(field: Field) -> frozenset[str]:
    return frozenset(map(title_key, field.titles))


def _splits(title: str) -> list[tuple[str, str]]:
    """Returns the ways to split a title into a name and a unit."""
    title = unicodedata.normalize("NFKC", clean(title[:200]).replace("º", "°"))
    splits = [(title, "")]
    if bracketed := _BRACKETED.fullmatch(title):
        splits.append((bracketed[1], bracketed[2]))
    for gap in re.finditer(r"\s+in\s+|[\s_,/-]+", title):
        if find_unit(title[gap.end() :]):
            splits.append((title[: gap.start()], title[gap.end() :]))
    # Those with a unit come first: a sign like % or " counts for nothing in a title.
    return sorted(splits, key=lambda split: find_unit(split[1]) is None)


def unit_in(title: str) -> str:
    text = _splits(title)[0][1]
    return text if find_unit(text) else ""


def recognise(title: str, fields: Sequence[Field]) -> Meaning | None:
    """Returns the field that a title names, and what the title says about the unit."""
    for name, unit_text in _splits(title):
        key = title_key(name)
        named = [field for field in fields if key in _title_keys(field)]
        stated = find_unit(unit_text)
        fitting = [f for f in named if f.dimension == (stated.dimension if stated else None)]
        if named:
            return Meaning((fitting or named)[0], unit_text)
    return None


def recognise_with_zone(title: str, fields: Sequence[Field]) -> Meaning | None:
    """Returns the field of a title such as "UTC time", whose zone is not in brackets."""
    name = split_title(clean(title[:200])).name
    return recognise(name, [field for field in fields if field.zoned])
