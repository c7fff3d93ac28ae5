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


def readings_followed(
    entries: Sequence[RowEntry], matches: Matches, stored: Sequence[Reading]
) -> dict[RowEntry, str]:
    """Returns the id of the stored reading that each loaded row is shown to come after.

    A sheet that has grown has that reading above the row. A row's own date shows it too, which
    matters only if the row repeats a stored figure.
    """
    standing: dict[int, list[Reading]] = defaultdict(list)
    for one in sorted(stored, key=lambda one: one.stamp.order):
        if one.void is None:
            standing[one.bolt].append(one)
    above: dict[int, Reading] = {}
    found = {}
    for entry in entries:
        own = standing.get(entry.bolt)
        if twin := matches.twins.get(entry):
            above[entry.bolt] = twin
        elif own and (before := _shown_before(entry, above.get(entry.bolt), own)):
            found[entry] = before.id
    return found


def _shown_before(entry: RowEntry, above: Reading | None, own: Sequence[Reading]) -> Reading | None:
    if entry.stage is Stage.REFERENCE:
        return None
    # A sheet of one visit may copy the reference, and has none of the loads since.
    if above and above.stage is Stage.REFERENCE and above is not own[-1]:
        above = None
    if entry.time is None or entry.shares_date:
        return above
    if not any(one.observation == entry.observation for one in own) or not entry.has_date_cell:
        return None
    earlier = [o for o in own if o is above or (o.is_dated and o.stamp.time < entry.time)]
    return earlier[-1] if earlier else None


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
