"""What a caller wants of a table."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.titles import Meaning, Vocabulary

Meanings = list[Meaning | None]


@dataclass(frozen=True, slots=True)
class Kind:
    """Describes one kind of table: its fields, and which of them it must have."""

    vocabulary: Vocabulary
    # Given the keys of the fields a line names, says which column it misses.
    lacking: Callable[[set[str]], str | None]
    # Of several traces in one file, the last is taken.
    last: bool = False

    # The rest is for files of records, which may have many tables and notes among them.

    # The key of the field that says what a row is about.
    subject: str = ""
    # Whether that field's text alone makes a row a record. With None, any two filled cells do.
    is_subject: Callable[[str], bool] | None = lambda text: False
    # The key of the field that a table as a whole is about, if a note names it.
    heading: str = ""
    # Gives the values that a note with no label states, by the keys of their fields.
    read_caption: Callable[[str], Mapping[str, str]] = lambda text: {}
    # Whether the words over a title are part of it, as "Reference" over "TOF" is.
    qualifies: Callable[[str], bool] = lambda text: False
    # Settles the meanings that depend on the columns beside them.
    arrange: Callable[[Meanings], Meanings] = lambda meanings: meanings
    # Given an unknown title, its dimension and the keys that are known, it says what it may hold.
    suggest: Callable[[str, Dimension | None, set[str]], list[str]] = lambda *column: []
