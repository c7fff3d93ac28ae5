"""Dates that a crew writes only on the first row of each visit."""

from collections.abc import Iterator, Sequence
from datetime import time

from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.entries import RowEntry

# One row with no date under a dated one may as well be a later addition.
_LEAST_ROWS_BELOW = 2


def fill_block_dates(entries: Sequence[RowEntry], account: Account) -> None:
    """Gives such a day to the undated rows below it. The entries are those of one table."""
    for first, *below in _blocks(entries):
        if len(below) >= _LEAST_ROWS_BELOW:
            for entry in below:
                entry.time, entry.shares_date = first.time, True
            account.tell("Where only the first row of a visit has a date, it counts for them all.")


def _blocks(entries: Sequence[RowEntry]) -> Iterator[list[RowEntry]]:
    """Yields each row with a day, and the undated rows of other bolts at its stage below it."""
    block: dict[tuple[str, int], RowEntry] = {}
    first: RowEntry | None = None
    for entry in sorted(entries, key=lambda entry: entry.columns.place):
        bolt = entry.group.id, entry.bolt
        same_visit = first and (entry.columns, entry.stage) == (first.columns, first.stage)
        if entry.time is not None or not same_visit or bolt in block:
            if first:
                yield list(block.values())
            is_a_day = entry.time is not None and entry.time.time() == time.min
            first, block = entry if is_a_day else None, {}
        block[bolt] = entry
    if first:
        yield list(block.values())
