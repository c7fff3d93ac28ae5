"""Where two laptops went separate ways.

A revision or a reference names its parents: those that stood when it was made. Two with neither
descending from the other were made without knowledge of each other. Everything here depends on the
set of records alone, so laptops agree whatever the order in which they were merged.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from boltwright.core.records import BoltEvent, EventKind, Group, Reading, Stage, Stamp, Void


def tips(parents: Mapping[str, Sequence[str]], among: Collection[str]) -> list[str]:
    """Returns the ids in `among` from which no other of them descends, in their given order."""
    passed = _reached(parents, among)
    return [one for one in among if one not in passed]


def _reached(links: Mapping[str, Sequence[str]], starts: Iterable[str]) -> set[str]:
    """Returns every id that can be reached from `starts` over one link or more."""
    found: set[str] = set()
    waiting = [linked for one in starts for linked in links.get(one, ())]
    while waiting:
        if (one := waiting.pop()) not in found:
            found.add(one)
            waiting += links.get(one, ())
    return found


class Setups(NamedTuple):
    in_force: Group
    # The revisions that nothing has replaced, and the one in force; oldest first.
    sides: list[Group]

    @property
    def disputed(self) -> bool:
        return any(side.plan != self.in_force.plan for side in self.sides)


def setups(revisions: Sequence[Group], last_bolt_read: int) -> Setups:
    """Returns a group's rival setups, and the one in force.

    The latest is in force, unless it would hide a bolt that another laptop has read.
    """
    parents = {group.revision.id: group.parents for group in revisions}
    latest = set(tips(parents, parents))

    def precedence(group: Group) -> tuple[bool, bool, int, str]:
        stamp = group.revision
        return group.plan.bolts >= last_bolt_read, stamp.id in latest, stamp.order, stamp.id

    in_force = max(revisions, key=precedence)
    return Setups(in_force, [g for g in revisions if g.revision.id in latest or g is in_force])


def latest_references(readings: Iterable[Reading], since: int = 0) -> list[Reading]:
    """Returns those of one bolt's references that count, and that no other has replaced."""
    references = {r.id: r for r in readings if r.stage is Stage.REFERENCE}
    counted = [r.id for r in references.values() if r.void is None and r.stamp.order >= since]
    parents = {key: reference.parents for key, reference in references.items()}
    return [references[key] for key in tips(parents, counted)]


def rival_references(readings: Iterable[Reading], since: int) -> tuple[Reading, ...]:
    """Returns a bolt's latest references if they disagree, and otherwise nothing."""
    found = latest_references(readings, since)
    differ = any(other.observation != found[0].observation for other in found[1:])
    return tuple(found) if differ else ()


class _Choice(NamedTuple):
    stamp: Stamp
    kept: str
    # The ids of the references that it passed over, then of the choices that it overruled.
    over: list[str]


def _choices(events: Iterable[BoltEvent]) -> list[_Choice]:
    """Returns the choices between references, oldest first."""
    found = []
    for event in events:
        if event.kind is EventKind.REFERENCE_CHOSEN:
            kept, *over = event.subject.split(" ")
            found.append(_Choice(event.stamp, kept, over))
    return sorted(found, key=lambda choice: (choice.stamp.order, choice.stamp.id))


def choice_subject(kept: Reading, rivals: Iterable[Reading], events: Iterable[BoltEvent]) -> str:
    """Returns the subject of the event which records that `kept` was chosen.

    It lists `kept`, its rivals, and the earlier choices that went against `kept`. Naming those
    choices shows that they were known.
    """
    passed_over = [rival.id for rival in rivals if rival.id != kept.id]
    overruled = [choice.stamp.id for choice in _choices(events) if kept.id in choice.over]
    return " ".join([kept.id, *passed_over, *overruled])


def with_choices(readings: list[Reading], events: Iterable[BoltEvent]) -> list[Reading]:
    """Returns the readings, with a void on each reference that a choice passed over.

    The void lasts as long as the chosen reference stands. Choices that contradict each other,
    directly or in a circle, do not decide between their references. Those stay rivals until someone
    who knows of the choices chooses again.
    """
    choices = _choices(events)
    if not choices:
        return readings
    standing = {reading.id for reading in readings if reading.void is None}
    wins = _wins([choice for choice in choices if choice.kept in standing])
    beaten: dict[str, list[str]] = defaultdict(list)
    for choice, loser in wins:
        beaten[choice.kept].append(loser)
    passed_over = {
        loser: Void(choice.stamp, "another laptop's reference was chosen")
        for choice, loser in wins
        if loser in standing and choice.kept not in _reached(beaten, [loser])
    }
    return [replace(r, void=passed_over[r.id]) if r.id in passed_over else r for r in readings]


def _wins(choices: Sequence[_Choice]) -> list[tuple[_Choice, str]]:
    """Returns each choice, paired with each id that it still goes against.

    An overruled choice no longer goes against the reference that was kept in the end. The other
    references that it passed over stay out, as nobody has spoken for them.
    """
    overruled = {(other, choice.kept) for choice in choices for other in choice.over}
    pairs = ((choice, loser) for choice in choices for loser in choice.over)
    return [(choice, loser) for choice, loser in pairs if (choice.stamp.id, loser) not in overruled]
