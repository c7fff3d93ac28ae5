"""Accepting holds, and taking an acceptance back."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from boltwright.core.assessment.whole_joint import AssessedJoint
from boltwright.core.errors import InputError
from boltwright.core.records import BoltEvent, EventKind, Void
from boltwright.core.results.acceptance import Acceptance, AcceptedHold
from boltwright.core.results.result import Finding
from boltwright.core.text import clean, clean_name, quoted
from boltwright.jobs.status import assess_group, reassess_group
from boltwright.jobs.workspace import Workspace


class OpenHold(NamedTuple):
    position: int
    finding: Finding


class Accepted(NamedTuple):
    # The holds that the acceptance closed, and the joint as it stands after it.
    holds: list[OpenHold]
    joint: AssessedJoint


def open_holds(joint: AssessedJoint) -> list[OpenHold]:
    return [OpenHold(s.position, hold) for s in joint.statuses for hold in s.result.holds]


def accept(
    workspace: Workspace,
    group_id: str,
    name: str,
    reason: str,
    position: int | None = None,
    shown: Collection[OpenHold] | None = None,
) -> Accepted:
    """Records that a named person accepts the open holds of a joint, or of one of its bolts.

    With `shown`, it accepts only those that the person was looking at.
    """
    name = clean_name(name, "person who accepts")
    if not (reason := clean(reason)):
        raise InputError("Say why the hold is accepted. Reports print the reason.", "reason")
    with workspace.store.transaction():
        group = workspace.group(group_id)
        before = open_holds(assess_group(workspace, group))
        chosen = [hold for hold in before if position in (None, hold.position)]
        if shown is not None:
            seen = set(shown)
            chosen = [hold for hold in chosen if hold in seen]
        if not chosen:
            where = (
                f"Bolt {group.plan.bolt_name(position)}" if position else quoted(group.plan.name)
            )
            raise InputError(f"{where} has no open hold, so there is nothing to accept.")
        shared = {(one.code, one.cause) for _, one in chosen if one.of_joint}
        asked = set(chosen)
        chosen = [h for h in before if h in asked or (h.finding.code, h.finding.cause) in shared]
        acceptance = Acceptance(name, reason, _by_cause(chosen, whole_joint=position is None))
        stamp, kind = workspace.stamp(group_id), EventKind.ACCEPTED
        event = BoltEvent(stamp, group_id, chosen[0].position, kind, acceptance.subject)
        workspace.store.readings.add_event(event)
        joint = reassess_group(workspace, group)
    return Accepted(chosen, joint)


def _by_cause(holds: list[OpenHold], whole_joint: bool) -> tuple[AcceptedHold, ...]:
    bolts: dict[tuple[str, str, str, bool], list[int]] = defaultdict(list)
    for position, one in holds:
        bolts[one.code, one.cause, one.text, whole_joint or one.of_joint].append(position)
    return tuple(
        AcceptedHold(code, cause, text, tuple(positions), covers_joint)
        for (code, cause, text, covers_joint), positions in bolts.items()
    )


def withdraw(workspace: Workspace, acceptance: BoltEvent, reason: str) -> None:
    """Voids an acceptance, so that its holds are open again."""
    if not (reason := clean(reason)):
        raise InputError("Say why the acceptance is taken back.", "reason")
    group_id = acceptance.group_id
    with workspace.store.transaction():
        void = Void(workspace.stamp(group_id), reason)
        workspace.store.readings.add_voids(group_id, {acceptance.stamp.id: void})
        reassess_group(workspace, workspace.group(group_id))
