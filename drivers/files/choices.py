"""What the user says about a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import fold, quoted
from boltwright.core.units.definitions import Unit
from boltwright.drivers.files.times import DateOrder

IGNORE = "ignore"
DECIMAL_MARKS = {"point": ".", "comma": ","}
_LINES = re.compile(r"(?:(.+):)?\s*(\d{1,9})(?:\s*-\s*(\d{1,9}))?")


class Lines(NamedTuple):
    """Holds a run of lines in one sheet. With no sheet, it is that run in every sheet."""

    sheet: str
    first: int
    last: int

    def __str__(self) -> str:
        run = str(self.first) if self.first == self.last else f"{self.first}-{self.last}"
        return f"{self.sheet}:{run}" if self.sheet else run

    def holds(self, sheet: str, line: int) -> bool:
        return self.first <= line <= self.last and fold(self.sheet) in ("", fold(sheet))


def parse_lines(text: str) -> list[Lines]:
    """Returns the runs in text such as "4, 12-20" or "Audit:3"."""
    found = []
    for run in filter(None, map(str.strip, re.split(r"(?<=\d)\s*[,;]", text))):
        if not (match := _LINES.fullmatch(run)) or int(match[3] or match[2]) < int(match[2]):
            raise InputError(f"Write {quoted(run)} like 12, 12-20 or Sheet2:12-20.", "skip_lines")
        found.append(Lines(match[1] or "", int(match[2]), int(match[3] or match[2])))
    return found


def column_key(name: str) -> str | int:
    """Returns the key in `Choices.columns` of a column that is named by its title or number."""
    numbered = name.isascii() and name.isdigit() and len(name) < 5 and int(name) > 0
    return int(name) - 1 if numbered else name


@dataclass(frozen=True, slots=True)
class Choices:
    """Holds what the user says about a file, where the file itself does not say it."""

    encoding: str | None = None
    date_order: DateOrder | None = None
    # What a column holds, by its title or its index: the title of a field, or IGNORE.
    columns: Mapping[str | int, str] = field(default_factory=dict)
    # For columns that name none.
    units: Sequence[Unit] = ()
    decimal_mark: str | None = None
    # The sheets to read. With none, every sheet is looked at.
    sheets: Sequence[str] = ()
    skipped_lines: Sequence[Lines] = ()
    # A value for every row that has none, by the key of its field.
    given: Mapping[str, str] = field(default_factory=dict)
    # What the file's own words for stages mean: a known word, or IGNORE.
    stage_words: Mapping[str, str] = field(default_factory=dict)
    # The name of the curve to read, of a file that has several.
    curve: str = ""


AS_WRITTEN = Choices()
