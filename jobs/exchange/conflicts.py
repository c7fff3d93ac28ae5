"""What a merge leaves for a person to decide. Both sides stay on record whichever is chosen."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from boltwright.core.assessment.reading import assess_load
from boltwright.core.errors import InputError
from boltwright.core.history.conflicts import choice_subject
from boltwright.core.plans.plan import Plan
from boltwright.core.records import EventKind, Group, Job, JobSettings, Reading, Stamp
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.display import Measure, Units
from boltwright.jobs import planning
from boltwright.jobs.recording import add_event
from boltwright.jobs.status import bolt_alone
from boltwright.jobs.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Side:
    stamp: Stamp
    # What sets it apart from the others.
    words: str
    choose: Callable[[], object]


@dataclass(frozen=True, slots=True)
class Conflict:
    # job, setup or reference.
    kind: str
    title: str
    sides: list[Side]
    group: str | None = None
    bolt: str | None = None


def open_conflicts(workspace: Workspace, job: Job) -> list[Conflict]:
    """Returns the job's conflicts, worked out from the records with nothing cached."""
    job, afresh = workspace.job(job.id), workspace.store.jobs.afresh
    found = list(_of_job(workspace, job, afresh.has_group_unlike(job)))
    suspects = afresh.bolts_with_several_references(job.id)
    for group in afresh.disputed_or_among(job.id, suspects):
        if group.disputed:
            found.append(_of_setup(workspace, group, job.units))
        for position in suspects.get(group.id, ()):
            if (status := bolt_alone(workspace, group, position)).rivals:
                found.append(_of_bolt(workspace, group, status, job.units))
    return found


def has_conflicts(workspace: Workspace, job: Job) -> bool:
    """Returns a quick hint for a screen. It trusts the cache, so no decision may rest on it."""
    return bool(workspace.store.jobs.in_conflict(job.id)) or has_two_settings(workspace, job)


def has_two_settings(workspace: Workspace, job: Job) -> bool:
    """Returns whether two laptops changed the job itself. It trusts the cache."""
    return any(_of_job(workspace, job, workspace.store.jobs.has_group_unlike(job)))


def settle(workspace: Workspace, job: Job, side_id: str) -> Conflict:
    """Keeps the side whose id starts with `side_id`, and returns the conflict that this ends."""
    with workspace.store.transaction():
        sides = [(one, side) for one in open_conflicts(workspace, job) for side in one.sides]
        found = [(one, side) for one, side in sides if side.stamp.id.startswith(side_id.lower())]
        if len(side_id) < 4 or len(found) != 1:
            raise InputError("That is no side of an open conflict. List them again.", "keep")
        conflict, side = found[0]
        side.choose()
        return conflict


def _of_job(workspace: Workspace, job: Job, has_group_unlike: bool) -> Iterator[Conflict]:
    sides = {side.settings: side.revision for side in planning.job_sides(workspace, job.id)}
    if len(sides) == 1 and has_group_unlike:
        # One laptop changed the rule while another added a group.
        now, earlier = job.settings, workspace.store.jobs.job_revisions(job.id)
        other = (one for one in reversed(earlier) if one.settings.guard_band != now.guard_band)
        if (before := next(other, None)) is not None:
            was = replace(now, guard_band=before.settings.guard_band)
            sides = {was: before.revision, now: job.revision}
    if len(sides) > 1:
        change = partial(planning.change_job, workspace, job, settles=True)
        listed = zip(sides.items(), _differences([_job_facts(s) for s in sides]), strict=True)
        choices = [Side(stamp, words, partial(change, one)) for (one, stamp), words in listed]
        yield Conflict("job", "The job was changed on two laptops", choices)


def _of_setup(workspace: Workspace, group: Group, units: Units) -> Conflict:
    sides = planning.group_setups(workspace, group.id).sides

    def keep(side: Group) -> None:
        reason = f"Settled a conflict: kept the setup by {side.revision.operator}."
        planning.revise_group(workspace, group, side.plan, reason, settles=True)

    differences = _differences([_plan_facts(side.plan, units) for side in sides])
    choices = [
        Side(side.revision, f"{words} {side.reason}".strip(), partial(keep, side))
        for side, words in zip(sides, differences, strict=True)
    ]
    return Conflict("setup", f"{group.plan.name}: two setups", choices, group.plan.name)


def _of_bolt(workspace: Workspace, group: Group, status: BoltStatus, units: Units) -> Conflict:
    def keep(reference: Reading) -> None:
        subject = choice_subject(reference, status.rivals, status.events)
        add_event(workspace, group.id, status.position, EventKind.REFERENCE_CHOSEN, subject)

    def words(reference: Reading) -> str:
        seen = reference.observation
        text = units.show(seen.value, seen.quantity.measure)
        if seen.temperature is not None:
            text += f" at {units.show(seen.temperature, Measure.TEMPERATURE)}"
        loaded = (entry for entry in reversed(status.standing) if entry.reference is not None)
        if (last := next(loaded, None)) is not None and last.seen.echo is None:
            if (found := assess_load(group.plan, last.seen, seen).estimate) is None:
                return f"{text}; the last reading would give no load."
            text += f"; the last reading would be {units.show_load(found.load, found.uncertainty)}"
        return f"{text}."

    choices = [Side(rival.stamp, words(rival), partial(keep, rival)) for rival in status.rivals]
    title = f"{group.plan.name}, bolt {status.name}: two references"
    return Conflict("reference", title, choices, group.plan.name, status.name)


def _job_facts(settings: JobSettings) -> dict[str, str]:
    return {
        "name": settings.name,
        "units": settings.units.value,
        "archived": "yes" if settings.archived else "no",
        "guard band": "on" if settings.guard_band else "off",
    }


def _plan_facts(plan: Plan, units: Units) -> dict[str, str]:
    # It is imported late, as every report looks for conflicts and few find one.
    from boltwright.jobs.setup.plan_form import plan_values

    return plan_values(plan, units) | {
        "calibrations": ", ".join(calibration.name for calibration in plan.bolt.calibrations),
        "guard band": "on" if plan.guard_band else "off",
    }


def _differences(sides: Sequence[Mapping[str, str]]) -> Iterator[str]:
    """Yields for each side the facts in which the sides differ."""
    keys = dict.fromkeys(key for side in sides for key in side)
    unlike = [key for key in keys if len({side.get(key) or "" for side in sides}) > 1]
    for side in sides:
        said = ", ".join(f"{key.replace('_', ' ')} {side.get(key) or 'none'}" for key in unlike)
        yield f"{said or 'differs only in its stored constants'}."
