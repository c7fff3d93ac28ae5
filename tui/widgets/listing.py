"""A list to pick from, which draws only the rows in view."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rich.text import Text

from boltwright.tui import palette
from boltwright.tui.widgets.canvas import Canvas, Lines, wrapped

T = TypeVar("T")


class Column(NamedTuple):
    title: str
    # With no width, the column shares what the others leave.
    width: int | None = None
    right: bool = False


class Listing(Canvas, Generic[T]):
    """Shows any number of items in a moment, where DataTable needs a second for 10,000."""

    def __init__(self, columns: Sequence[Column], cells: Callable[[T], Lines]):
        super().__init__()
        self._columns, self._cells = columns, cells
        self.items: Sequence[T] = ()
        self.index = 0
        self._top = 0
        self._empty = ""

    @property
    def selected(self) -> T | None:
        return self.items[self.index] if self.items else None

    def fill(self, items: Sequence[T], empty: str = "", index: int | None = None) -> None:
        """Shows the items, or else the text `empty`. With no `index`, the cursor stays put."""
        self.items, self._empty = items, empty
        self._select(self.index if index is None else index)

    def move(self, key: str) -> bool:
        """Follows a cursor key, and returns False if `key` is not one."""
        page, everything = max(self.size.height - 2, 1), len(self.items)
        steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
        step = (steps | {"home": -everything, "end": everything}).get(key)
        if step is not None:
            self._select(self.index + step)
        return step is not None

    def _select(self, index: int) -> None:
        self.index = max(min(index, len(self.items) - 1), 0)
        self.paint(self._lines)

    def _lines(self, width: int, height: int) -> list[Text]:
        if not self.items:
            return [Text(), *wrapped(self._empty.split("\n"), width)]
        overflows = len(self.items) > height - 1
        rows = max(height - 2 if overflows else height - 1, 1)
        top = min(self._top, self.index, len(self.items) - rows)
        self._top = max(top, self.index - rows + 1, 0)
        lines = [self._row(" ", [column.title for column in self._columns], width)]
        lines[0].style = palette.QUIET
        for index in range(self._top, min(self._top + rows, len(self.items))):
            chosen = index == self.index
            line = self._row("▸" if chosen else " ", self._cells(self.items[index]), width)
            if chosen:
                line.style = palette.CHOSEN_ROW
            lines.append(line)
        if overflows:
            lines.append(Text(f"  {self.index + 1:,} of {len(self.items):,}", palette.QUIET))
        return lines

    def _row(self, pointer: str, cells: Lines, width: int) -> Text:
        flexible = [column.width for column in self._columns].count(None)
        spare = width - 1 - sum((column.width or 0) + 1 for column in self._columns)
        line = Text(pointer)
        for column, cell in zip(self._columns, cells, strict=True):
            text = Text(cell) if isinstance(cell, str) else cell.copy()
            room = column.width or max(spare // flexible, 4)
            text.truncate(room, overflow="ellipsis")
            text.align("right" if column.right else "left", room)
            line.append(" ").append(text)
        return line
