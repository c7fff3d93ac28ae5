"""Making and changing jobs and groups."""

from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.errors import InputError
from boltwright.core.history import conflicts
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Job, JobSettings, Stage
from boltwright.core.text import clean, clean_name, quoted
from boltwright.core.workable import check_workable
from boltwright.db.stamps import new_id
from boltwright.jobs.status import reassess_group
from boltwright.jobs.workspace import Workspace


def create_job(workspace: Workspace, settings: JobSettings) -> Job:
    return _save_job(workspace, new_id(), (), settings)


def job_named_or_new(workspace: Workspace, settings: JobSettings) -> Job:
    return workspace.store.jobs.job_named(settings.name) or create_job(workspace, settings)


def change_job(
    workspace: Workspace, job: Job, settings: JobSettings, reason: str = "", settles: bool = False
) -> Job:
    """Revises the job's settings, and its groups if the guard band changes.

    With `settles`, it replaces the changes of every laptop, not only the one in force.
    """
    with workspace.store.transaction():
        sides = job_sides(workspace, job.id)
        parents = [s.revision.id for s in sides if settles or s.settings == sides[-1].settings]
        job = _save_job(workspace, job.id, tuple(parents), settings)
        for group in workspace.groups(job):
            if group.plan.guard_band != settings.guard_band:
                plan = replace(group.plan, guard_band=settings.guard_band)
                why = "Settled a conflict." if settles else clean(reason)
                _require_reason(workspace, group, plan, why)
                switched = f"Guard band switched {'on' if settings.guard_band else 'off'}."
                revise_group(workspace, group, plan, f"{switched} {why}")
        return job


def job_sides(workspace: Workspace, job_id: str) -> list[Job]:
    """Returns the job's revisions that nothing has replaced. The last is in force."""
    revisions = {one.revision.id: one for one in workspace.store.jobs.job_revisions(job_id)}
    parents = {key: one.parents for key, one in revisions.items()}
    return [revisions[key] for key in conflicts.tips(parents, parents)]


def group_setups(workspace: Workspace, group_id: str) -> conflicts.Setups:
    last_read = workspace.store.readings.last_bolt_with_records(group_id)
    return conflicts.setups(workspace.store.jobs.revisions(group_id), last_read)


def copy_job(workspace: Workspace, job: Job, settings: JobSettings) -> Job:
    """Makes a new job with the same groups and no readings."""
    with workspace.store.transaction():
        copy = create_job(workspace, replace(settings, archived=False))
        for group in workspace.groups(job):
            add_group(workspace, copy, group.plan)
        return copy


def add_group(workspace: Workspace, job: Job, plan: Plan) -> Group:
    group_id = new_id()
    with workspace.store.transaction():
        # Stamped on the job's clock, which keeps its groups in the order they were added.
        stamp = workspace.stamp(job.id)
        workspace.store.clock.observe(group_id, stamp.order)
        return _save_group(workspace, Group(group_id, job.id, stamp, plan))


def add_group_to_named_job(
    workspace: Workspace, settings: JobSettings, plan: Plan
) -> tuple[Job, Group]:
    """Adds the group to the job of this name, which is made first if there is none."""
    with workspace.store.transaction():
        job = job_named_or_new(workspace, settings)
        if settings.guard_band and not job.settings.guard_band:
            job = change_job(workspace, job, replace(job.settings, guard_band=True))
        return job, add_group(workspace, job, plan)


def revise_group(
    workspace: Workspace, group: Group, plan: Plan, reason: str = "", settles: bool = False
) -> Group:
    """Replaces the plan and assesses every reading again. The earlier revision is kept.

    With `settles`, it replaces the setups of every laptop, not only the one in force.
    """
    with workspace.store.transaction():
        now = group_setups(workspace, group.id)
        if now.in_force.revision.id != group.revision.id:
            raise InputError("Someone else has changed this group. Open Setup again to see how.")
        last_read = workspace.store.readings.last_bolt_with_records(group.id)
        if plan.bolts < last_read:
            why = f"Bolt {last_read} has readings, so the group needs at least {last_read} bolts."
            raise InputError(why, "bolts")
        was = {group.plan.bolt_name(at): at for at in range(1, last_read + 1)}
        moved = [name for at, name in enumerate(plan.layout.names, 1) if was.get(name, at) != at]
        if moved and not settles:
            why = f"The name {quoted(moved[0])} would move to another bolt's readings."
            raise InputError(why, "names")
        _require_reason(workspace, group, replace(plan, guard_band=group.plan.guard_band), reason)
        replaced = [side for side in now.sides if settles or side.plan == now.in_force.plan]
        parents = tuple(side.revision.id for side in replaced)
        stamp = workspace.stamp(group.id)
        revised = Group(group.id, group.job_id, stamp, plan, clean(reason), parents)
        return _save_group(workspace, revised, [s.plan for s in now.sides if s not in replaced])


def _require_reason(workspace: Workspace, group: Group, plan: Plan, reason: str) -> None:
    """Raises InputError if the plan lets more loads pass, after some were read, with no reason."""
    if clean(reason) or not plan.band.admits_more_than(group.plan.band):
        return
    if any(one.stage is not Stage.REFERENCE for one in workspace.store.readings.of(group.id)):
        raise InputError(
            "This lets loads pass that would have failed, and some have been read. "
            "Say why; reports print the reason.",
            "reason",
        )


def _save_job(
    workspace: Workspace, job_id: str, parents: tuple[str, ...], settings: JobSettings
) -> Job:
    settings = replace(settings, name=clean_name(settings.name, "job"))
    with workspace.store.transaction():
        other = workspace.store.jobs.job_named(settings.name)
        if other is not None and other.id != job_id:
            where = " in the archive" if other.settings.archived else ""
            raise InputError(f"There is already a job {quoted(other.name)}{where}.", "name")
        job = Job(job_id, workspace.stamp(job_id), settings, parents)
        workspace.store.jobs.save_job(job)
        return job


def _save_group(workspace: Workspace, group: Group, rivals: Sequence[Plan] = ()) -> Group:
    # Each revision holds the job's rule of acceptance, so that history can tell what it was.
    guard_band = workspace.job(group.job_id).settings.guard_band
    plan = replace(group.plan, guard_band=guard_band)
    # A revision is never removed, so one that could not be read back would spoil the job.
    check_workable(plan)
    group = replace(group, plan=plan, disputed=any(rival != plan for rival in rivals))
    if workspace.store.jobs.group_id_named(group.job_id, plan.name) not in (None, group.id):
        raise InputError(f"This job already has a group {quoted(group.plan.name)}.", "name")
    workspace.store.jobs.save_group(group)
    reassess_group(workspace, group)
    return group
