"""A job's bolts and readings, a group at a time, for commands and scripts."""

from collections.abc import Iterator
from typing import NamedTuple

from boltwright.core.assessment.ranking import Rank, rank_bolts
from boltwright.core.assessment.whole_joint import AssessedJoint
from boltwright.core.bolt_up.friction import Friction, learn
from boltwright.core.records import Job
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.quantities import Quantity
from boltwright.jobs.review.history import HistoryEntry, group_history
from boltwright.jobs.status import assess_group
from boltwright.jobs.workspace import Workspace


class ListedBolt(NamedTuple):
    joint: AssessedJoint
    status: BoltStatus
    rank: Rank | None
    friction: Friction | None


def every_joint(workspace: Workspace, job: Job) -> Iterator[AssessedJoint]:
    return (assess_group(workspace, group) for group in workspace.groups(job))


def bolts_of(joint: AssessedJoint) -> Iterator[ListedBolt]:
    # Learning the friction loads scipy, and only a bolt that was set by torque needs it.
    estimated = any(
        s.current and s.current.seen.quantity is Quantity.TORQUE for s in joint.statuses
    )
    ranks, friction = rank_bolts(joint.bolts), learn(joint.plan, joint.bolts) if estimated else None
    for status in joint.statuses:
        yield ListedBolt(joint, status, ranks.get(status.position), friction)


def every_bolt(workspace: Workspace, job: Job) -> Iterator[ListedBolt]:
    return (bolt for joint in every_joint(workspace, job) for bolt in bolts_of(joint))


def every_reading(workspace: Workspace, job: Job) -> Iterator[tuple[str, HistoryEntry]]:
    """Yields each reading of the job, voided ones too, with the name of its group."""
    for group in workspace.groups(job):
        for entry in group_history(workspace, group):
            yield group.plan.name, entry
