"""Saving calibrations, and applying them to groups."""

from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.bolt.materials import check_constants
from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Calibration, Provenance
from boltwright.core.errors import InputError
from boltwright.core.records import Group
from boltwright.core.text import clean_name, fold, quoted
from boltwright.jobs import planning
from boltwright.jobs.workspace import Workspace

_SCOPE = "calibrations"


def saved_calibrations(workspace: Workspace) -> list[Calibration]:
    return workspace.store.calibrations.all()


def points_of(workspace: Workspace, calibration: Calibration) -> list[Point]:
    made = calibration.provenance
    return workspace.store.calibrations.points(made.id) if made else []


def save_calibration(
    workspace: Workspace,
    name: str,
    calibration: Calibration,
    points: Sequence[Point],
    simulated: bool,
) -> Calibration:
    name = clean_name(name, "calibration")
    with workspace.store.transaction():
        if any(fold(other.name) == fold(name) for other in saved_calibrations(workspace)):
            raise InputError(f"There is already a calibration {quoted(name)}.", "name")
        stamp = workspace.stamp(_SCOPE)
        made = Provenance(stamp.id, name, stamp.time, stamp.operator, simulated)
        calibration = replace(calibration, provenance=made)
        workspace.store.calibrations.add(stamp, calibration, points)
    return calibration


def save_and_apply(
    workspace: Workspace, group: Group, name: str, calibration: Calibration
) -> Group:
    """Saves a calibration that was worked out from figures, with no points, and applies it."""
    with workspace.store.transaction():
        saved = save_calibration(workspace, name, calibration, (), workspace.is_demo)
        return apply_calibration(workspace, group, saved)


def apply_calibration(workspace: Workspace, group: Group, calibration: Calibration) -> Group:
    """Revises the group to use this calibration, in place of any other of its kind."""
    group.plan.bolt.check_calibration(calibration)
    check_constants(calibration.constants)
    own_joint = calibration.rig is not None and calibration.rig.group_id == group.id
    calibration = replace(calibration, in_this_joint=own_joint)
    kept = [other for other in group.plan.bolt.calibrations if other.slot != calibration.slot]
    return _revise(workspace, group, [*kept, calibration], f"Applied {quoted(calibration.name)}.")


def remove_calibration(workspace: Workspace, group: Group, calibration: Calibration) -> Group:
    kept = [other for other in group.plan.bolt.calibrations if other != calibration]
    return _revise(workspace, group, kept, f"Took off {quoted(calibration.name)}.")


def _revise(workspace: Workspace, group: Group, chosen: list[Calibration], reason: str) -> Group:
    plan = group.plan.with_calibrations(chosen)
    # A target that is an elongation comes to another load, which is then new input.
    if plan.band != group.plan.band:
        plan.check_target_stress()
    return planning.revise_group(workspace, group, plan, reason)
