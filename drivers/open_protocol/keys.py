"""Telling a repeat of a result from another result."""

from dataclasses import dataclass
from typing import Self


@dataclass(frozen=True, slots=True)
class ResultKey:
    """Holds what identifies a result. Its text is stored with the pull.

    The ID alone cannot do it: it may be blank, tools can share it, and a reset starts it again.
    """

    # The controller and its station.
    source: str
    number: int | None
    time: str
    # The torque and the angle. Keys that earlier releases stored have none.
    figures: str = ""
    # A mark for the tool and its count. A result that was fetched afterwards has none.
    tool: str = ""

    def __str__(self) -> str:
        return f"{self.source}|{self.number or ''}|{self.time}#{self.figures}#{self.tool}"

    @classmethod
    def parse(cls, text: str) -> Self:
        rest, _, tail = text.rpartition("|")
        source, _, number = rest.rpartition("|")
        time, figures, tool, *_ = *tail.split("#"), "", ""
        known = int(number) if number.isdecimal() else 0
        return cls(source, known or None, time, figures, tool)

    @property
    def is_nameless(self) -> bool:
        """Returns whether it has no ID and no time, so that two pulls can look the same."""
        return not (self.number or self.time)

    def matches(self, other: "ResultKey") -> bool:
        """Returns whether the two agree in every part that both have."""
        if (self.time, self.source) != (other.time, other.source):
            return False
        if not self.time and self.number != other.number:
            return False
        parts = (self.number, other.number), (self.figures, other.figures), (self.tool, other.tool)
        return all(own == theirs for own, theirs in parts if own and theirs)
