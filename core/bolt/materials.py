"""Bolt materials: acoustic constants, and minimum strengths by diameter.

Constants are those of Resonic Instruments' "Ultrasonic Measurement of Fasteners", appendix A.
Strengths are the commonly published room-temperature minima; docs/methods.md gives their limits.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units.definitions import INCH, PSI

_LIMITS = {
    "stress_factor": (0.05, 1.0, "steel has about 0.28"),
    "temperature_factor": (1e-5, 5e-4, "steel has about 103 ppm/°C"),
    "velocity": (2000, 8000, "steel has about 5890 m/s"),
    "modulus": (3e10, 5e11, "steel has about 205 GPa"),
    "yield_strength": (3e7, 3e9, "class 8.8 has 640 MPa"),
    "tensile_strength": (3e7, 3e9, "class 8.8 has 800 MPa"),
}


def check_constants(constants: Mapping[str, float | None]) -> None:
    """Raises InputError for a new constant that no bolt metal has. Keys are `Material` fields."""
    for field, (low, high, usual) in _LIMITS.items():
        value = constants.get(field)
        if value is not None and not low <= value <= high:
            raise InputError(f"No bolt metal has that {field.replace('_', ' ')}; {usual}.", field)


@dataclass(frozen=True, slots=True)
class Material:
    """Holds a metal's constants for one bolt size, in SI. An unknown strength is None."""

    name: str
    stress_factor: float
    temperature_factor: float
    velocity: float
    modulus: float
    yield_strength: float | None = None
    tensile_strength: float | None = None

    def check(self) -> None:
        check_constants({name: getattr(self, name) for name in _LIMITS})
        strength, tensile = self.yield_strength, self.tensile_strength
        if strength is not None and tensile is not None and strength > tensile:
            raise InputError("Yield strength cannot be above tensile strength.", "yield_strength")


# Rows of (largest diameter, yield, tensile), smallest diameter first.
_Strengths = tuple[tuple[float, float, float], ...]


def _iso(*rows: tuple[float, float, float]) -> _Strengths:
    return tuple((mm * 1e-3, low * 1e6, high * 1e6) for mm, low, high in rows)


def _inch(*rows: tuple[float, float, float]) -> _Strengths:
    return tuple((size * INCH, low * 1e3 * PSI, high * 1e3 * PSI) for size, low, high in rows)


# name: stress factor, ppm/°C, m/s, GPa, strengths
_TABLE: dict[str, tuple[float, float, float, float, _Strengths]] = {
    "8.8": (0.276, 104, 5890, 205, _iso((16, 640, 800), (39, 660, 830))),
    "9.8": (0.276, 104, 5890, 205, _iso((16, 720, 900))),
    "10.9": (0.274, 103, 5890, 205, _iso((39, 940, 1040))),
    "12.9": (0.274, 103, 5890, 205, _iso((39, 1100, 1220))),
    "A193 B7": (0.280, 103, 5890, 207, _inch((2.5, 105, 125), (4, 95, 115), (7, 75, 100))),
    "A193 B16": (0.280, 103, 5890, 207, _inch((2.5, 105, 125), (4, 95, 110), (8, 85, 100))),
    # Above 1 in, editions differ; the older and lower figures are the safe ones.
    "A325": (0.274, 101, 5890, 205, _inch((1, 92, 120), (1.5, 81, 105))),
    "A490": (0.299, 108, 5890, 205, _inch((1.5, 130, 150))),
    "A540": (0.299, 108, 5890, 207, ()),
    "SAE 2": (0.275, 103, 5890, 205, _inch((0.75, 57, 74), (1.5, 36, 60))),
    "SAE 5": (0.275, 103, 5890, 205, _inch((1, 92, 120), (1.5, 81, 105))),
    "SAE 6": (0.277, 108, 5890, 205, ()),
    "SAE 8": (0.274, 103, 5890, 205, _inch((1.5, 130, 150))),
    "SAE 9": (0.275, 104, 5890, 205, ()),
    "4140 steel": (0.274, 101, 5890, 205, ()),
    "4340 steel": (0.285, 99, 5890, 207, ()),
    "Stainless steel": (0.250, 144, 5840, 200, ()),
    "Inconel": (0.296, 111, 5710, 214, ()),
    "Titanium": (0.490, 115, 6220, 114, ()),
}
MATERIAL_NAMES = tuple(_TABLE)

_FILLER = re.compile(
    r"iso(\s*898(-1)?)?|astm|asme|s?a[\s-]*193m?|sae|j429|aisi|class|grade|gr\.?|steel|[\s_-]"
    r"|[/+]\s*(s?a[\s-]*194)?\s*(gr(ade|\.)?)?\s*2hm?$"
)
# SAE's grades are never called classes, and A193 has no grade that is a bare number.
_NOT_SAE = re.compile(r"class|iso|a[\s-]*193")


def _key(name: str) -> str:
    return _FILLER.sub("", name.casefold().replace(",", "."))


_NAME_BY_KEY = {_key(name): name for name in _TABLE} | {"sts": "Stainless steel"}


def table_material(name: str, diameter: float | None = None) -> Material:
    """Returns a material of the table. It has strengths only if the table covers `diameter`."""
    listed = _NAME_BY_KEY.get(_key(name))
    if listed is None:
        known = ", ".join(MATERIAL_NAMES)
        raise InputError(f"Unknown material {quoted(name)}. The table has: {known}.", "material")
    if (
        listed.startswith("SAE")
        and _NOT_SAE.search(name.casefold())
        and "sae" not in name.casefold()
    ):
        grade = listed.split()[1]
        raise InputError(
            f"{quoted(name)} could be {listed}, class {grade}.8 or A193 B{grade}. Write which.",
            "material",
        )
    stress_factor, ppm, velocity, gpa, strengths = _TABLE[listed]
    material = Material(listed, stress_factor, ppm * 1e-6, velocity, gpa * 1e9)
    for largest, yield_strength, tensile in strengths:
        if diameter is not None and diameter <= largest * (1 + 1e-9):
            return replace(material, yield_strength=yield_strength, tensile_strength=tensile)
    return material
