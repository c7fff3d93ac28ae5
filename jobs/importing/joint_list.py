"""Setting up many groups at once: templates, and lists of joints in a table."""

from dataclasses import replace
from pathlib import Path

from boltwright.core.bolt.flanges import flange_bolting
from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan
from boltwright.core.progress import Meter, metered, no_progress
from boltwright.core.records import JobSettings
from boltwright.core.text import clean_name, fold, quoted, suggestion
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_count
from boltwright.db.documents import workable
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, Kind, read_table
from boltwright.drivers.files.table import Table
from boltwright.drivers.files.titles import Field
from boltwright.jobs import planning
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.importing.readings import Imported, encoding_notes
from boltwright.jobs.setup.plan_form import plan_values, read_bolt, read_plan
from boltwright.jobs.workspace import Workspace

_TEXTS = {
    "name": ("group", "name", "group name", "joint", "joint name", "flange"),
    "template": ("template",),
    "size": ("size", "nps", "flange size"),
    "class": ("class", "rating", "flange class"),
    "bolts": ("bolts", "bolt count", "number of bolts", "studs"),
    "thread": ("thread",),
    "material": ("material", "grade"),
    "joint": ("joint type", "type"),
    "lot": ("lot", "bolt lot"),
    "notes": ("notes", "note", "remarks"),
    **{key: (key,) for key in ("tag", "location", "gasket", "lubricant", "pattern", "passes")},
}
_FIGURES = {
    "clamp": (Measure.LENGTH, ("clamp length", "clamp", "grip", "grip length")),
    "length": (Measure.LENGTH, ("total length", "length", "bolt length")),
    "target": (Measure.LOAD, ("target", "target load")),
    "stress": (Measure.STRESS, ("target stress",)),
    "root": (Measure.STRESS, ("target root stress", "root stress")),
    "tolerance": (Measure.PERCENT, ("tolerance",)),
}


def templates(workspace: Workspace) -> dict[str, Plan]:
    saved = workspace.store.setting("templates", dict[str, Plan]) or {}
    return {name: workable(plan) for name, plan in saved.items()}


def save_template(workspace: Workspace, name: str, plan: Plan) -> str:
    """Calibrations and the joint's own identity are left out: they belong to one lot and place."""
    name = clean_name(name, "template")
    general = replace(
        plan,
        joint=replace(plan.bolt, calibrations=()),
        details=replace(plan.details, tag="", location="", lot=""),
    )
    with workspace.store.transaction():
        others = {
            key: kept for key, kept in templates(workspace).items() if fold(key) != fold(name)
        }
        workspace.store.save_setting("templates", others | {name: general})
    return f"Saved the template {name}. Ctrl+T in Setup uses it."


def flange_values(size: str, rating: str) -> dict[str, str]:
    flange, bolts, thread = flange_bolting(size, rating)
    return {"flange": flange, "bolts": str(bolts), "thread": thread, "noted": "yes"}


def import_joints(
    workspace: Workspace,
    job_name: str,
    path: Path,
    choices: Choices = AS_WRITTEN,
    meter: Meter = no_progress,
) -> Imported:
    """All of them, or none."""
    table = read_table(path, JOINTS, choices)
    if not table.rows:
        raise InputError(f"{path.name} has no joints below its header.")
    saved, added, seen = templates(workspace), 0, set()
    settings = JobSettings(clean_name(job_name, "job"))
    with workspace.store.transaction():
        job_queries = workspace.store.jobs
        job = job_queries.job_named(settings.name) or planning.create_job(workspace, settings)
        for row in metered(table.rows, meter):
            try:
                plan = replace(_plan(table, row, saved), guard_band=job.settings.guard_band)
                if fold(plan.name) in seen:
                    raise InputError(f"{quoted(plan.name)} is listed twice.")
                seen.add(fold(plan.name))
                existing = job_queries.group_id_named(job.id, plan.name)
                if existing is None or workspace.group(existing).plan != plan:
                    planning.add_group(workspace, job, plan)
                    added += 1
            except InputError as error:
                raise table.refuse(row, error if error.field == "unit" else str(error)) from None
    return Imported(added, len(table.rows) - added, encoding_notes(table), "joint")


def _dimension(measure: Measure) -> Dimension:
    return Units.METRIC.unit(measure).dimension


def _lacking(keys: set[str]) -> str | None:
    if "name" not in keys:
        return "a group column"
    return None if keys & {"thread", "size", "template"} else "a thread, size or template column"


JOINTS = Kind(
    (
        *(Field(key, titles) for key, titles in _TEXTS.items()),
        *(Field(key, titles, _dimension(m)) for key, (m, titles) in _FIGURES.items()),
    ),
    _lacking,
)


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
            text = Units.METRIC.editable(figure, measure) + " root" * (key == "root")
            own["target" if measure is Measure.STRESS else key] = text
    fields = Fields(values | own, None)
    plan = read_plan(fields, read_bolt(fields))
    for key, problem in fields.errors.items():
        raise InputError(f"{key.replace('_', ' ').capitalize()}: {problem}")
    assert plan is not None
    return plan
