"""The last step before the terminal: a look's colours, and plain ASCII if that is wanted."""

import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from rich.cells import cell_len
from rich.color import Color as RichColor
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter

from boltwright.jobs.preferences import Colours, Look

# The slots that app.tcss uses for the page, its bars and its frames.
_INK, _PAPER, _BAR, _FRAME = "#eeeeee", "#121212", "#303030", "#808080"
# Numbers from the 256 that every terminal has, whose codes are half as long as true colour's.
_SLOTS: Mapping[str, tuple[int, int]] = {
    # dark, sunlight
    _INK: (255, 16),
    _PAPER: (233, 231),
    _BAR: (236, 252),
    _FRAME: (244, 16),
    "red": (203, 124),
    "green": (77, 22),
    "yellow": (221, 53),
    "cyan": (81, 18),
    "bright_black": (248, 237),
    "bright_blue": (235, 254),
    "bright_cyan": (24, 228),
    "bright_magenta": (237, 228),
}
_FIELDS = ("bright_blue", "bright_cyan")
# Each word is some characters, and then the one that stands for them.
_STAND_INS = "─━−–—- ═≈= │┃| ╭╮╰╯┌┐└┘┬┴╪+ █■# ░·⋅. ●°✓* ○•øo ±…~ ×✗x ÷/ ²2 µμu βB σßs ΩR ⌀D"
_STAND_INS += " ←◂«< →›▸»> ↑▲^ ↓▼v ◊r ↘\\ ’' ”″\" łl ŁL ØO đd ıi"
_PLAIN = {ord(char): word[-1] for word in _STAND_INS.split() for char in word[:-1]}


class LookFilter(LineFilter):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        colours, plain = self._look.colours, self._look.ascii
        styled = (
            Segment(to_ascii(text) if plain else text, _restyled(style, colours, text.isspace()))
            for text, style, _ in segments
        )
        return list(Segment.simplify(styled))


def to_ascii(text: str) -> str:
    """Returns the text in ASCII, in as many cells as it took before."""
    if text.isascii():
        return text
    text = text.replace("± ", "+-").translate(_PLAIN)
    return "".join(char if char.isascii() else _stand_in(char) for char in text)


@lru_cache(1024)
def _stand_in(char: str) -> str:
    if 0 <= (dots := ord(char) - 0x2800) < 256:
        # Braille, by which of its four rows have a dot.
        high, middle, low = dots & 0x09, dots & 0x36, dots & 0xC0
        shapes = ((high and low, "|"), (middle, "-"), (high, "'"), (low, "_"))
        return next((shape for dotted, shape in shapes if dotted), " ")
    letter = unicodedata.normalize("NFKD", char)[0]
    return (letter if letter.isascii() else "?") * cell_len(char)


@lru_cache(1024)
def _restyled(style: Style | None, colours: Colours, blank: bool) -> Style:
    style = style or Style()
    ink, paper = (colour.name.lower() if colour else "" for colour in (style.color, style.bgcolor))
    # A blank needs no ink, and its code would only be sent for nothing.
    inked = not blank or style.reverse or style.underline
    marks = Style(
        bold=style.bold if inked else None, reverse=style.reverse, underline=style.underline
    )
    if colours is Colours.NONE:
        return marks + Style(underline=paper in _FIELDS or None)

    def filled(slot: str, otherwise: str) -> RichColor:
        dark, sunlight = _SLOTS.get(slot, _SLOTS[otherwise])
        return RichColor.from_ansi(sunlight if colours is Colours.SUNLIGHT else dark)

    return marks + Style.from_color(filled(ink, _INK) if inked else None, filled(paper, _PAPER))
