"""Between a method's coefficients and the text of their fields."""

import re
from typing import Any

from boltwright.core.bolt.geometry import Bolt, JointType
from boltwright.core.bolt.plates import (
    ClampedParts,
    ComplianceSource,
    Plate,
    Stack,
    cone_compliance,
)
from boltwright.core.errors import InputError
from boltwright.core.plans.coefficients import Coefficients, Method, recommend
from boltwright.core.units.definitions import Dimension, unit
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_number, parse_quantity
from boltwright.jobs.forms.fields import Fields

RECOMMEND = "recommend"
_PLAIN = ("unloaded_ratio", "ratio_spread", "shape_factor")
_PER_MEGAPASCAL = ("beta_long", "beta_shear")
_MEASURED = {
    "shear_temperature_factor": Measure.TEMPERATURE_FACTOR,
    "coefficient": Measure.PER_DEGREE,
    "snug_force": Measure.LOAD,
    "sensitivity": Measure.SENSITIVITY,
    "snug_torque": Measure.TORQUE,
}
# Usual proportions, in thread diameters, for what is left empty.
_USUAL = {"hole": 1.1, "bearing": 1.5, "outside": 5.0}


def recommendation(fields: Fields, bolt: Bolt) -> tuple[Method, str]:
    answers = fields.text("tight") == "yes", fields.text("flat") != "no"
    return recommend(*answers, bolt.effective_length / bolt.thread.diameter)


def read_method(fields: Fields, bolt: Bolt) -> Method:
    chosen = fields.text("method") or Method.ULTRASONIC
    return recommendation(fields, bolt)[0] if chosen == RECOMMEND else Method(chosen)


def parse_beta(text: str) -> float:
    """Written for each MPa."""
    return parse_number(re.sub(r"(?i)\s*/\s*mpa$", "", text)) / 1e6


def read_coefficients(fields: Fields, bolt: Bolt | None) -> Coefficients | None:
    known_errors = len(fields.errors)
    given: dict[str, Any] = {key: fields.read(key, parse_number) for key in _PLAIN}
    given |= {key: fields.read(key, parse_beta) for key in _PER_MEGAPASCAL}
    given |= {key: fields.quantity(key, measure) for key, measure in _MEASURED.items()}
    if bolt is not None:
        with fields.blaming("clamped"):
            if (clamped := _clamped(fields, bolt)) is not None:
                clamped.check()
            given["clamped"] = clamped
    if len(fields.errors) == known_errors:
        with fields.blaming("method"):
            coefficients = Coefficients(**given)
            coefficients.check()
            return coefficients
    return None


def _clamped(fields: Fields, bolt: Bolt) -> ClampedParts | None:
    typed = ComplianceSource.TYPED if fields.text("compliance") else ""
    if not (chosen := fields.text("clamped") or typed):
        return None
    source = ComplianceSource(chosen)
    if source is ComplianceSource.TYPED:
        compliance = fields.quantity("compliance", Measure.COMPLIANCE, required=True)
        return None if compliance is None else ClampedParts(compliance, source)
    sizes = {key: fields.quantity(key, Measure.LENGTH) for key in _USUAL}
    plates = fields.read("plates", lambda text: _plates(fields, text))
    if fields.errors.keys() & {*_USUAL, "plates"}:
        return None
    stack = Stack(
        plates or (Plate(bolt.clamp, 205e9),),
        tapped=bolt.type in (JointType.TAPPED_BOLT, JointType.TAPPED_STUD),
        **{
            key: _USUAL[key] * bolt.thread.diameter if size is None else size
            for key, size in sizes.items()
        },
    )
    stack.check()
    if stack.hole < bolt.thread.diameter:
        raise InputError("The hole cannot be narrower than the bolt.", "hole")
    if abs(stack.thickness / bolt.clamp - 1) > 0.02:
        raise InputError("The plates must add up to the clamp length.", "plates")
    if source is ComplianceSource.CONE:
        return ClampedParts(cone_compliance(stack), source, stack)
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


def method_values(method: Method, given: Coefficients, units: Units) -> dict[str, str]:
    values = {"method": method.value}
    for key in (*_PLAIN, *_PER_MEGAPASCAL, *_MEASURED):
        if (value := getattr(given, key)) is not None:
            scale = 1e6 if key in _PER_MEGAPASCAL else 1
            values[key] = (
                units.editable(value, _MEASURED[key])
                if key in _MEASURED
                else f"{value * scale:.8g}"
            )
    if (clamped := given.clamped) is not None:
        values["clamped"] = clamped.source
        if (stack := clamped.stack) is None:
            values["compliance"] = units.editable(clamped.compliance, Measure.COMPLIANCE)
        else:
            values |= {key: units.editable(getattr(stack, key), Measure.LENGTH) for key in _USUAL}
            values["plates"] = "; ".join(
                f"{units.editable(p.thickness, Measure.LENGTH)} x "
                f"{units.editable(p.modulus, Measure.MODULUS)}"
                for p in stack.plates
            )
    return values
