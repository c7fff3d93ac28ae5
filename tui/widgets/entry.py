"""One line of text being edited.

Screens hold these themselves rather than a focused input widget each. Keys then take effect
strictly in order, so that a gauge typing at full speed or type-ahead over a slow link loses no
character to a change of focus; and a long form opens without mounting a widget a field.
"""

from rich.cells import cell_len
from rich.text import Text
from textual import events

from boltwright.core.text import clean

_LONGEST = 1000


class Entry:
    def __init__(self, text: str = "", prompt: str = "") -> None:
        self.prompt = prompt
        self.set(text)

    def set(self, text: str) -> None:
        self.text, self._cursor = text, len(text)
        # While selected, the next character typed replaces the whole text.
        self.selected = False

    def select_all(self) -> None:
        self._cursor, self.selected = len(self.text), bool(self.text)

    def edit(self, event: events.Key) -> bool:
        """Acts on a key, and returns False if it means nothing here."""
        text, cursor = self.text, self._cursor
        moves = {"left": cursor - 1, "right": cursor + 1, "home": 0, "end": len(text)}
        if event.is_printable and event.character:
            self._insert(event.character)
        elif event.key in moves:
            self._cursor, self.selected = min(max(moves[event.key], 0), len(text)), False
        elif event.key == "ctrl+u" or (self.selected and event.key in ("backspace", "delete")):
            self.set("")
        elif event.key == "backspace":
            self._cursor = max(cursor - 1, 0)
            self.text = text[: self._cursor] + text[cursor:]
        elif event.key == "delete":
            self.text = text[:cursor] + text[cursor + 1 :]
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        self._insert(clean(text[:_LONGEST]))

    def _insert(self, text: str) -> None:
        if self.selected:
            self.set("")
        text = text[: _LONGEST - len(self.text)]
        self.text = self.text[: self._cursor] + text + self.text[self._cursor :]
        self._cursor += len(text)

    def line(self, width: int) -> Text:
        """Returns the prompt and as much of the text as fits, always with the cursor."""
        lead = f"{self.prompt} " if self.prompt else ""
        room = max(width - cell_len(lead) - 2, 4)
        before = self.text[: self._cursor][-room:]
        while cell_len(before) > room:
            before = before[1:]
        at, after = self.text[self._cursor : self._cursor + 1], self.text[self._cursor + 1 :]
        style = "bold underline" if self.selected else "bold"
        return Text.assemble(lead, (before, style), (at or " ", "reverse"), (after, style))
