"""Rows that are stored twice, because two laptops imported different states of one sheet."""

from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.records import Reading, Stage, Void

_REASON = "another laptop imported the same row"


def with_copies_voided(readings: list[Reading]) -> list[Reading]:
    """Returns one bolt's readings, which are in order, with a void on each later copy.

    An import knows the references that its own laptop has. So two alike that replace none came from
    two laptops, and the rows after them are the same rows for as long as they agree.
    """
    imported = [one for one in readings if one.batch and one.void is None]
    firsts = [one for one in imported if one.stage is Stage.REFERENCE and not one.parents]
    copies: set[str] = set()
    for first in firsts[1:]:
        own = [one for one in imported if one.batch == first.batch]
        others = [one for one in imported if one.batch != first.batch and one.id not in copies]
        copies.update(one.id for one in _same_beginning(own, others))
    if not copies:
        return readings
    return [replace(r, void=Void(r.stamp, _REASON)) if r.id in copies else r for r in readings]


def _same_beginning(own: Sequence[Reading], others: Sequence[Reading]) -> list[Reading]:
    found = []
    for reading, other in zip(own, others, strict=False):
        alike = (reading.stage, reading.observation) == (other.stage, other.observation)
        if reading.has_time_of_day or not alike:
            break
        found.append(reading)
    return found
