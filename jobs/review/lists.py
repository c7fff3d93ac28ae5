"""Jobs and groups with the judgement on each, from the cached states of their bolts."""

from dataclasses import replace

from boltwright.core.assessment.judgement import FAILING_STATES, Judgement, Tally, judge
from boltwright.core.history.dates import microseconds
from boltwright.core.records import Group, Job
from boltwright.db.stamps import local_now
from boltwright.jobs.exchange.conflicts import has_two_settings
from boltwright.jobs.workspace import Workspace


def judge_now(tally: Tally) -> Judgement:
    return judge(tally, microseconds(local_now()))


def list_jobs(
    workspace: Workspace, search: str = "", archived: bool = False, limit: int = 200
) -> list[tuple[Job, Judgement]]:
    jobs = workspace.store.jobs.search(search, archived, limit)
    return list(zip(jobs, judge_jobs(workspace, jobs), strict=True))


def judge_jobs(workspace: Workspace, jobs: list[Job]) -> list[Judgement]:
    tallies = workspace.store.summaries.tallies_by_job([job.id for job in jobs])
    revised = workspace.store.jobs.revised_jobs()
    disputed = {job.id for job in jobs if job.id in revised and has_two_settings(workspace, job)}
    return [judge_now(replace(tallies[job.id], two_settings=job.id in disputed)) for job in jobs]


def list_groups(workspace: Workspace, job: Job) -> list[tuple[str, Judgement]]:
    """Returns only each group's id with its judgement, as a job may have thousands."""
    tallies, now = workspace.store.summaries.tallies_by_group(job.id), microseconds(local_now())
    return [(one, judge(tallies[one], now)) for one in workspace.store.jobs.group_ids(job.id)]


def judge_group(workspace: Workspace, group: Group) -> Judgement:
    return judge_now(workspace.store.summaries.tallies_of([group.id])[group.id])


def due_or_failing(workspace: Workspace, most: int = 200) -> list[tuple[Group, str]]:
    """Returns the groups that are due an audit or need attention, each with the reason."""
    now = microseconds(local_now())
    groups = workspace.store.jobs.due_or_in_state(now, FAILING_STATES, most)
    tallies = workspace.store.summaries.tallies_of([group.id for group in groups])
    return [(group, ", ".join(judge(tallies[group.id], now).faults)) for group in groups]
