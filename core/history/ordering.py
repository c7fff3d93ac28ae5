"""The order of a group's records after a wrong date.

A new record always sorts after every stored one. So one record dated 2062 pushes the order of all
later work to 2062, past every record that is imported or merged with its true date. Stored orders
are never changed. The pushed records are given places among the others when they are read.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.history.dates import DAY


class Dated(NamedTuple):
    """Holds what is needed to place one record. `order` and `time` are in microseconds."""

    id: str
    bolt: int
    order: int
    time: int
    # It rises with each reading that enters this database, and is None for other records.
    entered: int | None = None
    imported: bool = False
    # It was imported, and then voided more than a day before its own date.
    disowned: bool = False


@dataclass(frozen=True, slots=True)
class Span:
    """A span is the orders from `seen` to `last`, which lay in the future at the time `seen`.

    It is remembered, because nothing in the records shows that once the wrong date has gone by.
    """

    seen: int
    last: int


def with_span(spans: Sequence[Span], new: Span) -> list[Span]:
    """Returns the spans with `new` added, joined to any it overlaps. The later `seen` counts."""
    apart = [span for span in spans if span.last < new.seen or new.last < span.seen]
    joined = [new, *(span for span in spans if span not in apart)]
    return [*apart, Span(max(span.seen for span in joined), max(span.last for span in joined))]


def pushed_records(records: Sequence[Dated], now: int, spans: Sequence[Span]) -> dict[str, int]:
    """Returns the ids of the records that a wrong date has pushed ahead.

    With each comes the latest time at which it can have been made.
    """
    active = [span for span in spans if span.last <= now + DAY]
    if records and records[-1].order > now + DAY:
        active.append(Span(now, records[-1].order))
    found = {}
    after_disowned = False
    for record in records:
        # These show by themselves that they are out of place, even after the wrong date.
        after_disowned = record.disowned or (after_disowned and record.order > record.time + DAY)
        seen = [span.seen for span in active if span.seen < record.order <= span.last]
        if seen or after_disowned:
            found[record.id] = min(seen, default=now)
    return found


def places_of_pushed(records: Sequence[Dated], made_by: Mapping[str, int]) -> dict[str, int]:
    """Returns a new order for each of the `pushed_records`, by its id.

    `records` is in stored order, and the pushed ones keep that order among themselves. One whose
    date can be believed goes to that date. One dated in the future goes as late as it can have
    been made.
    """
    pushed = [record for record in records if record.id in made_by]
    others = [record for record in records if record.id not in made_by]
    orders = [record.order for record in others]
    by_bolt: dict[int, list[Dated]] = defaultdict(list)
    for record in others:
        by_bolt[record.bolt].append(record)

    wanted = {}
    latest = max(made_by.values(), default=0)
    for record in reversed(pushed):
        latest = min(latest, made_by[record.id])
        if record.time <= made_by[record.id] and not record.disowned:
            wanted[record.id] = latest = record.time
        else:
            latest = min([latest, *_entered_later(record, by_bolt[record.bolt])])
            earlier = bisect_right(orders, latest - 1)
            wanted[record.id] = orders[earlier - 1] + 1 if earlier else 1
    places = {}
    last = 0
    for record in pushed:
        places[record.id] = last = max(wanted[record.id], last + 1)
    return places


def _entered_later(record: Dated, same_bolt: Sequence[Dated]) -> list[int]:
    """Returns the orders of the bolt's rows that were imported after `record`, and are its newest.

    The first release stored those by their dates, and so before a record dated in the future.
    """
    if record.entered is None:
        return []
    later = [one for one in same_bolt if one.imported and (one.entered or 0) > record.entered]
    known = max((one.order for one in same_bolt if one not in later), default=0)
    return [one.order for one in later if one.order > known]
