"""The clamped parts, and their compliance by a pressure cone."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from boltwright.core.bolt.threads import circle_area
from boltwright.core.errors import InputError

_CONE_SLOPE = math.tan(math.radians(30))
_CONE_STEPS = 2000


class ComplianceSource(StrEnum):
    TYPED = "typed"
    CONE = "cone"
    FINITE_ELEMENTS = "finite-elements"


@dataclass(frozen=True, slots=True)
class Plate:
    thickness: float
    modulus: float


@dataclass(frozen=True, slots=True)
class Stack:
    """A stack is the plates from the nut or head downwards, taken as rings around one bolt.

    `hole`, `bearing` and `outside` are diameters in metres. A `tapped` stack is clamped against a
    tapped part, and so has one bearing face instead of two.
    """

    plates: tuple[Plate, ...]
    hole: float
    bearing: float
    outside: float
    tapped: bool = False

    def check(self) -> None:
        if self.hole <= 0 or self.bearing < 1.02 * self.hole:
            raise InputError("The nut or washer must be wider than the hole.", "bearing")
        if not self.bearing <= self.outside <= 20:
            raise InputError("The plates must be at least as wide as the nut or washer.", "outside")
        if not all(p.thickness >= 1e-5 and 1e8 <= p.modulus <= 7e11 for p in self.plates):
            raise InputError(
                "Each plate needs a thickness, and a modulus of 0.1 to 700 GPa.", "plates"
            )

    @property
    def thickness(self) -> float:
        return sum(plate.thickness for plate in self.plates)


@dataclass(frozen=True, slots=True)
class ClampedParts:
    """Holds the clamped parts' compliance in m/N, and where that figure came from."""

    compliance: float
    source: ComplianceSource
    stack: Stack | None = None

    def check(self) -> None:
        if not 0 <= self.compliance <= 1e-6:
            raise InputError("The compliance must be from 0 to 1000 µm/kN.", "compliance")


@lru_cache(maxsize=16)
def cone_compliance(stack: Stack) -> float:
    """Returns the plates' compliance in m/N, by a pressure cone.

    δ = ∫ dz / (E·π/4·(D² − hole²)) over the thickness. At a distance z from the nearer bearing
    face, D = bearing + 2·z·tan 30°, but no more than the plates' outside. It holds for elastic
    plates that stay in contact, and not for a soft gasket. The 30° is this project's assumption.
    The example's value is from the integral's closed form, in µm/kN.

    >>> stack = Stack((Plate(0.060, 205e9),), hole=0.022, bearing=0.030, outside=0.200)
    >>> round(cone_compliance(stack) * 1e9, 3)
    0.284
    """
    total, depth, compliance = stack.thickness, 0.0, 0.0
    for plate in stack.plates:
        step = plate.thickness / _CONE_STEPS
        for number in range(_CONE_STEPS):
            at = depth + (number + 0.5) * step
            from_face = at if stack.tapped else min(at, total - at)
            across = min(stack.bearing + 2 * from_face * _CONE_SLOPE, stack.outside)
            compliance += step / (plate.modulus * (circle_area(across) - circle_area(stack.hole)))
        depth += plate.thickness
    return compliance
