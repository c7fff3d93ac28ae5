"""Dates and times as spreadsheets and people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from enum import StrEnum

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.files.zones import split_zone, unclear_zone, zone_in_note

_SLASHED = re.compile(r"(?<![\d:./-])(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"\d{4}(\D|\d{4})")
_EAST_ASIAN = re.compile(r"(\d{4})\s*[年년]\s*(\d\d?)\s*[月월]\s*(\d\d?)\s*[日일]")
_YEAR = re.compile(r"(?<![\d:.T])(?:19|20)\d\d(?![\d:])")
_SERIAL_DAY = re.compile(r"\d{5}([.,]\d+)?")
_UNIX_SECONDS = re.compile(r"\d{10}(\.\d+)?")
_LONGEST = 200


class DateOrder(StrEnum):
    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"


def shown_order(texts: Iterable[str]) -> DateOrder | None:
    """Returns the order of day and month, if the dates of a file leave only one possible."""
    possible = set()
    for text in texts:
        if match := _SLASHED.search(text):
            if int(match[1]) > 12:
                possible.add(DateOrder.DAY_FIRST)
            elif int(match[3]) > 12:
                possible.add(DateOrder.MONTH_FIRST)
    return possible.pop() if len(possible) == 1 else None


def parse_time(text: str, order: DateOrder | None, zone_note: str = "") -> datetime:
    """Returns a time with a zone: its own, or else the note's, or else this computer's."""
    try:
        if len(text) > _LONGEST:
            raise ValueError(text)
        if _UNIX_SECONDS.fullmatch(text):
            time = datetime.fromtimestamp(float(text), UTC).astimezone()
        else:
            rest, zone = split_zone(text)
            time = _parse(rest, order)
            if time.tzinfo is not None:
                raise unclear_zone(text)
            time = time.replace(tzinfo=zone or zone_in_note(zone_note))
        if not 1970 <= time.year <= 2200:
            raise ValueError(text)
        return time if time.tzinfo else time.astimezone()
    except (ValueError, OverflowError, OSError):
        raise InputError(f"{quoted(text)} is not a date; write it like 2026-03-14 09:26.") from None


def _parse(text: str, order: DateOrder | None) -> datetime:
    if _SERIAL_DAY.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        return datetime.fromisoformat("1899-12-30") + timedelta(seconds=seconds)
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    from dateutil import parser

    # dateutil would take the M of P.M. for a zone.
    text = re.sub(r"([AP])\.M\b\.?", r"\1M", text)
    text = _EAST_ASIAN.sub(r"\1-\2-\3 ", text)
    day_first = False
    if not _YEAR_FIRST.match(text) and (match := _SLASHED.search(text)):
        # Dates with points are day first wherever they are in use.
        order = order or shown_order([text]) or (DateOrder.DAY_FIRST if match[2] == "." else None)
        if order is None and int(match[1]) != int(match[3]):
            raise InputError(f"{quoted(text)} could be day/month or month/day.", "date_order")
        day_first = order is DateOrder.DAY_FIRST
        if int(match[3 if day_first else 1]) > 12:
            raise ValueError(text)

    def refuse_zone(name: str | None, offset: int | None) -> None:
        if name is not None or offset is not None:
            raise unclear_zone(text)

    # dateutil fills what is missing from a default; two defaults reveal a date that is not whole.
    first, second = (
        parser.parse(text, dayfirst=day_first, default=default, tzinfos=refuse_zone)
        for default in map(datetime.fromisoformat, ("2001-01-01", "2002-03-03"))
    )
    # dateutil takes "14-15 March 2026" for 20:26 on a day of 2014.
    years = _YEAR.findall(text)
    if first != second or (years and str(first.year) not in years):
        raise ValueError(text)
    return first
