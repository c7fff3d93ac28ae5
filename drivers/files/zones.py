"""Time zones as people write them, in a cell or in the title of a column.

dateutil is never shown a zone. It reverses the sign of UTC+3, and takes names from this computer.
"""

import re
from datetime import timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import quoted

# Hours ahead of UTC.
_NAMES_BY_HOURS = {
    -10: "HST",
    -9: "AKST",
    -8: "AKDT",
    -7: "MST PDT",
    -6: "MDT",
    -5: "EST",
    -4: "EDT",
    -3: "ADT BRT",
    -2.5: "NDT",
    0: "UTC UT GMT Z WET",
    1: "CET MEZ WEST WAT",
    2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT",
    5: "PKT",
    7: "WIB",
    8: "AWST HKT SGT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_HOURS = {name: hours for hours, names in _NAMES_BY_HOURS.items() for name in names.split()}
# Each stands for several offsets: PST, for one, is used in California and in the Philippines.
_AMBIGUOUS_NAMES = "AMT AST BST CDT CST GST IST NST PST SST ET CT PT"
_AMBIGUOUS = _AMBIGUOUS_NAMES.split()

_SIGNS = str.maketrans("−–—‑＋", "----+")
_LETTER = r"[^\W\d_]"
_WORD = re.compile(rf"{_LETTER}+(?:[/_]{_LETTER}+)*")
_AMOUNT = r"(?P<hours>\d{1,2})(?::?(?P<minutes>\d\d)(?::00)?)?(?![\d:/]|[.,-]\w)"
_NAMED_OFFSET = re.compile(
    rf"(?<![a-z/])(?:UTC|GMT|UT)\s*(?P<sign>[+-])\s*{_AMOUNT}", re.IGNORECASE
)
_BARE_OFFSET = re.compile(rf"[\s(\[]*(?P<sign>[+-]){_AMOUNT}")
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?")
_CLOCK = re.compile(
    r"(?:\d(?::\d\d)+(?:[.,]\d+)?|(?<=\d)T\d+(?![\d:])(?:[.,]\d+)?|\dh\d*|\d(?=\s*[ap]\.?m\b))"
    r"(?:\s*[ap]\.?m\b\.?)?",
    re.IGNORECASE,
)
_DATE_WORD = re.compile(
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|(nov|dec)(ember)?|(mon|fri|sun)(day)?|tue(sday)?|wed(nesday)?|thu(rsday)?|sat(urday)?"
    r"|on|of|st|nd|rd|th|[ap]m?|[hms]",
    re.IGNORECASE,
)
# What a title may say of its times without naming a zone.
_FORMAT_WORD = re.compile(
    r"(yy|mmm?|dd|hh|ss|jj|tt|aa|t(?=hh))+|([a-y])\2*|dmy|mdy|ymd|am|pm|hrs?|hours?|min|sec|seconds"
    r"|ms|local|time|date|zone|day|month|year|iso|rfc|unix|epoch|excel|serial|format|optional|in|or",
    re.IGNORECASE,
)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_IN_TITLE = re.compile(
    rf"(?<!{_LETTER})(?:in\s+)?(?:{'|'.join([*_HOURS, *_AMBIGUOUS])})(?!{_LETTER})"
    r"(?:\s*[+-]\s*[\d:.]+)?|(?<!\w)[+-]\d[\d:.]*",
    re.IGNORECASE,
)


class TitleParts(NamedTuple):
    name: str
    note: str


def unclear_zone(text: str) -> InputError:
    return InputError(
        f"The time zone in {quoted(text)} is not clear. Write an offset, such as UTC+01:00."
    )


def split_zone(text: str) -> tuple[str, timezone | None]:
    """Splits a written time into its date and time, and its zone if it has one."""
    if _PLAIN_ISO.fullmatch(text):
        return text, None
    rest = text.translate(_SIGNS)
    zones = set()
    offset = _NAMED_OFFSET.search(rest)
    if offset is None and (clock := _CLOCK.search(rest)):
        offset = _BARE_OFFSET.match(rest, clock.end())
    if offset is not None:
        zones.add(_zone_of_offset(offset, text))
        rest = _blanked(rest, offset)
    if "+" in rest:
        raise unclear_zone(text)
    clock = _CLOCK.search(rest)
    for word in _WORD.finditer(rest):
        if word[0].upper() in _HOURS:
            if re.match(r"\s*-\d", rest[word.end() :]):
                raise unclear_zone(text)
            zones.add(timezone(timedelta(hours=_HOURS[word[0].upper()])))
        elif offset is None and word[0].upper() in _AMBIGUOUS:
            raise unclear_zone(text)
        elif clock is None or word.start() < clock.end() or _DATE_WORD.fullmatch(word[0]):
            continue
        elif offset is None or word.start() < offset.start():
            # After an offset, such a word only repeats it, as in "-0600 (CST)".
            raise unclear_zone(text)
        rest = _blanked(rest, word)
    if not zones:
        return rest, None
    if len(zones) > 1 or len(_CLOCK.findall(rest)) > 1:
        raise unclear_zone(text)
    return " ".join(re.sub(r"[()\[\]]", " ", rest).split()), zones.pop()


@lru_cache(256)
def zone_in_note(note: str) -> timezone | None:
    """Returns the zone in a note such as "hh:mm, UTC+3", or None for local time."""
    rest = note.translate(_SIGNS)
    zones = set()
    while offset := _NAMED_OFFSET.search(rest) or _BARE_OFFSET.match(rest):
        zones.add(_zone_of_offset(offset, note))
        rest = _blanked(rest, offset)
    has_offset = bool(zones)
    for word in re.findall(f"{_LETTER}+", rest):
        if word.upper() in _HOURS:
            zones.add(timezone(timedelta(hours=_HOURS[word.upper()])))
        elif not has_offset and _may_name_a_zone(word):
            raise unclear_zone(note)
    if len(zones) > 1 or re.search(r"\+|(?<!\d)-\s*\d", rest):
        raise unclear_zone(note)
    return zones.pop() if zones else None


def _may_name_a_zone(word: str) -> bool:
    """Returns whether an unknown word could be the name of a zone.

    A word in small letters, as in "time (start)", only describes the column.
    """
    if word.upper() in _AMBIGUOUS:
        return True
    return not word.islower() and not _FORMAT_WORD.fullmatch(word)


def split_title(title: str) -> TitleParts:
    """Splits a title into its name and a note: what is in brackets, and any zone outside them."""
    title = title.translate(_SIGNS)
    outside = _BRACKETED.sub(" ", title)
    notes = [*_IN_TITLE.findall(outside), *_BRACKETED.findall(title)]
    return TitleParts(_IN_TITLE.sub(" ", outside), " ".join(notes))


def _zone_of_offset(offset: re.Match[str], text: str) -> timezone:
    minutes = int(offset["minutes"] or 0)
    ahead = timedelta(hours=int(offset["hours"]), minutes=minutes)
    if offset["sign"] == "-":
        ahead = -ahead
    if minutes not in (0, 30, 45) or not timedelta(hours=-12) <= ahead <= timedelta(hours=14):
        raise unclear_zone(text)
    return timezone(ahead)


def _blanked(text: str, found: re.Match[str]) -> str:
    """Returns the text with spaces in place of the match, so that all else stays where it was."""
    return text[: found.start()] + " " * len(found[0]) + text[found.end() :]
