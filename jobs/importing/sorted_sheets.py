"""Sheets whose rows no longer stand in the order of the work."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

from boltwright.core.records import Reading, Stage
from boltwright.drivers.files.table import CellError
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.entries import RowEntry

_FOLLOWED_BY = {Stage.REFERENCE: Stage.TIGHTEN, Stage.TIGHTEN: Stage.AUDIT}


def in_stored_order(
    entries: Sequence[RowEntry],
    twins: Mapping[RowEntry, Reading],
    stored: Sequence[Reading],
    account: Account,
) -> list[RowEntry]:
    """Returns a group's entries. If the sheet was sorted anew, its new rows come last."""
    if not twins or not _was_sorted(entries, twins, stored):
        return list(entries)
    known = sorted((e for e in entries if e in twins), key=lambda e: twins[e].stamp.order)
    new = sorted((e for e in entries if e not in twins), key=lambda e: e.step)
    for own in _by_bolt(new):
        for first, second in combinations(own, 2):
            if first.time == second.time and _either_may_be_first(first, second):
                problem = (
                    "The rows of this sheet have changed their order, so it is not clear whether "
                    f"this row came before or after line {first.row.line}. Put the new rows below "
                    "the old ones in the order of the work, or give each its time."
                )
                account.refuse(second.record, CellError("bolt", problem))
                break
    return known + new


def _either_may_be_first(first: RowEntry, second: RowEntry) -> bool:
    if Stage.REFERENCE in (first.stage, second.stage):
        return False
    return second.stage is Stage.AUDIT or first.step == second.step


def _was_sorted(
    entries: Sequence[RowEntry], twins: Mapping[RowEntry, Reading], stored: Sequence[Reading]
) -> bool:
    """Returns whether stored rows have changed places, or a new one stands above the bolt-up."""
    firsts = {(one.bolt, one.stage): one for one in reversed(stored) if one.void is None}
    # Visits that stand side by side keep their order, however the rows are sorted.
    for own in _by_bolt([entry for entry in entries if not entry.columns.visit]):
        places = [twins[entry].stamp.order for entry in own if entry in twins]
        if any(above > below for above, below in pairwise(places)):
            return True
        new_stages: set[Stage] = set()
        for entry in own:
            if entry not in twins:
                new_stages.add(entry.stage)
                continue
            is_first = twins[entry] is firsts.get((entry.bolt, entry.stage))
            if is_first and _FOLLOWED_BY.get(entry.stage) in new_stages:
                return True
    return False


def _by_bolt(entries: Sequence[RowEntry]) -> list[list[RowEntry]]:
    found = defaultdict(list)
    for entry in entries:
        found[entry.bolt].append(entry)
    return list(found.values())
