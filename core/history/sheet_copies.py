"""Rows that are stored twice, because two laptops imported different states of one sheet."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from boltwright.core.records import Reading, Stage, Void

_REASON = "another import of the same sheet has this row"


def with_copies_voided(readings: list[Reading]) -> list[Reading]:
    """Returns one bolt's readings, which are in order, with a void on each later copy.

    An import names the stored row that its sheet goes on from. It knew nothing of the readings
    between that row and its own. For as long as they agree with its own, they are the same rows.
    """
    imported = [one for one in readings if one.batch and one.void is None]
    batches: dict[str, list[Reading]] = defaultdict(list)
    for one in imported:
        batches[one.batch].append(one)
    if len(batches) < 2:
        return readings
    places = {one.id: at for at, one in enumerate(imported)}
    copies: set[str] = set()
    for own in batches.values():
        if (start := _start(own[0], places)) is None:
            continue
        unknown = [one for one in imported[start : places[own[0].id]] if one.id not in copies]
        for copy, original in _same_beginning(own, unknown):
            copies.add(copy.id)
            places[copy.id] = places[original.id]
    return [replace(r, void=Void(r.stamp, _REASON)) if r.id in copies else r for r in readings]


def _start(first: Reading, places: Mapping[str, int]) -> int | None:
    """Returns the place from which an import's rows go on, if its first row shows that."""
    if first.stage is Stage.REFERENCE:
        return None if first.parents else 0
    if first.group_id in first.parents:
        return 0
    return next((places[parent] + 1 for parent in first.parents if parent in places), None)


def _same_beginning(
    own: Sequence[Reading], others: Sequence[Reading]
) -> Iterator[tuple[Reading, Reading]]:
    for reading, other in zip(own, others, strict=False):
        alike = (reading.stage, reading.observation) == (other.stage, other.observation)
        if reading.has_time_of_day or not alike:
            return
        yield reading, other
