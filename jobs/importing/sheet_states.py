"""Knowing a sheet again when it has grown, has a new date at its head, or is an old copy."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.batches import was_undone
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches, by_import, still_undone, values_of


def match_other_states(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Adds the rows that are stored under another id, as the sheet or its date was another then."""
    same_id = set(found.twins)
    _match_earlier_states(entries, stored, found)
    _forget_lone_twin(entries, same_id, stored, found)
    _match_later_state(entries, stored, found)


def _match_earlier_states(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Finds rows with no date of their own that came from this sheet before it grew."""
    open_rows: dict[str, list[RowEntry]] = defaultdict(list)
    for entry in entries:
        if (entry.time is None or entry.shares_date) and entry not in found.twins:
            open_rows[values_of(entry)].append(entry)
    if not open_rows:
        return
    matched = found.ids_in_file()
    # An undone import keeps its rows, so that no later one that read the same can claim them.
    awaited = {one.id for one in still_undone(stored)}
    unmatched = (
        one for one in stored if one.id in awaited or not (one.id in matched or was_undone(one))
    )
    known_stages = {entry.stage for entry in found.twins}
    turned = {o.bolt: o.stamp.order for o in stored if o.stage is Stage.TIGHTEN and not o.void}
    loaded = [entry for entry in entries if entry.stage is not Stage.REFERENCE]
    last_rows = set({entry.bolt: entry for entry in loaded}.values())
    for readings in by_import(unmatched):
        taken: Counter[str] = Counter()
        twins, missing = {}, []
        for one in readings:
            alike = open_rows.get(values := values_of(one), [])[taken[values] :]
            # Once the nut was turned again, a sheet that ends on the same figure is a new audit.
            outdated = one.stage is Stage.AUDIT and one.stamp.order < turned.get(one.bolt, 0)
            redated = alike and alike[0].shares_date and not (outdated and alike[0] in last_rows)
            # The same row, which had its date from --date when it was first imported.
            bare = alike and alike[0].time is None and alike[0].raw == one.raw
            if redated or bare or (alike and not one.is_dated):
                twins[alike[0]] = one
                taken[values] += 1
            elif one.void is None or one.id in awaited:
                missing.append(one)
        known_stages |= {entry.stage for entry in twins} & {Stage.REFERENCE}
        if twins and _is_same_sheet(twins, len(missing), loaded, known_stages):
            known_stages |= {entry.stage for entry in twins}
            found.twins.update({e: twin for e, twin in twins.items() if twin.id not in awaited})
            found.dropped.extend(one for one in missing if one.id not in awaited)
            for values, number in taken.items():
                del open_rows[values][:number]


def _is_same_sheet(
    twins: Mapping[RowEntry, Reading],
    missing: int,
    loaded: Sequence[RowEntry],
    known_stages: set[Stage],
) -> bool:
    """Returns whether an earlier import was of this sheet, from the rows that both have.

    It was if the sheet has all of its rows. Most of them will do if the sheet has stored references
    too, and half if it has stored tightenings as well, as no two sheets have those alike by chance.
    """
    redated_audits = sum(
        entry.stage is Stage.AUDIT for entry, twin in twins.items() if entry.time and twin.is_dated
    )
    one_visit = len({entry.bolt for entry in loaded}) == len(loaded)
    # An audit on another day may well find just what the last one found.
    if redated_audits and one_visit and (missing or redated_audits == len(loaded)):
        return False
    if not missing:
        return True
    if _is_new_bolt_up(twins, loaded, one_visit):
        return False
    if not one_visit and known_stages >= {Stage.REFERENCE, Stage.TIGHTEN}:
        return len(twins) >= missing
    return bool(known_stages) and len(twins) > missing


def _is_new_bolt_up(
    twins: Mapping[RowEntry, Reading], loaded: Sequence[RowEntry], one_visit: bool
) -> bool:
    """Returns whether the bolts were loosened and tightened again, as a shutdown's sheet shows.

    Their references are then what they were, and some of their loads will be too.
    """
    pulls = [entry for entry in twins if entry.stage is Stage.TIGHTEN]
    if one_visit:
        return any(e.time and twins[e].is_dated and e.time > twins[e].stamp.time for e in pulls)
    first_rows = {entry.bolt: entry for entry in reversed(loaded)}
    return any(first_rows[entry.bolt].stage is Stage.AUDIT for entry in pulls)


def _forget_lone_twin(
    entries: Sequence[RowEntry], same_id: set[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Takes a row as new if it alone of the sheet's loads repeats one of an earlier visit.

    One figure may well come again by chance.
    """
    loaded = [entry for entry in entries if entry.stage is not Stage.REFERENCE]
    repeated = [entry for entry in loaded if entry in found.twins]
    if len(repeated) != 1 or len(loaded) == 1 or repeated[0] in same_id:
        return
    entry, twin = repeated[0], found.twins[repeated[0]]
    if sum(one.batch == twin.batch for one in found.twins.values()) > 1:
        return
    own = (one for one in stored if one.bolt == twin.bolt and one.void is None)
    another_day = twin.is_dated and entry.time != twin.stamp.time and entry.stage is Stage.AUDIT
    if another_day or any(one.stamp.order > twin.stamp.order for one in own):
        del found.twins[entry]


def _match_later_state(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Finds the rows of an old copy of a sheet, which was imported when it had grown further.

    Such a copy has nothing new: the rows of each bolt are the first of its imported readings.
    """
    if any(entry.time is not None and not entry.shares_date for entry in entries):
        return
    standing = [one for one in stored if not was_undone(one)]
    waiting: dict[int, list[Reading]] = defaultdict(list)
    for one in sorted([*standing, *still_undone(stored)], key=lambda one: one.stamp.order):
        if one.batch:
            waiting[one.bolt].append(one)
    twins = {}
    for entry in entries:
        own = waiting[entry.bolt]
        # A row that was undone may have been corrected since.
        while own and was_undone(own[0]) and values_of(own[0]) != values_of(entry):
            del own[0]
        if not own or values_of(own[0]) != values_of(entry):
            return
        if not was_undone(reading := own.pop(0)):
            twins[entry] = reading
    # A sheet of one visit may copy the references of its bolts. The whole sheet has them all.
    references = {entry.bolt for entry in entries if entry.stage is Stage.REFERENCE}
    is_whole = references >= set(waiting)
    written = {entry.time for entry in entries if entry.time}
    kept = {one.stamp.time for one in twins.values() if one.is_dated}
    is_no_newer = max(written) <= max(kept) if written and kept else written == kept
    if is_whole and is_no_newer:
        found.twins.update(twins)
        found.dropped.clear()
