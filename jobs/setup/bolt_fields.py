"""The fields that describe one bolt, and reading a bolt from them."""

import re
from functools import partial

from boltwright.core.bolt.geometry import AreaRule, Bolt, JointType, Section
from boltwright.core.bolt.materials import Material
from boltwright.core.bolt.models import BoltModel
from boltwright.core.bolt.threads import Thread, parse_thread
from boltwright.core.calibration.saved import Calibration
from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan
from boltwright.core.text import fold, quoted
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.forms.fields import Fields, Values
from boltwright.jobs.forms.plan_field import (
    YES_OR_NO,
    Flag,
    Heading,
    Part,
    PlanField,
    ReportLine,
    plain,
    read_part,
    when,
)
from boltwright.jobs.setup.material_fields import CONSTANT_FIELDS, MATERIAL_FIELDS, read_material

_MORE = when("more", "yes")
_WAISTED = when("shape", "waist", "mixed")
_SHAPES = (
    ("thread", "all thread"),
    ("shank", "plain shank"),
    ("waist", "waisted"),
    ("segments", "list of segments"),
    ("mixed", "a mix of these"),
)


def _joint_type(text: str) -> JointType:
    try:
        return JointType(re.sub(r"[\s_]", "-", fold(text)))
    except ValueError:
        raise InputError(f"{quoted(text)} is not a joint; use {', '.join(JointType)}.") from None


def _sections(text: str, fields: Fields) -> tuple[Section, ...]:
    pairs = [re.split(r"[x×@]", part.lower()) for part in re.split(r"[;+]", text) if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("Write segments as length x diameter, like 60mm x 20mm; 40mm x 16mm.")
    return tuple(Section(*(fields.parse(n.strip(), Measure.LENGTH) for n in p)) for p in pairs)


def _sections_text(plan: Plan, units: Units) -> str:
    sizes = ((part.length, part.diameter) for part in plan.bolt.sections)
    return "; ".join(" x ".join(units.editable(n, Measure.LENGTH) for n in pair) for pair in sizes)


def _plain_sections(plan: Plan, units: Units) -> str:
    length = partial(units.show, measure=Measure.LENGTH)
    parts = plan.bolt.plain_sections
    return "; ".join(f"{length(part.length)} × ⌀{length(part.diameter)}" for part in parts)


def _waist_text(size: str, plan: Plan, units: Units) -> str:
    waist = plan.bolt.waist
    return units.editable(getattr(waist, size), Measure.LENGTH) if waist else ""


_THREAD = PlanField(
    "thread",
    "Thread",
    "Metric like M20 or M18x1.5; inch like 3/4-10 or 1-1/8-8.",
    Part.BOLT,
    parse=plain(parse_thread),
    write=lambda plan, units: plan.bolt.thread.name,
    required=True,
    flag=Flag("Such as M20, M18x1.5, 3/4-10 or 1-1/8-8.", "SIZE"),
    columns=("thread",),
)
_WAIST = PlanField(
    "waist",
    "Waist length",
    "Length of the thinned part.",
    measure=Measure.LENGTH,
    write=partial(_waist_text, "length"),
    shown_if=_WAISTED,
    flag=Flag("Length of a reduced shank.", "L"),
)
_WAIST_DIAMETER = PlanField(
    "waist_diameter",
    "Waist diam.",
    "Leave empty for the usual 0.9 of the thread's minor diameter.",
    measure=Measure.LENGTH,
    write=partial(_waist_text, "diameter"),
    shown_if=_WAISTED,
    flag=Flag("Default: 0.9 of the minor diameter.", "L"),
)
USUAL_BOLT_FIELDS = (
    _THREAD,
    *MATERIAL_FIELDS,
    PlanField(
        "joint",
        "Joint",
        "← and → choose. The drawing shows what the clamp length is.",
        Part.BOLT,
        attribute="type",
        choices=[(kind.value, kind.label) for kind in JointType],
        parse=plain(_joint_type),
        required=True,
        flag=Flag("stud, through-bolt, tapped-bolt or tapped-stud.", "TYPE"),
        columns=("joint type", "type"),
        line=ReportLine(Heading.BOLTS),
    ),
    PlanField(
        "clamp",
        "Clamp length",
        "Between the faces of nuts or head, washers included.",
        Part.BOLT,
        measure=Measure.LENGTH,
        required=True,
        flag=Flag("Clamp length, such as 180mm or 7.5in.", "L"),
        columns=("clamp length", "clamp", "grip", "grip length"),
        line=ReportLine(Heading.SIZES),
    ),
    PlanField(
        "length",
        "Total length",
        "From one end of the bolt to the other, head included.",
        Part.BOLT,
        measure=Measure.LENGTH,
        required=True,
        flag=Flag("Total length from end to end, head included.", "L"),
        columns=("total length", "length", "bolt length"),
        line=ReportLine(Heading.SIZES),
    ),
    PlanField("shape", "In the clamp", "What the bolt is like inside the clamp.", choices=_SHAPES),
    PlanField(
        "shank",
        "Shank",
        "Length of plain shank in the clamp.",
        Part.BOLT,
        measure=Measure.LENGTH,
        shown_if=when("shape", "shank", "waist", "mixed"),
        flag=Flag("Plain shank inside the clamp.", "L"),
    ),
    _WAIST,
    _WAIST_DIAMETER,
    PlanField(
        "segments",
        "Segments",
        "Each plain part as length x diameter, from the head: 60 x 20; 40 x 16. "
        "The rest of the clamp is thread.",
        Part.BOLT,
        attribute="sections",
        parse=_sections,
        write=_sections_text,
        shown_if=when("shape", "segments", "mixed"),
        flag=Flag("Plain sections: '60mm x 20mm; 40mm x 16mm'.", "LIST"),
        line=ReportLine(Heading.SIZES, "Plain sections", _plain_sections),
    ),
)
MORE_BOLT_FIELDS = (
    PlanField(
        "more",
        "More",
        "Yes offers a bore, other bolt models, and your own constants. Enter on no saves.",
        choices=YES_OR_NO,
    ),
    PlanField(
        "bore",
        "Bore",
        "Diameter of a hole along the whole bolt, if any.",
        Part.BOLT,
        measure=Measure.LENGTH,
        shown_if=_MORE,
        flag=Flag("Diameter of a hole along the bolt.", "L"),
        line=ReportLine(Heading.SIZES),
    ),
    PlanField(
        "area_rule",
        "Area rule",
        "Series is exact. Averaged agrees with a gauge that averages the areas by length.",
        Part.BOLT,
        choices=[(AreaRule.SERIES.value, "series"), (AreaRule.AVERAGE.value, "averaged")],
        parse=plain(AreaRule),
        shown_if=_MORE,
        flag=Flag(
            "Springs in series (default), or areas averaged by length as gauges do.",
            choices=[rule.value for rule in AreaRule],
        ),
    ),
    PlanField(
        "model",
        "Bolt model",
        "How much of the head and nuts counts as stressed. The panel shows how they differ.",
        Part.BOLT,
        choices=[(model.value, model.label) for model in BoltModel],
        parse=plain(BoltModel),
        shown_if=_MORE,
        flag=Flag(
            "How much of the head and nuts counts as stressed. Default: guide.",
            choices=[model.value for model in BoltModel],
        ),
        line=ReportLine(Heading.BOLTS),
    ),
    PlanField(
        "nut_height",
        "Nut height",
        "One diameter if left empty.",
        Part.BOLT,
        measure=Measure.LENGTH,
        shown_if=lambda values: _MORE(values) and values["model"] == BoltModel.SHAPE_FACTOR,
        flag=Flag("For the shape-factor model. Default: D.", "L"),
    ),
    PlanField(
        "area",
        "Stress area",
        "In place of the thread's own.",
        Part.BOLT,
        attribute="given_area",
        measure=Measure.AREA,
        placeholder="",
        shown_if=_MORE,
        flag=Flag("In place of the thread's stress area.", "A"),
    ),
    PlanField(
        "effective_length",
        "Eff. length",
        "In place of the joint type's rule.",
        Part.BOLT,
        attribute="given_effective_length",
        measure=Measure.LENGTH,
        shown_if=_MORE,
        flag=Flag("In place of the joint type's rule.", "L"),
    ),
    *CONSTANT_FIELDS,
)
BOLT_FIELDS = (*USUAL_BOLT_FIELDS, *MORE_BOLT_FIELDS)


def read_bolt(fields: Fields, calibrations: tuple[Calibration, ...] = ()) -> Bolt | None:
    """Returns the bolt, or None if a field is missing or refused. `fields.errors` then says why."""
    thread = _THREAD.read(fields)
    material = read_material(fields, thread)
    known_errors = len(fields.errors)
    given = read_part(fields, BOLT_FIELDS, Part.BOLT)
    waist = _read_waist(fields, thread)
    if thread is not None and material is not None and len(fields.errors) == known_errors:
        with fields.blaming("clamp"):
            bolt = Bolt(material, waist=waist, calibrations=calibrations, **given)
            bolt.check()
            return bolt
    return None


def material_so_far(fields: Fields) -> Material | None:
    return read_material(fields, _THREAD.read(fields))


def revealing_choices(values: Values) -> dict[str, str]:
    """Returns the choices that put on show every field of the bolt that holds a value."""
    shape = next((key for key in ("segments", "waist", "shank") if values[key]), "thread")
    if values["segments"] and (values["shank"] or values["waist"]):
        shape = "mixed"
    folded = {**values, "more": "no"}
    unfolded = {**values, "more": "yes"}
    hidden = [
        one for one in MORE_BOLT_FIELDS if one.shown_if(unfolded) and not one.shown_if(folded)
    ]
    changed = any(values[one.key] != (one.choices[0][0] if one.choices else "") for one in hidden)
    return {"shape": shape, "more": "yes" if changed else "no"}


def _read_waist(fields: Fields, thread: Thread | None) -> Section | None:
    diameter = _WAIST_DIAMETER.read(fields)
    length = _WAIST.read(fields, required=diameter is not None)
    if length is None or thread is None or (length == 0 and diameter is None):
        return None
    return Section(length, thread.usual_waist_diameter if diameter is None else diameter)
