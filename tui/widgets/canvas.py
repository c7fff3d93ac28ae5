"""A widget that shows lines of text, and sends the terminal only the cells that changed."""

from collections.abc import Callable, Iterable, Sequence

from rich.console import Console
from rich.style import Style
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import mask_controls

Lines = Sequence[Text | str]
# A painter returns the lines for a given width and height.
Painter = Callable[[int, int], Lines]

_CONSOLE = Console(width=500)


def wrapped(paragraphs: Iterable[Text | str], width: int) -> list[Text]:
    texts = map(_masked, paragraphs)
    return [line for text in texts for line in text.wrap(_CONSOLE, max(width, 1))]


def _masked(text: Text | str) -> Text:
    """Returns the text with its styles, but with nothing in it that a terminal would obey."""
    if isinstance(text, str):
        return Text(mask_controls(text))
    plain = mask_controls(text.plain)
    if plain != text.plain:
        text = text.copy()
        text.plain = plain
    return text


def _one_line(text: Text | str) -> Text:
    line = _masked(text)
    if "\n" in line.plain:
        line = line.copy()
        line.plain = line.plain.replace("\n", " ")
    return line


def spread(left: Text, right: Text, width: int) -> Text:
    """Returns one line with text at both ends. The left gives way if there is no room."""
    left, right = _one_line(left).copy(), _one_line(right)
    left.truncate(max(width - right.cell_len - 1, 0), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)


class Canvas(Widget):
    """Shows lines of text as they are: nothing here is parsed as markup.

    All text reaches the screen through here, so this is where control characters are masked.
    """

    ALLOW_SELECT = False

    def __init__(self, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._painter: Painter = lambda width, height: ()
        self._title = ""
        self._texts: list[Text] = []
        self._strips: list[Strip] = []

    def show(self, lines: Lines) -> None:
        self.paint(lambda width, height: lines)

    def show_wrapped(self, *paragraphs: Text | str, title: str = "") -> None:
        self.paint(lambda width, height: wrapped(paragraphs, width), title)

    def paint(self, painter: Painter, title: str = "") -> None:
        """Draws now, and again whenever the size changes. With no `title`, the last one stays."""
        if title and title != self._title:
            self._title = title
            self.border_title = _one_line(title)
        self._painter = painter
        width, height = self.size if self.is_mounted else (0, 0)
        if not width or not height:
            return
        try:
            drawn = painter(width, height)
        except BoltwrightError as refusal:
            # A list reads its rows as they come into view, and one may be damaged.
            drawn = wrapped([str(refusal)], width)
        lines = [_one_line(line) for line in drawn[:height]]
        lines = [*lines, *[Text()] * (height - len(lines))]
        if len(self._texts) != height or self._strips[0].cell_length != width:
            self._texts, self._strips = lines, [self._strip(line, width) for line in lines]
            self.refresh()
            return
        for y, line in enumerate(lines):
            if line != self._texts[y] or line.style != self._texts[y].style:
                before, self._strips[y] = self._strips[y], self._strip(line, width)
                self._refresh_changes(y, before, self._strips[y])
        self._texts = lines

    def on_resize(self) -> None:
        self.paint(self._painter)

    def render_line(self, y: int) -> Strip:
        strip = self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width)
        return strip.apply_style(self.rich_style)

    @staticmethod
    def _strip(line: Text, width: int) -> Strip:
        base = _CONSOLE.get_style(line.style)
        return Strip(line.render(_CONSOLE)).apply_style(base).adjust_cell_length(width, Style())

    def _refresh_changes(self, y: int, before: Strip, after: Strip) -> None:
        old, new = _cells(before), _cells(after)
        if len(old) != after.cell_length or len(new) != after.cell_length:
            # Wide characters: positions in the text are not positions on the screen.
            self.refresh(Region(0, y, after.cell_length, 1))
        elif changed := [x for x, (a, b) in enumerate(zip(old, new, strict=True)) if a != b]:
            self.refresh(Region(changed[0], y, changed[-1] - changed[0] + 1, 1))


def _cells(strip: Strip) -> list[tuple[str, Style | None]]:
    return [(char, segment.style) for segment in strip for char in segment.text]
