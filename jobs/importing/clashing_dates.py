"""Dates that contradict the order in which a sheet has a bolt's readings."""

from collections.abc import Sequence

from boltwright.core.records import Stage
from boltwright.core.text import quoted
from boltwright.drivers.files.table import CellError
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.entries import RowEntry


def settle_clashing_dates(entries: Sequence[RowEntry], account: Account) -> None:
    """Goes through one group's entries in working order, and refuses or undates those that clash.

    Sorted by such a date, a failed audit would be hidden behind the tightening before it.
    """
    earlier: dict[int, list[RowEntry]] = {}
    for entry in entries:
        above = earlier.setdefault(entry.bolt, [])
        if entry.time is None:
            continue
        while above and _is_after(above[-1], entry) and above[-1].shares_date > entry.shares_date:
            above.pop().time = None
            account.tell(
                f"In {quoted(entry.group.plan.name)}, the sheet's date is later than that of a "
                "later reading. So the readings before that one have no date."
            )
        if (
            above
            and _is_after(above[-1], entry)
            and (entry.shares_date or _precedes_all(entry, above))
        ):
            problem = (
                f"That is earlier than the bolt's {above[-1].stage} reading on line "
                f"{above[-1].row.line}. Correct it. After midnight, a row needs its own date."
            )
            key = entry.columns.key_in(entry.record, "time") if entry.shares_date else None
            account.refuse(entry.record, CellError(key or entry.time_key, problem))
        else:
            above.append(entry)


def _is_after(above: RowEntry, entry: RowEntry) -> bool:
    """Returns whether an entry of an earlier step has the later time."""
    assert above.time is not None
    assert entry.time is not None
    # A bare date is any time of that day.
    is_a_day = (entry.time.hour, entry.time.minute) == (0, 0)
    later = above.time.date() > entry.time.date() if is_a_day else above.time > entry.time
    return later and above.step < entry.step


def _precedes_all(entry: RowEntry, above: Sequence[RowEntry]) -> bool:
    """Returns whether it is dated before the reference and the loads that stand above it."""
    has_loads = above[0].stage is Stage.REFERENCE and above[-1].stage is not Stage.REFERENCE
    return has_loads and _is_after(above[0], entry)
