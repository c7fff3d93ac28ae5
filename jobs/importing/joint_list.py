"""Setting up many groups at once, from a table with a row for each joint."""

from dataclasses import replace
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan
from boltwright.core.progress import Meter, metered, no_progress
from boltwright.core.records import JobSettings
from boltwright.core.text import clean_name, fold, quoted, suggestion
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_count
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, Kind, read_table
from boltwright.drivers.files.table import Table
from boltwright.drivers.files.titles import Field
from boltwright.jobs import planning
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.importing.readings import Imported, encoding_notes
from boltwright.jobs.setup.bolt_fields import read_bolt
from boltwright.jobs.setup.plan_form import PLAN_FIELDS, plan_values, read_plan
from boltwright.jobs.setup.presets import flange_values, templates
from boltwright.jobs.workspace import Workspace

# Beside the plan's own fields, a list has columns that fill several in, and two more for a target.
_TEXTS = {one.key: one.columns for one in PLAN_FIELDS if one.columns and one.measure is None} | {
    "template": ("template",),
    "size": ("size", "nps", "flange size"),
    "class": ("class", "rating", "flange class"),
}
_FIGURES = {
    **{one.key: (one.measure, one.columns) for one in PLAN_FIELDS if one.columns and one.measure},
    "stress": (Measure.STRESS, ("target stress",)),
    "root": (Measure.STRESS, ("target root stress", "root stress")),
}
_TARGET_ENDINGS = {"stress": "", "root": " root"}


def import_joints(
    workspace: Workspace,
    job_name: str,
    path: Path,
    choices: Choices = AS_WRITTEN,
    meter: Meter = no_progress,
) -> Imported:
    """Adds a group for each row that is not stored yet: all of them, or none."""
    table = read_table(path, JOINTS, choices)
    if not table.rows:
        raise InputError(f"{path.name} has no joints below its header.")
    saved = templates(workspace)
    added, seen = 0, set()
    settings = JobSettings(clean_name(job_name, "job"))
    with workspace.store.transaction():
        job = planning.job_named_or_new(workspace, settings)
        for row in metered(table.rows, meter):
            try:
                plan = replace(_plan(table, row, saved), guard_band=job.settings.guard_band)
                if fold(plan.name) in seen:
                    raise InputError(f"{quoted(plan.name)} is listed twice.")
                seen.add(fold(plan.name))
                existing = workspace.store.jobs.group_id_named(job.id, plan.name)
                if existing is None or workspace.group(existing).plan != plan:
                    planning.add_group(workspace, job, plan)
                    added += 1
            except InputError as error:
                raise table.refuse(row, error if error.field == "unit" else str(error)) from None
    return Imported(added, len(table.rows) - added, encoding_notes(table), "joint")


def _lacking(keys: set[str]) -> str | None:
    if "name" not in keys:
        return "a group column"
    return None if keys & {"thread", "size", "template"} else "a thread, size or template column"


_FIELDS = [Field(key, titles) for key, titles in _TEXTS.items()] + [
    Field(key, titles, Units.METRIC.unit(measure).dimension)
    for key, (measure, titles) in _FIGURES.items()
]
JOINTS = Kind(tuple(_FIELDS), _lacking)


def _plan(table: Table, row: Row, saved: dict[str, Plan]) -> Plan:
    own = {key: table.text(row, key) for key in _TEXTS if not table.is_blank(row, key)}
    values = {"joint": "stud"}
    if wanted := own.get("template"):
        found = next((plan for name, plan in saved.items() if fold(name) == fold(wanted)), None)
        if found is None:
            raise InputError(f"There is no template {quoted(wanted)}.{suggestion(wanted, saved)}")
        values = plan_values(found, Units.METRIC) | {"name": "", "bolt_up": "own"}
    if "size" in own or "class" in own:
        values |= flange_values(own.get("size", ""), own.get("class", ""))
        if parse_count(own.get("bolts", values["bolts"])) != int(values["bolts"]):
            raise InputError(f"An {values['flange']} flange has {values['bolts']} bolts.")
    for key, (measure, _) in _FIGURES.items():
        if (figure := table.number(row, key)) is not None:
            text = Units.METRIC.editable(figure, measure) + _TARGET_ENDINGS.get(key, "")
            own["target" if key in _TARGET_ENDINGS else key] = text
    fields = Fields(values | own, None)
    plan = read_plan(fields, read_bolt(fields))
    for key, problem in fields.errors.items():
        raise InputError(f"{key.replace('_', ' ').capitalize()}: {problem}")
    assert plan is not None
    return plan
