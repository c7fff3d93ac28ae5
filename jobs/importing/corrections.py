"""Knowing a row again when one of its figures was corrected, with or without an undo."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import product

from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.batches import was_undone
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches, by_import, still_undone, values_of

# A row's bolt, stage, pass and time, which a correction of its figures leaves as they were.
_Slot = tuple[int, Stage, int | None, datetime | None]


def match_corrections(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    _match_redated(entries, stored, found)
    _match_undone(entries, stored, found)
    _match_outdated(entries, stored, found)
    _find_changed(entries, stored, found)


def _match_redated(entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches) -> None:
    """Finds the rows of an old copy that still has a date which was undone and corrected since."""
    undone = by_import(filter(was_undone, stored))
    standing = by_import(_not_in_file(stored, found)) if undone else []
    for wrong, right in product(undone, standing):
        if sorted(map(values_of, wrong)) != sorted(map(values_of, right)):
            continue
        pairs = zip(sorted(wrong, key=values_of), sorted(right, key=values_of), strict=True)
        _take_corrections(entries, list(pairs), found)


def _match_undone(entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches) -> None:
    """Finds the rows of a sheet that was undone, and comes again with some of them corrected."""
    new = [entry for entry in entries if entry not in found.twins]
    undone = by_import(still_undone(stored))
    values = set(map(values_of, new)) if undone else set()
    for readings in undone:
        if not _has_half(values, readings) and not _fills_the_same_slots(new, readings, stored):
            continue
        waiting: dict[_Slot, list[Reading]] = defaultdict(list)
        for one in readings:
            waiting[_slot(one)].append(one)
        for entry in new:
            if alike := waiting[_slot(entry)]:
                found.restored[entry] = alike.pop(0)


def _fills_the_same_slots(
    entries: Sequence[RowEntry], readings: Sequence[Reading], stored: Sequence[Reading]
) -> bool:
    # With no dates, new work looks like a correction, and it must not take an old place.
    if undated := [entry for entry in entries if entry.time is None]:
        undone_at = max(one.void.stamp.order for one in readings if one.void)
        work_went_on = any(one.stamp.order > undone_at for one in stored)
        if work_went_on or any(entry.stage is Stage.AUDIT for entry in undated):
            return False
    return Counter(map(_slot, entries)) == Counter(map(_slot, readings))


def _match_outdated(entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches) -> None:
    """Finds the rows of an old copy that still has a mistake which was corrected since."""
    undone = by_import(filter(was_undone, stored))
    if not undone:
        return
    values = set(map(values_of, entries))
    at_place = {(one.bolt, one.stamp.order): one for one in _not_in_file(stored, found)}
    pairs = [
        (one, at_place[one.bolt, one.stamp.order])
        for readings in undone
        if _has_half(values, readings)
        for one in readings
        if (one.bolt, one.stamp.order) in at_place
    ]
    _take_corrections(entries, pairs, found)


def _take_corrections(
    entries: Sequence[RowEntry], pairs: Sequence[tuple[Reading, Reading]], found: Matches
) -> None:
    """Gives each row that repeats an undone reading the reading that came in its place."""
    corrections = {_whole(undone): correction for undone, correction in pairs}
    twins = {}
    for entry in entries:
        is_new = entry not in found.twins and entry not in found.restored
        if is_new and _whole(entry) in corrections:
            twins[entry] = corrections.pop(_whole(entry))
    if outdated := {entry for entry, twin in twins.items() if _whole(entry) != _whole(twin)}:
        found.outdated.update(outdated)
        found.twins.update(twins)
        found.dropped[:] = [one for one in found.dropped if one not in twins.values()]


def _find_changed(entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches) -> None:
    """Finds the stored readings whose dated rows now have other figures."""
    new = {_slot(entry): entry for entry in entries if entry.time and entry not in found.twins}
    sizes = Counter(one.batch for one in stored)
    in_file = Counter(one.batch for one in found.twins.values())
    for one in _not_in_file(stored, found):
        if one.batch and (entry := new.get(_slot(one))):
            # A bolt may well be read twice in a day, so a day alone does not make it the same row.
            same_figure = entry.observation.value == one.observation.value
            same_sheet = 2 * in_file[one.batch] > sizes[one.batch]
            if one.has_time_of_day or same_figure or same_sheet:
                found.dropped.append(one)


def _not_in_file(stored: Sequence[Reading], found: Matches) -> list[Reading]:
    in_file = found.ids_in_file()
    return [one for one in stored if one.void is None and one.id not in in_file]


def _has_half(values: Collection[str], readings: Sequence[Reading]) -> bool:
    return 2 * sum(values_of(one) in values for one in readings) >= len(readings)


def _whole(one: RowEntry | Reading) -> tuple[_Slot, str]:
    return _slot(one), values_of(one)


def _slot(one: RowEntry | Reading) -> _Slot:
    if isinstance(one, RowEntry):
        return one.bolt, one.stage, one.pass_number, one.time
    return one.bolt, one.stage, one.pass_number, one.stamp.time if one.is_dated else None
