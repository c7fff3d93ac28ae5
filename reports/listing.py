"""A job's bolts and readings, a group at a time, for commands and scripts."""

from collections.abc import Iterator
from typing import NamedTuple

from boltwright.core.assessment.ranking import Rank, rank_bolts
from boltwright.core.assessment.summarising import summarise
from boltwright.core.bolt_up.friction import Friction, learn
from boltwright.core.records import Job
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.review.history import HistoryEntry, group_history
from boltwright.jobs.status import group_status
from boltwright.jobs.workspace import Workspace


class ListedBolt(NamedTuple):
    group_name: str
    status: BoltStatus
    rank: Rank | None
    friction: Friction | None


def every_bolt(workspace: Workspace, job: Job) -> Iterator[ListedBolt]:
    for group in workspace.groups(job):
        statuses = group_status(workspace, group)
        summaries = [summarise(group.plan, status) for status in statuses]
        ranks = rank_bolts(summaries)
        friction = learn(group.plan, summaries)
        for status in statuses:
            yield ListedBolt(group.plan.name, status, ranks.get(status.position), friction)


def every_reading(workspace: Workspace, job: Job) -> Iterator[tuple[str, HistoryEntry]]:
    """Yields each reading of the job, voided ones too, with the name of its group."""
    for group in workspace.groups(job):
        for entry in group_history(workspace, group):
            yield group.plan.name, entry
