"""Dates as numbers, and which dates can be believed."""

from datetime import UTC, datetime, timedelta

# In the microseconds that records are ordered by.
DAY = 86_400_000_000
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def microseconds(time: datetime) -> int:
    """Returns the microseconds since the start of 1970, in UTC."""
    return (time - _EPOCH) // timedelta(microseconds=1)


def is_ahead(time: datetime, now: datetime) -> bool:
    """Returns whether a date is further in the future than a wrong time zone could put it."""
    return time - now > timedelta(days=1)
