"""Cleaning and matching of text that people typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from boltwright.core.errors import InputError

MAX_NAME_LENGTH = 120
_DIRECTION_CONTROLS = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
_INVISIBLE = "\ufeff\u200b\u200e\u200f" + _DIRECTION_CONTROLS
# What a terminal would obey, or could not encode. A line feed is not among them.
_CONTROL = re.compile(
    rf"[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028\u2029\ud800-\udfff{_DIRECTION_CONTROLS}]"
)


def clean(text: str) -> str:
    """Returns the text as one plain line, with nothing left in it that can steer a terminal."""
    if not text.isprintable():
        text = "".join(
            " " if unicodedata.category(char) in ("Cc", "Cs") else char
            for char in text
            if char not in _INVISIBLE
        )
    return " ".join(unicodedata.normalize("NFC", text).split())


def escape_controls(text: str) -> str:
    """Returns the text with each control character, except a line feed, written as its code."""

    def code(found: re.Match[str]) -> str:
        number = ord(found[0])
        return f"\\x{number:02x}" if number < 256 else f"\\u{number:04x}"

    return _CONTROL.sub(code, text)


def mask_controls(text: str) -> str:
    """Returns text of the same length, with a mark or space for each control but the line feed."""
    return _CONTROL.sub(lambda found: " " if found[0] in "\t\r" else "\ufffd", text)


def fold(text: str) -> str:
    """Returns the form in which two names are compared."""
    return unicodedata.normalize("NFKC", clean(text)).casefold()


def clean_name(text: str, what: str, field: str = "name") -> str:
    """Returns a name as one plain line. Raises InputError if it is empty or too long."""
    name = clean(text)
    if not name:
        raise InputError(f"The {what} needs a name.", field)
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A {what} name may have {MAX_NAME_LENGTH} characters at most.", field)
    return name


def quoted(text: str) -> str:
    """Returns a user's text in quotes, made safe and short enough to stand in a message."""
    text = clean(text[:200])
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def suggestion(wanted: str, known: Iterable[str]) -> str:
    """Returns a "Did you mean" sentence with a leading space, or "" if no known name is close."""
    by_folded = {fold(name): name for name in known}
    close = difflib.get_close_matches(fold(wanted), by_folded, n=1)
    return f" Did you mean {quoted(by_folded[close[0]])}?" if close else ""


def counted(count: int, noun: str) -> str:
    """Returns a count with its noun, like "1 bolt" or "1,200 bolts"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
