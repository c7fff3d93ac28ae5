"""What a file's rows and the stored readings are compared by, and what comes of it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from boltwright.core.history.sheet_copies import with_copies_voided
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
    # Entries that were undone and corrected since. The twin of each is its correction.
    outdated: set[RowEntry]

    def ids_in_file(self) -> set[str]:
        """Returns the ids of the stored readings that the file has too."""
        return {reading.id for reading in self.twins.values()}


def content_of(
    group_id: str, bolt: int, stage: Stage, seen: Observation, time: datetime | None
) -> str:
    temperature = "" if seen.temperature is None else f"{seen.temperature:.2f}"
    # The time as written, so that the id does not depend on this computer's time zone.
    written = time.replace(tzinfo=None).isoformat() if time else ""
    value = f"{seen.quantity}|{seen.value:.10g}" + (f"|{seen.shear:.10g}" if seen.shear else "")
    return f"{group_id}|{bolt}|{stage}|{value}|{temperature}|{written}"


def values_of(one: RowEntry | Reading) -> str:
    return content_of("", one.bolt, one.stage, one.observation, None)


def by_import(readings: Iterable[Reading]) -> list[list[Reading]]:
    """Returns the readings of each import. Before batches, only undated ones can be told."""
    found: dict[object, list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.batch or not reading.is_dated:
            found[reading.batch or reading.stamp.time].append(reading)
    return list(found.values())


def standing_by_bolt(stored: Sequence[Reading]) -> dict[int, list[Reading]]:
    """Returns each bolt's readings that are not voided. Like `stored`, they are oldest first."""
    found: dict[int, list[Reading]] = defaultdict(list)
    for one in stored:
        if one.void is None:
            found[one.bolt].append(one)
    return dict(found)


def without_copies(stored: Sequence[Reading]) -> list[Reading]:
    # Ties are settled as the assessment settles them, so that both void the same copy.
    bolts = standing_by_bolt(sorted(stored, key=lambda one: (one.stamp.order, one.id))).values()
    copies = {one.id for own in bolts for one in with_copies_voided(own) if one.void}
    return [one for one in stored if one.id not in copies]


def still_undone(stored: Sequence[Reading]) -> list[Reading]:
    """Returns the readings of undone imports whose places no row has taken since."""
    undone = [one for one in stored if was_undone(one)]
    # A row that comes back takes the very place of the undone one, under a new id.
    at_place: dict[object, list[Reading]] = defaultdict(list)
    for one in stored if undone else ():
        at_place[one.bolt, one.stamp.order].append(one)
    came_back = {
        one.batch
        for one in undone
        if any(_outlasts(other, one) for other in at_place[one.bolt, one.stamp.order])
    }
    return [one for one in undone if one.batch not in came_back]


def _outlasts(reading: Reading, undone: Reading) -> bool:
    assert undone.void is not None
    return reading.void is None or reading.void.stamp.order > undone.void.stamp.order
