"""The stored readings that an imported one names as its parents."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.history.conflicts import latest_references
from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches, standing_by_bolt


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


def parents_of_loads(
    entries: Sequence[RowEntry], matches: Matches, stored: Sequence[Reading]
) -> dict[RowEntry, tuple[str, ...]]:
    """Returns the id of the stored reading that each new load comes after, where a row tells."""
    standing = standing_by_bolt(stored)
    above: dict[int, Reading] = {}
    found: dict[RowEntry, tuple[str, ...]] = {}
    for entry in entries:
        own = standing.get(entry.bolt)
        if twin := matches.twins.get(entry):
            above[entry.bolt] = twin
        elif own and _is_misdated(entry, own[0]) and entry not in matches.restored:
            found[entry] = (own[-1].id,)
        elif own and (before := _shown_before(entry, above.get(entry.bolt), own)):
            found[entry] = (before.id,)
        elif not own and _begins_a_sheet_of_loads(entry):
            found[entry] = (entry.group.id,)
    return found


def _begins_a_sheet_of_loads(entry: RowEntry) -> bool:
    """Returns whether the row has neither a reference nor a date of its own to be known by."""
    if entry.stage is not Stage.TIGHTEN or entry.observation.quantity.takes_reference:
        return False
    return entry.time is None or entry.shares_date


def _is_misdated(entry: RowEntry, first: Reading) -> bool:
    """Returns whether an audit is dated before all that its bolt has stored.

    Such a date is more likely wrong than not, so the audit may well follow the bolt's last reading.
    """
    if entry.stage is not Stage.AUDIT or first.stage is not Stage.REFERENCE or entry.time is None:
        return False
    return entry.time.date() < first.stamp.time.date()


def _shown_before(entry: RowEntry, above: Reading | None, own: Sequence[Reading]) -> Reading | None:
    """Returns the stored reading that the row is shown to come after.

    A sheet that has grown has that reading above the row. A row's own date shows it too, which
    matters only if the row repeats a stored figure.
    """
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
