"""Dates that a crew writes only on the first row of each visit."""

from collections.abc import Iterator, Sequence
from datetime import time

from boltwright.core.records import Stage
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
    """Yields each row with a day, and the undated rows of the same visit below it."""
    block: list[RowEntry] = []
    read: set[tuple[str, int, Stage]] = set()
    time_above = None
    for entry in sorted(entries, key=lambda entry: entry.columns.place):
        reading = entry.group.id, entry.bolt, entry.stage
        if block and entry.time is None and reading not in read and _goes_on(block[0], entry):
            block.append(entry)
        else:
            if block:
                yield block
            is_a_day = entry.time is not None and entry.time.time() == time.min
            # Where the row above has the same day, the crew dates every row.
            block, read = [entry] if is_a_day and entry.time != time_above else [], set()
        read.add(reading)
        time_above = entry.time
    if block:
        yield block


def _goes_on(first: RowEntry, entry: RowEntry) -> bool:
    # The first audit after a bolt-up is a visit of its own.
    after_bolt_up = first.stage is Stage.REFERENCE and entry.stage is Stage.AUDIT
    return entry.columns == first.columns and not after_bolt_up
