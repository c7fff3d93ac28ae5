"""Which of a file's readings are stored already, and the id that each of the others gets."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from boltwright.core.observation import Observation
from boltwright.core.records import Reading, Stage
from boltwright.jobs.importing.batches import was_undone
from boltwright.jobs.importing.corrections import match_corrections
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import (
    Matches,
    content_of,
    without_copies,
)
from boltwright.jobs.importing.sheet_states import match_other_states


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
    contents = [content_of(e.group.id, e.bolt, e.stage, e.observation, e.time) for e in entries]
    whole_table = hashlib.sha256("".join(contents).encode()).hexdigest()
    found = Matches({}, {}, [], {}, set())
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
        match_other_states(entries, without_copies(stored), found)
        _match_copied_references(entries, stored, found)
        match_corrections(entries, stored, found)
    return found


def _ids(text: str) -> Iterator[str]:
    """Yields a row's id, and those that it has when it is imported again after each undo."""
    for again in count():
        yield hashlib.sha256((f"{text}|{again}" if again else text).encode()).hexdigest()[:32]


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
