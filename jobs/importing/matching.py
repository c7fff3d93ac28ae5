"""Which of a file's readings are stored already, and the id that each of the others gets."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import count
from typing import NamedTuple

from boltwright.core.observation import Observation
from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.batches import was_undone
from boltwright.jobs.importing.entries import RowEntry


class Matches(NamedTuple):
    ids: dict[RowEntry, str]
    # The stored reading that an entry repeats.
    twins: dict[RowEntry, Reading]
    # Readings from an earlier state of the same sheet that it no longer has.
    dropped: list[Reading]
    # The reading of an undone import of this sheet whose place an entry takes.
    restored: dict[RowEntry, Reading]


def without_repeated_references(entries: Sequence[RowEntry]) -> list[RowEntry]:
    """Returns the entries, less a reference that is only repeated beside a later reading."""
    last: dict[int, Observation] = {}
    found = []
    for entry in entries:
        if entry.stage is Stage.REFERENCE:
            repeats = entry.columns.is_reference and _repeats(
                entry.observation, last.get(entry.bolt)
            )
            if repeats and not entry.remarks:
                continue
            last[entry.bolt] = entry.observation
        found.append(entry)
    return found


def match(entries: Sequence[RowEntry], stored: Sequence[Reading]) -> Matches:
    """Compares one group's entries, in the order of the file, with its stored readings."""
    by_id = {reading.id: reading for reading in stored}
    contents = [_content(e.group.id, e.bolt, e.stage, e.observation, e.time) for e in entries]
    whole_table = hashlib.sha256("".join(contents).encode()).hexdigest()
    found = Matches({}, {}, [], {})
    repeats: Counter[str] = Counter()
    for entry, content in zip(entries, contents, strict=True):
        # Without a time, only the same table is a repeat: a bolt may well read the same twice.
        content += "" if entry.time else whole_table
        repeats[content] += 1
        # The same row gets the same id on every laptop, so that it counts once after a merge.
        ids = _ids(f"{content}|{repeats[content]}")
        found.ids[entry] = next(one for one in ids if not was_undone(by_id.get(one)))
        reported = by_id.get(entry.reported("id"))
        if was_undone(reported) and not entry.reported("voided"):
            reported = None
        if twin := by_id.get(found.ids[entry]) or reported:
            found.twins[entry] = twin
    if stored:
        _match_earlier_states(entries, stored, found)
        _match_copied_references(entries, stored, found)
        _match_undone(entries, stored, found)
    return found


def _ids(text: str) -> Iterator[str]:
    """Yields a row's id, and those that it has when it is imported again after each undo."""
    for again in count():
        yield hashlib.sha256((f"{text}|{again}" if again else text).encode()).hexdigest()[:32]


def _content(
    group_id: str, bolt: int, stage: Stage, seen: Observation, time: datetime | None
) -> str:
    temperature = "" if seen.temperature is None else f"{seen.temperature:.2f}"
    # The time as written, so that the id does not depend on this computer's time zone.
    written = time.replace(tzinfo=None).isoformat() if time else ""
    value = f"{seen.quantity}|{seen.value:.10g}" + (f"|{seen.shear:.10g}" if seen.shear else "")
    return f"{group_id}|{bolt}|{stage}|{value}|{temperature}|{written}"


def _values(one: RowEntry | Reading) -> str:
    return _content("", one.bolt, one.stage, one.observation, None)


def _by_import(readings: Iterable[Reading]) -> list[list[Reading]]:
    """Returns the readings of each import. Before batches, only undated ones can be told."""
    found: dict[object, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.batch or not reading.is_dated:
            found[reading.batch or reading.stamp.time].append(reading)
    return list(found.values())


def _match_earlier_states(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Finds rows with no date of their own that came from this sheet before it grew.

    An earlier import was of this sheet if the sheet has all of its rows. Most of them will do if a
    reference is among those, as no two sheets have those alike by chance.
    """
    open_rows: dict[str, list[RowEntry]] = defaultdict(list)
    for entry in entries:
        if (entry.time is None or entry.shares_date) and entry not in found.twins:
            open_rows[_values(entry)].append(entry)
    matched = {reading.id for reading in found.twins.values()}
    unmatched = (one for one in stored if one.id not in matched and not was_undone(one))
    known_sheet = bool(matched)
    # Once the nut was turned again, the same figure on another day is a new audit's.
    turned = {o.bolt: o.stamp.order for o in stored if o.stage is Stage.TIGHTEN and not o.void}
    for readings in _by_import(unmatched) if open_rows else ():
        taken: Counter[str] = Counter()
        twins, missing = {}, []
        for one in readings:
            alike = open_rows.get(values := _values(one), [])[taken[values] :]
            outdated = one.stage is Stage.AUDIT and one.stamp.order < turned.get(one.bolt, 0)
            redated = alike and alike[0].shares_date and not outdated
            if redated or (alike and not one.is_dated):
                twins[alike[0]] = one
                taken[values] += 1
            elif one.void is None:
                missing.append(one)
        known_sheet |= any(entry.stage is Stage.REFERENCE for entry in twins)
        # An audit on another day may well find just what the last one found.
        audits = [e for e, twin in twins.items() if e.stage is Stage.AUDIT and twin.is_dated]
        is_same_sheet = not missing or (known_sheet and len(twins) > len(missing))
        if is_same_sheet and len(audits) < len(entries):
            found.twins.update(twins)
            found.dropped.extend(missing if twins else ())
            for values, number in taken.items():
                del open_rows[values][:number]


def _match_undone(entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches) -> None:
    """Finds the rows of a sheet that was undone, and comes again with some of them corrected."""
    new = [entry for entry in entries if entry not in found.twins]
    undone = _by_import(filter(was_undone, stored))
    values = set(map(_values, new)) if undone else set()
    for readings in undone:
        if 2 * sum(_values(one) in values for one in readings) < len(readings):
            continue
        waiting: dict[object, list[Reading]] = defaultdict(list)
        for one in readings:
            time = one.stamp.time if one.is_dated else None
            waiting[one.bolt, one.stage, one.pass_number, time].append(one)
        for entry in new:
            if alike := waiting[entry.bolt, entry.stage, entry.pass_number, entry.time]:
                found.restored[entry] = alike.pop(0)


def _match_copied_references(
    entries: Sequence[RowEntry], stored: Sequence[Reading], found: Matches
) -> None:
    """Finds references that a sheet only copies to stand beside its own, later readings."""
    standing = {r.bolt: r for r in stored if r.stage is Stage.REFERENCE and r.void is None}
    for entry in entries:
        if entry.columns.is_reference and entry not in found.twins and entry.bolt in standing:
            reference = standing[entry.bolt]
            earlier = entry.time is None or reference.stamp.time.date() <= entry.time.date()
            if earlier and _repeats(entry.observation, reference.observation):
                found.twins[entry] = reference


def _repeats(seen: Observation, earlier: Observation | None) -> bool:
    if earlier is None or (seen.quantity, seen.shear) != (earlier.quantity, earlier.shear):
        return False
    same_temperature = seen.temperature is None or (
        earlier.temperature is not None and abs(seen.temperature - earlier.temperature) < 0.005
    )
    return same_temperature and f"{seen.value:.10g}" == f"{earlier.value:.10g}"
