"""The place of each imported reading in the order of its group."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.records import Reading, Stage
from boltwright.drivers.files.survey import FileSection
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches, standing_by_bolt

_MINUTE = 60_000_000
# Undated rows are this far apart, so that rows which are filled in later fit between them.
_SPACING = 16


def in_working_order(entries: Sequence[RowEntry]) -> list[RowEntry]:
    """Returns a group's entries in the order of the work, as far as a file with no times tells.

    Visits that stand side by side were made one after the other, each on every bolt.
    """
    by_section: dict[FileSection, list[RowEntry]] = defaultdict(list)
    for entry in entries:
        by_section[entry.section].append(entry)
    loaded_pages = {
        entry.section.page.name for entry in entries if entry.stage is not Stage.REFERENCE
    }
    found = []
    for section in sorted(by_section, key=lambda one: one.page.name in loaded_pages):
        own = by_section[section]
        visits = Counter((entry.bolt, entry.columns) for entry in own)
        if all(entry.columns.visit for entry in own) and max(visits.values()) == 1:
            own = sorted(own, key=lambda entry: (entry.columns.place, entry.turn))
        elif _goes_by_passes(own):
            own = sorted(own, key=lambda entry: entry.step)
        found += own
    return found


def _goes_by_passes(entries: Sequence[RowEntry]) -> bool:
    """Returns whether the passes are numbered, and each bolt has its own in the right order."""
    reached: dict[int, tuple[int, int]] = {}
    for entry in entries:
        unnumbered = entry.stage is Stage.TIGHTEN and entry.pass_number is None
        if unnumbered or entry.step < reached.get(entry.bolt, (0, 0)):
            return False
        reached[entry.bolt] = entry.step
    return len({entry.pass_number for entry in entries} - {None}) > 1


def places_of(
    entries: Sequence[RowEntry],
    matches: Matches,
    stored: Sequence[Reading],
    stored_places: Mapping[str, int],
    untimed: int,
) -> dict[RowEntry, int]:
    """Returns the place of each entry. `untimed` is the first place after all that is stored."""
    references = sorted(stored_places[one.id] for one in stored if one.stage is Stage.REFERENCE)
    closed = sorted(stored_places[one.id] for one in stored if one.stage is not Stage.AUDIT)
    last_at = {one.stamp.time: stored_places[one.id] for one in stored}
    dated = {one.bolt for one in stored if one.is_dated}
    only_undated = {one.bolt for one in stored if one.void is None} - dated
    unreferenced = _first_pulls_with_no_reference(stored)
    places: dict[RowEntry, int] = {}
    latest: dict[int, int] = {}
    # The bolts whose rows so far stand at the time of an import. Their later rows must follow.
    adrift: set[int] = set()
    # That never takes a row past a stored reading with a later date.
    newest = {o.bolt: o.stamp.time for o in sorted(stored, key=_time) if o.is_dated and not o.void}
    # The place of each bolt's last stored row that has only the sheet's date, which may be late.
    loosely_dated: dict[int, int] = {}
    for index, entry in enumerate(entries):
        previous, time = latest.get(entry.bolt), entry.time
        if known := matches.twins.get(entry) or matches.restored.get(entry):
            place = stored_places[known.id]
            if not known.is_dated or place > microseconds(known.stamp.time) + DAY:
                adrift.add(entry.bolt)
            if entry.shares_date and entry.stage is not Stage.REFERENCE:
                loosely_dated[entry.bolt] = place
        elif (
            time is None
            or (entry.bolt in adrift and time >= newest.get(entry.bolt, time))
            # A date that only the sheet has says nothing against undated readings.
            or (entry.bolt in only_undated and not entry.has_date_cell)
        ):
            place = untimed + index * _SPACING
        elif entry.stage is Stage.REFERENCE:
            place = _by_time(time, index, previous, (), last_at)
            # A file of references that comes late belongs before that day's tightening.
            if (pull := unreferenced.get(entry.bolt)) and pull.stamp.time == time:
                place = stored_places[pull.id] - 1
        else:
            # An audit with only its sheet's date comes after that day's tightening.
            before = closed if entry.shares_date and entry.stage is Stage.AUDIT else references
            place = _by_time(time, index, previous, before, last_at)
            if place <= loosely_dated.get(entry.bolt, place - 1):
                place = loosely_dated[entry.bolt] = loosely_dated[entry.bolt] + 1
        places[entry] = latest[entry.bolt] = place
    kept = _keep_with_restored(entries, matches, places)
    _follow_the_file(entries, {*matches.twins, *kept}, places)
    return places


def _first_pulls_with_no_reference(stored: Sequence[Reading]) -> dict[int, Reading]:
    found = {}
    for bolt, own in standing_by_bolt(stored).items():
        pulls = [one for one in own if one.stage is Stage.TIGHTEN]
        if pulls and all(one.stage is not Stage.REFERENCE for one in own):
            found[bolt] = pulls[0]
    return found


def _time(reading: Reading) -> datetime:
    return reading.stamp.time


def _keep_with_restored(
    entries: Sequence[RowEntry], matches: Matches, places: dict[RowEntry, int]
) -> set[RowEntry]:
    """Moves an undated row that was put in among restored ones to them. Returns them all."""
    kept, place = set(matches.restored), None
    for entry in reversed(entries):
        if entry in matches.restored:
            place = places[entry]
        elif place is not None and entry.time is None and entry not in matches.twins:
            place = places[entry] = place - 1
            kept.add(entry)
    return kept


def _by_time(
    time: datetime,
    index: int,
    previous: int | None,
    references: Sequence[int],
    last_at: Mapping[datetime, int],
) -> int:
    """Returns a place by time. Rows with only the same minute or day keep the file's order.

    `previous` is the place of the bolt's last row, and `last_at` that of the last stored reading
    with each time.
    """
    start = microseconds(time)
    # A time that ends in zeros may be any moment of its minute, or of its day.
    unit = _MINUTE if time.hour or time.minute else DAY
    span = 0 if time.second or time.microsecond else unit
    place = start + index
    # Loaded in the minute in which the references were taken means loaded after them.
    within = references[bisect_left(references, start) : bisect_left(references, start + span)]
    # And of two files from the same day, the one that is imported later is the later.
    if after := max(within[-1] if within else 0, last_at.get(time, 0) if span else 0):
        place = after + 1 + index
    if previous is not None and place <= previous < start + span:
        return previous + 1
    return place


def _follow_the_file(
    entries: Sequence[RowEntry], placed: set[RowEntry], places: dict[RowEntry, int]
) -> None:
    """Moves each new, undated entry next to the placed ones that the file has around it."""
    following: dict[int, RowEntry] = {}
    pinned: set[RowEntry] = set()
    for entry in reversed(entries):
        later = following.get(entry.bolt)
        if later is not None and entry.time is None and entry not in placed:
            filled_in = later in placed and later.time is None and not later.columns.is_reference
            leads_to = later.row is entry.row or entry.step < later.step
            if filled_in or (leads_to and later.time is not None) or later in pinned:
                places[entry] = places[later] - 1
                pinned.add(entry)
        elif later is not None and entry.shares_date and entry not in placed:
            # The sheet's date may be newer than the stored reading that follows this one.
            is_fixed = later in placed or later in pinned
            if is_fixed and places[entry] >= places[later]:
                places[entry] = places[later] - 1
                pinned.add(entry)
        following[entry.bolt] = entry
    earlier: dict[int, RowEntry] = {}
    for entry in entries:
        before = earlier.get(entry.bolt)
        loose = entry.time is None and entry not in placed and entry not in pinned
        # An undated row under a dated one is that row's sequel, and no later than other work.
        if loose and before is not None and (before.time is not None or before in pinned):
            places[entry] = places[before] + 1
            pinned.add(entry)
        earlier[entry.bolt] = entry
