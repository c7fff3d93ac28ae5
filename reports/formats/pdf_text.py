"""Text for the PDF, in a font that has each of its letters."""

import io
import unicodedata
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from typing import NamedTuple
from xml.sax.saxutils import escape

import pymupdf_fonts
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "figo", "figbo"
# These are not embedded: the PDF viewer supplies them.
_BY_SCRIPT = {
    "HANGUL": "HYGothic-Medium",
    "CJK": "STSong-Light",
    "HIRAGANA": "HeiseiKakuGo-W5",
    "KATAKANA": "HeiseiKakuGo-W5",
}

_PIECE_LENGTH = 4000


class Run(NamedTuple):
    """A run is a stretch of text in one font. An empty `font` means the usual one."""

    font: str
    text: str


@cache
def embedded_letters() -> frozenset[str]:
    """Registers the fonts, and returns the letters that the usual font has."""
    fonts = [TTFont(name, io.BytesIO(pymupdf_fonts.myfont(name))) for name in (REGULAR, BOLD)]
    for font in (*fonts, *map(UnicodeCIDFont, set(_BY_SCRIPT.values()))):
        pdfmetrics.registerFont(font)
    return frozenset(map(chr, fonts[0].face.charToGlyph))


def runs(text: str) -> list[Run]:
    """Splits text by the font that has its letters. A letter in no font is given by number."""

    def printed(char: str) -> Run:
        if char in embedded_letters():
            return Run("", char)
        font = _BY_SCRIPT.get(unicodedata.name(char, " ").split(" ")[0])
        return Run(font, char) if font else Run("", f"[U+{ord(char):04X}]")

    letters = map(printed, unicodedata.normalize("NFC", text).replace("⌀", "Ø"))
    grouped = groupby(letters, key=lambda letter: letter.font)
    return [Run(font, "".join(letter.text for letter in run)) for font, run in grouped]


def printed_length(text: str) -> int:
    if embedded_letters().issuperset(text):
        return len(text)
    return sum(len(run.text) for run in runs(text))


def pieces(text: str) -> Iterator[str]:
    """Yields a long text in parts, cut at a space if possible. A huge paragraph is very slow."""
    start = 0
    while len(text) - start > _PIECE_LENGTH:
        limit = start + _PIECE_LENGTH
        end = text.rfind(" ", limit - 100, limit) + 1 or limit
        yield text[start:end]
        start = end
    yield text[start:]


def markup(text: str) -> str:
    return "".join(
        f'<font name="{font}">{escape(run)}</font>' if font else escape(run)
        for font, run in runs(text)
    )
