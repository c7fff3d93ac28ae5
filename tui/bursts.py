"""Telling a line that a gauge types from keys that a person presses.

A gauge that acts as a keyboard sends its letters within milliseconds of each other. So a key that
could begin such a line waits a moment, to see whether more follow.
"""

from dataclasses import dataclass, field

from textual import events

_GAP_SECONDS = 0.06
# Commands are small letters, so a capital can wait for a slower gauge or link.
_GAP_AFTER_CAPITAL = 0.25
_LONGEST = 1000


@dataclass
class Burst:
    keys: list[events.Key] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """The pause, in seconds, that ends it."""
        return _GAP_AFTER_CAPITAL if self.text[:1].isupper() else _GAP_SECONDS

    @property
    def text(self) -> str:
        typed = (key.character or "" for key in self.keys if key.key != "enter")
        return "".join(typed).replace("\t", " ")

    @property
    def entered(self) -> bool:
        return self.keys[-1].key == "enter"

    @property
    def is_line(self) -> bool:
        """Whether it is text and no commands: it ends in Enter, or is a run from a capital on."""
        return self.entered or (len(self.keys) > 1 and self.text[0].isupper())

    def takes(self, key: events.Key) -> bool:
        """Returns whether the key goes on with this burst."""
        typed = key.is_printable or key.key in ("enter", "tab")
        soon = key.time - self.keys[-1].time <= self.gap
        return typed and soon and len(self.keys) < _LONGEST
