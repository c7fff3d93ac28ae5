"""Between a group's plan and the text of its form fields or command options."""

import re
from dataclasses import asdict, replace
from typing import Any

from boltwright.core.bolt.geometry import AreaRule, Bolt, JointType, Section
from boltwright.core.bolt.materials import Material, table_material
from boltwright.core.bolt.models import BoltModel
from boltwright.core.bolt.threads import Thread, parse_thread
from boltwright.core.calibration.saved import Calibration
from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan, Target, TargetKind
from boltwright.core.text import clean_name, fold, quoted
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_any, parse_count, parse_number
from boltwright.core.units.quantities import Quantity
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.methods.clamped_parts import method_values, read_coefficients, read_method
from boltwright.jobs.setup.bolt_up_fields import (
    bolt_up_values,
    read_bolt_up,
    read_details,
    read_layout,
)

CUSTOM = "custom"
# Constants that a field may override, besides the stress factor, which has no unit.
CONSTANTS = {
    "temperature_factor": Measure.TEMPERATURE_FACTOR,
    "velocity": Measure.VELOCITY,
    "modulus": Measure.MODULUS,
    "yield_strength": Measure.STRESS,
    "tensile_strength": Measure.STRESS,
}
_AREAS = {TargetKind.STRESS: " on stress area", TargetKind.ROOT_STRESS: " on root area"}
_NEEDED_FOR_CUSTOM = ("stress_factor", "temperature_factor", "velocity", "modulus")
_TARGET_KINDS = {
    Units.METRIC.unit(kind.measure).dimension: kind
    for kind in TargetKind
    if kind is not TargetKind.ROOT_STRESS
}


def read_material(fields: Fields, thread: Thread | None) -> Material | None:
    custom = fold(fields.text("material")) == CUSTOM
    given: dict[str, Any] = {"stress_factor": fields.read("stress_factor", parse_number, custom)}
    for key, measure in CONSTANTS.items():
        given[key] = fields.quantity(key, measure, custom and key in _NEEDED_FOR_CUSTOM)
    if fields.errors.keys() & given:
        return None
    with fields.blaming("material"):
        if custom:
            material = Material(fields.text("material_name") or CUSTOM, **given)
        else:
            listed = table_material(fields.text("material"), thread.diameter if thread else None)
            typed = {key: value for key, value in given.items() if value is not None}
            material = replace(listed, **typed)
        material.check()
        return material
    return None


def read_bolt(fields: Fields, calibrations: tuple[Calibration, ...] = ()) -> Bolt | None:
    """None if a field it depends on is missing or refused; `fields.errors` then says why."""
    thread = fields.read("thread", parse_thread, required=True)
    material = read_material(fields, thread)
    known_errors = len(fields.errors)
    joint_type = fields.read("joint", _joint_type, required=True)
    clamp = fields.quantity("clamp", Measure.LENGTH, required=True)
    length = fields.quantity("length", Measure.LENGTH, required=True)
    details: dict[str, Any] = {
        "shank": fields.quantity("shank", Measure.LENGTH) or 0.0,
        "waist": _waist(fields, thread),
        "sections": fields.read("segments", lambda text: _sections(fields, text)) or (),
        "bore": fields.quantity("bore", Measure.LENGTH) or 0.0,
        "given_area": fields.quantity("area", Measure.AREA),
        "given_effective_length": fields.quantity("effective_length", Measure.LENGTH),
        "calibrations": calibrations,
        "model": BoltModel(fields.text("model") or BoltModel.GUIDE),
        "nut_height": fields.quantity("nut_height", Measure.LENGTH),
        "area_rule": AreaRule(fields.text("area_rule") or AreaRule.SERIES),
    }
    if thread is None or material is None or joint_type is None or clamp is None or length is None:
        return None
    if len(fields.errors) == known_errors:
        with fields.blaming("clamp"):
            bolt = Bolt(material, thread, joint_type, clamp, length, **details)
            bolt.check()
            return bolt
    return None


def read_plan(fields: Fields, bolt: Bolt | None) -> Plan | None:
    """A plan is returned even while only its name or bolt count is missing, for the preview."""
    name = fields.read("name", lambda text: clean_name(text, "group"), required=True)
    bolts = fields.read("bolts", parse_count, required=True)
    aim = fields.read("target", lambda text: _aim(fields, text), required=True)
    tolerance = fields.read(
        "tolerance",
        lambda text: fields.parse(re.sub(r"^(±|\+/?-)", "", text), Measure.PERCENT),
        required=True,
    )
    coefficients = read_coefficients(fields, bolt)
    if aim is None or tolerance is None or coefficients is None:
        return None
    with fields.blaming("target"):
        target = Target(*aim, tolerance)
        target.check()
        if bolt is not None:
            shows = Quantity(fields.text("gauge_shows") or Quantity.ROUND_TRIP)
            method, layout, count = read_method(fields, bolt), read_layout(fields), bolts or 1
            plan = Plan(
                name or "",
                1 if bolts is None else bolts,
                bolt,
                target,
                shows,
                False,
                method,
                coefficients,
                layout,
                read_bolt_up(fields, count, layout, method),
                read_details(fields),
            )
            plan.check()
            return plan
    return None


def _joint_type(text: str) -> JointType:
    try:
        return JointType(re.sub(r"[\s_]", "-", fold(text)))
    except ValueError:
        raise InputError(f"{quoted(text)} is not a joint; use {', '.join(JointType)}.") from None


def _aim(fields: Fields, text: str) -> tuple[TargetKind, float]:
    text = re.sub(r"(?i)\s*(of\s+)?yield$", "", text)
    if area := re.search(r"(?i)[\s,]*(on\s+)?(the\s+)?(root|stress)(\s+area)?$", text):
        kind = TargetKind.ROOT_STRESS if fold(area[3]) == "root" else TargetKind.STRESS
        return kind, fields.parse(text[: area.start()], Measure.STRESS)
    value, written_in = parse_any(text, tuple(_TARGET_KINDS), fields.default_unit(Measure.LOAD))
    return _TARGET_KINDS[written_in.dimension], value


def _waist(fields: Fields, thread: Thread | None) -> Section | None:
    diameter = fields.quantity("waist_diameter", Measure.LENGTH)
    length = fields.quantity("waist", Measure.LENGTH, required=diameter is not None)
    if length is None or thread is None or (length == 0 and diameter is None):
        return None
    return Section(length, thread.usual_waist_diameter if diameter is None else diameter)


def _sections(fields: Fields, text: str) -> tuple[Section, ...]:
    pairs = [re.split(r"[x×@]", part.lower()) for part in re.split(r"[;+]", text) if part.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError("Write segments as length x diameter, like 60mm x 20mm; 40mm x 16mm.")
    return tuple(Section(*(fields.parse(n.strip(), Measure.LENGTH) for n in p)) for p in pairs)


def plan_values(plan: Plan, units: Units) -> dict[str, str]:
    """The field texts that read back as `plan`."""
    bolt, target = plan.bolt, plan.target

    def length(value: float | None) -> str:
        return units.editable(value, Measure.LENGTH) if value else ""

    return (
        _material_values(bolt, units)
        | bolt_up_values(plan)
        | method_values(plan.method, plan.coefficients, units)
        | {
            "model": bolt.model,
            "nut_height": length(bolt.nut_height),
            "name": plan.name,
            "bolts": str(plan.bolts),
            "thread": bolt.thread.name,
            "joint": bolt.type,
            "clamp": length(bolt.clamp),
            "length": length(bolt.length),
            "shank": length(bolt.shank),
            "waist": length(bolt.waist.length if bolt.waist else None),
            "waist_diameter": length(bolt.waist.diameter if bolt.waist else None),
            "segments": "; ".join(
                f"{length(s.length)} x {length(s.diameter)}" for s in bolt.sections
            ),
            "bore": length(bolt.bore),
            "area": units.editable(bolt.given_area, Measure.AREA) if bolt.given_area else "",
            "effective_length": length(bolt.given_effective_length),
            "area_rule": bolt.area_rule,
            "target": units.editable(target.value, target.kind.measure)
            + _AREAS.get(target.kind, ""),
            "tolerance": units.editable(target.tolerance, Measure.PERCENT),
            "gauge_shows": plan.gauge_shows,
        }
    )


def _material_values(bolt: Bolt, units: Units) -> dict[str, str]:
    """Constants that equal the table's stay blank, so that they follow a change of thread."""
    own = asdict(bolt.material)
    listed: dict[str, Any] = {}
    try:
        listed = asdict(table_material(bolt.material.name, bolt.thread.diameter))
    except InputError:
        values = {"material": CUSTOM, "material_name": bolt.material.name}
    else:
        values = {"material": listed["name"]}
    for key in ("stress_factor", *CONSTANTS):
        if own[key] is not None and own[key] != listed.get(key):
            measure = CONSTANTS.get(key)
            values[key] = units.editable(own[key], measure) if measure else f"{own[key]:.8g}"
    return values
