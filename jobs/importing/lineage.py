"""The stored readings that an imported one names as its parents."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.history.conflicts import latest_references
from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches


def descended(stored: list[Reading], new: list[Reading]) -> list[Reading]:
    """Gives each new reference one parent, so an import neither makes nor settles a conflict."""
    by_bolt: dict[int, list[Reading]] = defaultdict(list)
    for reading in stored:
        by_bolt[reading.bolt].append(reading)
    last = {at: tuple(one.id for one in latest_references(by_bolt[at])[-1:]) for at in by_bolt}
    found = []
    for reading in new:
        if reading.stage is Stage.REFERENCE:
            reading = replace(reading, parents=last.get(reading.bolt, ()))
            last[reading.bolt] = (reading.id,)
        found.append(reading)
    return found


def audits_followed(
    entries: Sequence[RowEntry], matches: Matches, stored: Sequence[Reading]
) -> dict[RowEntry, str]:
    """Returns the id of the last stored audit that each loaded row is shown to come after.

    A file shows that with a later date in the row itself, or by having the audit above the row.
    """
    audits: dict[int, list[Reading]] = defaultdict(list)
    for one in sorted(stored, key=lambda one: one.stamp.time):
        if one.stage is Stage.AUDIT and one.is_dated and one.void is None:
            audits[one.bolt].append(one)
    above: dict[int, Reading] = {}
    found = {}
    for entry in entries:
        if twin := matches.twins.get(entry):
            if twin.stage is Stage.AUDIT:
                above[entry.bolt] = twin
        elif entry.stage is not Stage.REFERENCE:
            before = [above[entry.bolt]] if entry.bolt in above else []
            if (
                entry.time
                and entry.bolt in audits
                and entry.has_date_cell
                and not entry.shares_date
            ):
                before += [one for one in audits[entry.bolt] if one.stamp.time < entry.time]
            if before:
                found[entry] = max(before, key=lambda one: one.stamp.order).id
    return found


def misdated_audits(
    entries: Sequence[RowEntry], matches: Matches, stored: Sequence[Reading]
) -> dict[RowEntry, str]:
    """Returns the bolt's last reading for each audit dated before all that the bolt has stored.

    Such a date is more likely wrong than not, so the audit may well follow that reading.
    """
    standing = sorted((one for one in stored if one.void is None), key=lambda one: one.stamp.order)
    first = {one.bolt: one for one in reversed(standing)}
    last = {one.bolt: one for one in standing}
    found = {}
    for entry in entries:
        start = first.get(entry.bolt)
        if start is None or start.stage is not Stage.REFERENCE or entry in matches.restored:
            continue
        if (
            entry.stage is Stage.AUDIT
            and entry.time
            and entry.time.date() < start.stamp.time.date()
        ):
            found[entry] = last[entry.bolt].id
    return found
