"""The fields that describe the clamped parts, which torque-angle and displacement share."""

import re
from functools import partial
from typing import Any

from boltwright.core.bolt import plates
from boltwright.core.bolt.geometry import Bolt, JointType
from boltwright.core.bolt.plates import ClampedParts, ComplianceSource, Plate, Stack
from boltwright.core.errors import InputError
from boltwright.core.methods.rates import ClampedCoefficients
from boltwright.core.plans.plan import Plan
from boltwright.core.units.definitions import Dimension, unit
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_quantity
from boltwright.jobs.forms.field_helpers import shown_only_if
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import Flag, PlanField, ReportLine, Topic, when
from boltwright.jobs.methods.guide import Figures

# Usual proportions, in thread diameters, for what is left empty.
_USUAL = {"hole": 1.1, "bearing": 1.5, "outside": 5.0}
_STACKED = when("clamped", ComplianceSource.CONE, ComplianceSource.FINITE_ELEMENTS)


def _text(key: str, plan: Plan, units: Units) -> str:
    if (clamped := ClampedCoefficients.of(plan).clamped) is None:
        return ""
    texts = {"clamped": clamped.source.value}
    if (stack := clamped.stack) is None:
        texts["compliance"] = units.editable(clamped.compliance, Measure.COMPLIANCE)
    else:
        texts |= {size: units.editable(getattr(stack, size), Measure.LENGTH) for size in _USUAL}
        texts["plates"] = "; ".join(
            f"{units.editable(plate.thickness, Measure.LENGTH)} x "
            f"{units.editable(plate.modulus, Measure.MODULUS)}"
            for plate in stack.plates
        )
    return texts.get(key, "")


def _report_line(plan: Plan, units: Units) -> str:
    if (clamped := ClampedCoefficients.of(plan).clamped) is None:
        return ""
    return f"{units.show(clamped.compliance, Measure.COMPLIANCE)} ({clamped.source})"


def _field(key: str, label: str, hint: str, **more: Any) -> PlanField:
    return PlanField(key, label, hint, write=partial(_text, key), **more)


_diameter = partial(_field, measure=Measure.LENGTH)
_SOURCES = [(source.value, source.replace("-", " ")) for source in ComplianceSource]
_STACK_FIELDS = (
    _diameter("hole", "Hole", "Its diameter; 1.1 D if left empty."),
    _diameter("bearing", "Nut face", "The bearing face's diameter; 1.5 D if left empty."),
    _diameter("outside", "Plate width", "As a ring around one bolt; 5 D if left empty."),
    _field("plates", "Plates", "Thickness x modulus, like 60 x 205; 120 x 70. All steel if empty."),
)
CLAMPED_FIELDS = (
    _field(
        "clamped",
        "Clamped parts",
        "For a joint that is not calibrated: where their compliance comes from.",
        choices=[("", "not described"), *_SOURCES],
        line=ReportLine(Topic.METHOD, text=_report_line),
    ),
    _field(
        "compliance",
        "Compliance",
        "Of the clamped parts.",
        measure=Measure.COMPLIANCE,
        shown_if=when("clamped", ComplianceSource.TYPED),
        flag=Flag("Of the clamped parts, like 0.2um/kN.", "C"),
    ),
    *shown_only_if(_STACKED, _STACK_FIELDS),
)


def clamped_figures(plan: Plan, units: Units) -> Figures:
    if (clamped := ClampedCoefficients.of(plan).clamped) is not None:
        compliance = units.show(clamped.compliance, Measure.COMPLIANCE)
        if clamped.source is ComplianceSource.FINITE_ELEMENTS and clamped.stack:
            by_cone = units.number(plates.cone_compliance(clamped.stack), Measure.COMPLIANCE)
            compliance += f" (cone {by_cone})"
        yield "Plates", compliance


def read_clamped_parts(fields: Fields, bolt: Bolt) -> ClampedParts | None:
    if (clamped := _clamped(fields, bolt)) is not None:
        clamped.check()
    return clamped


def _clamped(fields: Fields, bolt: Bolt) -> ClampedParts | None:
    typed = ComplianceSource.TYPED if fields.text("compliance") else ""
    if not (chosen := fields.text("clamped") or typed):
        return None
    source = ComplianceSource(chosen)
    if source is ComplianceSource.TYPED:
        compliance = fields.quantity("compliance", Measure.COMPLIANCE, required=True)
        return None if compliance is None else ClampedParts(compliance, source)
    typed_sizes = {key: fields.quantity(key, Measure.LENGTH) for key in _USUAL}
    typed_plates = fields.read("plates", lambda text: _plates(fields, text))
    if fields.errors.keys() & {*_USUAL, "plates"}:
        return None
    usual = {key: share * bolt.thread.diameter for key, share in _USUAL.items()}
    sizes = {key: usual[key] if size is None else size for key, size in typed_sizes.items()}
    tapped = bolt.type in (JointType.TAPPED_BOLT, JointType.TAPPED_STUD)
    stack = Stack(typed_plates or (Plate(bolt.clamp, 205e9),), tapped=tapped, **sizes)
    stack.check()
    if stack.hole < bolt.thread.diameter:
        raise InputError("The hole cannot be narrower than the bolt.", "hole")
    if abs(stack.thickness / bolt.clamp - 1) > 0.02:
        raise InputError("The plates must add up to the clamp length.", "plates")
    if source is ComplianceSource.CONE:
        return ClampedParts(plates.cone_compliance(stack), source, stack)
    from boltwright.core.bolt.plate_model import element_compliance

    return ClampedParts(element_compliance(stack), source, stack)


def _plates(fields: Fields, text: str) -> tuple[Plate, ...]:
    parts = [re.split(r"[x×@]", part.lower()) for part in text.split(";") if part.strip()]
    if any(len(part) != 2 for part in parts) or len(parts) > 12:
        raise InputError("Write up to 12 plates as thickness x modulus, like 60mm x 205GPa; ...")
    modulus = fields.default_unit(Measure.MODULUS) or unit("GPa")
    return tuple(
        Plate(fields.parse(a.strip(), Measure.LENGTH), parse_quantity(b, Dimension.STRESS, modulus))
        for a, b in parts
    )
