"""Where two laptops went separate ways.

A revision or a reference names its parents: those that stood when it was made. Two with neither
descending from the other were made without knowledge of each other. Everything here depends on the
set of records alone, so laptops agree whatever the order in which they were merged.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from boltwright.core.records import BoltEvent, EventKind, Group, Reading, Stage, Void


def tips(parents: Mapping[str, Sequence[str]], among: Collection[str]) -> list[str]:
    """Those of `among` that no other descends from, in their given order."""
    passed: set[str] = set()
    waiting = [parent for one in among for parent in parents[one]]
    while waiting:
        if (one := waiting.pop()) not in passed:
            passed.add(one)
            waiting += parents.get(one, ())
    return [one for one in among if one not in passed]


@dataclass(frozen=True, slots=True)
class Setups:
    in_force: Group
    # The revisions that nothing has replaced, and the one in force; oldest first.
    sides: list[Group]

    @property
    def disputed(self) -> bool:
        return any(side.plan != self.in_force.plan for side in self.sides)


def setups(revisions: Sequence[Group], last_bolt_read: int) -> Setups:
    """The latest is in force, unless it would hide a bolt that another laptop has read."""
    parents = {group.revision.id: group.parents for group in revisions}
    latest = set(tips(parents, parents))
    in_force = max(
        revisions,
        key=lambda group: (
            group.plan.bolts >= last_bolt_read,
            group.revision.id in latest,
            group.revision.order,
            group.revision.id,
        ),
    )
    return Setups(in_force, [g for g in revisions if g.revision.id in latest or g is in_force])


def latest_references(readings: Iterable[Reading], since: int = 0) -> list[Reading]:
    """Of one bolt's readings, the references that count and that no other has replaced."""
    references = {r.id: r for r in readings if r.stage is Stage.REFERENCE}
    counted = [r.id for r in references.values() if r.void is None and r.stamp.order >= since]
    parents = {key: reference.parents for key, reference in references.items()}
    return [references[key] for key in tips(parents, counted)]


def rival_references(readings: Iterable[Reading], since: int) -> tuple[Reading, ...]:
    found = latest_references(readings, since)
    differ = any(other.observation != found[0].observation for other in found[1:])
    return tuple(found) if differ else ()


def choice_subject(kept: Reading, rivals: Iterable[Reading]) -> str:
    return " ".join([kept.id, *(rival.id for rival in rivals if rival.id != kept.id)])


def with_choices(readings: list[Reading], events: Iterable[BoltEvent]) -> list[Reading]:
    """A reference that was passed over counts as voided, for as long as the chosen one stands.

    It is not voided outright, because two laptops that chose differently would then lose both.
    """
    passed_over: dict[str, Void] = {}
    for event in events:
        if event.kind is EventKind.REFERENCE_CHOSEN:
            kept, *others = event.subject.split(" ")
            if any(reading.id == kept and reading.void is None for reading in readings):
                passed_over.pop(kept, None)
                why = Void(event.stamp, "another laptop's reference was chosen")
                passed_over |= dict.fromkeys(others, why)
    return [
        replace(r, void=passed_over[r.id]) if r.id in passed_over and r.void is None else r
        for r in readings
    ]
