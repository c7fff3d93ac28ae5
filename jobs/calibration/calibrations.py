"""Saving calibrations, applying them to groups, and reading their points from a file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from boltwright.core.bolt.materials import check_constants
from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Calibration, Procedure, Provenance
from boltwright.core.errors import InputError
from boltwright.core.observation import Observation
from boltwright.core.records import Group
from boltwright.core.text import clean_name, fold, quoted
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, Kind, read_table
from boltwright.drivers.files.titles import Field
from boltwright.jobs import planning
from boltwright.jobs.importing import reading_table
from boltwright.jobs.importing.reading_table import GAUGE_COLUMNS, TEMPERATURE_FIELD, own_text
from boltwright.jobs.workspace import Workspace

_SCOPE = "calibrations"
_LOAD_TITLES = ("known load", "load", "load cell", "applied load", "force")
_KNOWN_FIELDS = {
    Measure.LOAD: Field("known", _LOAD_TITLES, Dimension.FORCE),
    Measure.FINE_LENGTH: Field(
        "known",
        ("known length", "length", "micrometer", "micrometer length", "bar length", "true length"),
        Dimension.LENGTH,
    ),
}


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


def points_kind(procedure: Procedure) -> Kind:
    """Returns the columns that a table of points has for this procedure."""
    known = _KNOWN_FIELDS.get(procedure.known) if procedure.known else None
    # Here a plain "load" is the load cell's, and the gauge's own is "gauge load".
    gauge = [field for field in GAUGE_COLUMNS if field.key != "load"]
    specimen = Field("bolt", ("bolt", "bolt no", "specimen", "sample", "bar", "stud"))
    by_temperature = procedure.known is Measure.TEMPERATURE

    def lacking(keys: set[str]) -> str | None:
        if not any(field.key in keys for field in gauge):
            return "a column of gauge values, such as time of flight"
        if known is not None and "known" not in keys:
            return f"a {known.titles[0]} column"
        return "a temperature column" if by_temperature and "temperature" not in keys else None

    return Kind([specimen, TEMPERATURE_FIELD, *gauge, *filter(None, [known])], lacking)


def read_points(
    path: Path, procedure: Procedure, transducer: str, choices: Choices = AS_WRITTEN
) -> list[Point]:
    table = read_table(path, points_kind(procedure), choices)
    known = "temperature" if procedure.known is Measure.TEMPERATURE else "known"
    points = []
    for row in table.rows:
        with table.blaming(row):
            value = table.number(row, known)
            if procedure.known is not None and value is None:
                raise InputError("The row has no known value.")
            seen = reading_table.observation(table, row, transducer)
            specimen = own_text(table, row, "bolt") or "1"
            points.append(checked_point(procedure, specimen, value, seen))
    if not points:
        raise InputError(f"{path.name} has a header but no points.")
    return points


def checked_point(
    procedure: Procedure, specimen: str, known: float | None, seen: Observation
) -> Point:
    if seen.quantity.takes_reference and seen.value <= 0:
        raise InputError(f"The {seen.quantity.label} must be more than zero.")
    if known is not None and known < 0 and procedure.known is not Measure.TEMPERATURE:
        raise InputError("The known value cannot be negative.")
    return Point(specimen, known, seen)
