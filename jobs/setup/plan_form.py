"""Every field of a plan, and the way between a plan and the texts of a form or a command."""

import re
from collections.abc import Iterator
from typing import Any

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.plans.bolt_up import Details, Layout
from boltwright.core.plans.plan import Plan, Target, TargetKind
from boltwright.core.text import clean_name, fold
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_any, parse_count
from boltwright.jobs.forms.field_helpers import read_part
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import Flag, Part, PlanField, ReportLine, Topic, plain
from boltwright.jobs.setup.bolt_fields import MORE_BOLT_FIELDS, USUAL_BOLT_FIELDS, revealing_choices
from boltwright.jobs.setup.bolt_up_fields import BOLT_UP_FIELDS, read_bolt_up
from boltwright.jobs.setup.method_fields import METHOD_FIELDS, read_coefficients, read_method

_AREAS = {TargetKind.STRESS: " on stress area", TargetKind.ROOT_STRESS: " on root area"}
_PLAIN_KINDS = [kind for kind in TargetKind if kind is not TargetKind.ROOT_STRESS]
_TARGET_KINDS = {Units.METRIC.unit(kind.measure).dimension: kind for kind in _PLAIN_KINDS}


def _target(text: str, fields: Fields) -> tuple[TargetKind, float]:
    text = re.sub(r"(?i)\s*(of\s+)?yield$", "", text)
    if area := re.search(r"(?i)[\s,]*(on\s+)?(the\s+)?(root|stress)(\s+area)?$", text):
        kind = TargetKind.ROOT_STRESS if fold(area[3]) == "root" else TargetKind.STRESS
        return kind, fields.parse(text[: area.start()], Measure.STRESS)
    value, written_in = parse_any(text, tuple(_TARGET_KINDS), fields.default_unit(Measure.LOAD))
    return _TARGET_KINDS[written_in.dimension], value


def _target_text(plan: Plan, units: Units) -> str:
    target = plan.target
    return units.editable(target.value, target.kind.measure) + _AREAS.get(target.kind, "")


def _target_hint(units: Units) -> str:
    examples = "120kN, 480MPa, 70% of yield or 0.47mm"
    if units is Units.IMPERIAL:
        examples = "25000, 50ksi, 70% of yield or 0.012in"
    return (
        f"A load, stress, share of yield or elongation: {examples}. "
        "A stress is on the stress area; add root for the root area."
    )


_TARGET = PlanField(
    "target",
    "Target",
    _target_hint,
    measure=Measure.LOAD,
    parse=_target,
    write=_target_text,
    required=True,
    flag=Flag("120kN, 480MPa, 70% of yield, 0.47mm.", "F"),
    columns=("target", "target load"),
)
_TOLERANCE = PlanField(
    "tolerance",
    "Tolerance",
    "Either side of the target, in %.",
    measure=Measure.PERCENT,
    parse=lambda text, fields: fields.parse(re.sub(r"^(±|\+/?-)", "", text), Measure.PERCENT),
    write=lambda plan, units: units.editable(plan.target.tolerance, Measure.PERCENT),
    required=True,
    flag=Flag("Either side of it, like 10%.", "P"),
    columns=("tolerance",),
)
# They are in the order of the Setup form.
PLAN_FIELDS = (
    PlanField(
        "name",
        "Group name",
        "One joint with one kind of bolt, such as Casing.",
        Part.PLAN,
        parse=lambda text, fields: clean_name(text, "group"),
        required=True,
        flag=Flag("The joint's name.", "NAME", name="--group"),
        columns=("group", "name", "group name", "joint", "joint name", "flange"),
    ),
    PlanField(
        "bolts",
        "Bolts",
        "How many. They are numbered from 1, clockwise.",
        Part.PLAN,
        parse=plain(parse_count),
        required=True,
        flag=Flag("How many; they are named 1 to N.", "N"),
        columns=("bolts", "bolt count", "number of bolts", "studs"),
        line=ReportLine(Topic.BOLTS, text=lambda plan, units: plan.bolts_in_words),
    ),
    *USUAL_BOLT_FIELDS,
    _TARGET,
    _TOLERANCE,
    *METHOD_FIELDS,
    *BOLT_UP_FIELDS,
    *MORE_BOLT_FIELDS,
)


def read_plan(fields: Fields, bolt: Bolt | None) -> Plan | None:
    """Returns the plan, or None while a field that it needs is missing or refused.

    It does without a name or a count of bolts, so that Setup can show its figures meanwhile.
    """
    given: dict[str, Any] = {"name": "", "bolts": 1} | read_part(fields, PLAN_FIELDS, Part.PLAN)
    aim, tolerance = _TARGET.read(fields), _TOLERANCE.read(fields)
    coefficients = read_coefficients(fields, bolt)
    if aim is None or tolerance is None or coefficients is None:
        return None
    with fields.blaming("target"):
        kind, value = aim
        target = Target(kind, value, tolerance)
        target.check()
        if bolt is not None:
            method = read_method(fields, bolt)
            layout = Layout(**read_part(fields, PLAN_FIELDS, Part.LAYOUT))
            plan = Plan(
                joint=bolt,
                target=target,
                method=method.name,
                coefficients=coefficients,
                layout=layout,
                bolt_up=read_bolt_up(fields, given["bolts"] or 1, layout, method),
                details=Details(**read_part(fields, PLAN_FIELDS, Part.DETAILS)),
                **given,
            )
            plan.check(method.rereads)
            return plan
    return None


def plan_values(plan: Plan, units: Units) -> dict[str, str]:
    """Returns the texts that read back as `plan`."""
    return {one.key: one.text(plan, units) for one in PLAN_FIELDS}


def form_values(plan: Plan, units: Units) -> dict[str, str]:
    """Returns the plan's texts, with the choices that put all of them on show in Setup."""
    values = plan_values(plan, units)
    return values | revealing_choices(values)


def report_lines(plan: Plan, units: Units, topic: Topic) -> Iterator[tuple[str, str]]:
    for one in PLAN_FIELDS:
        if one.line is not None and one.line.topic is topic:
            yield one.line.title or one.label, one.reported(plan, units)
