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
_LONG_PAUSE_SECONDS = 1.0
_SHORTEST_LINE = 3


@dataclass
class Burst:
    """A burst is keys that came with no pause between them."""

    keys: list[events.Key] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """Returns the pause, in seconds, that ends the burst."""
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
        """Returns whether the keys are text: they end in Enter, or follow on from a capital."""
        return self.entered or (len(self.keys) > 1 and self.text[0].isupper())

    def takes(self, key: events.Key) -> bool:
        """Returns whether the key goes on with this burst."""
        typed = key.is_printable or key.key in ("enter", "tab")
        soon = key.time - self.keys[-1].time <= self.gap
        return typed and soon and len(self.keys) < _LONGEST


class Typing:
    """Follows the keys of an open line, to notice a gauge's line that lands on a person's."""

    def __init__(self) -> None:
        self._last_time: float | None = None
        # The keys since a long pause in a line that already had text, while they come quickly.
        self._intruder: list[str] | None = None

    def note(self, key: events.Key, has_text: bool) -> None:
        pause = 0.0 if self._last_time is None else key.time - self._last_time
        if has_text and pause > _LONG_PAUSE_SECONDS:
            self._intruder = []
        elif pause > _GAP_SECONDS:
            self._intruder = None
        if self._intruder is not None and key.is_printable and key.character:
            self._intruder.append(key.character)
        self._last_time = key.time

    @property
    def intruder(self) -> str:
        """Returns the text that came in one burst after a person's, or "" if there is none."""
        keys = self._intruder or []
        return "".join(keys) if len(keys) >= _SHORTEST_LINE else ""
