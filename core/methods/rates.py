"""What nut angle and bolt-end travel share. Both measure the bolt and its clamped parts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.plates import ClampedParts
from boltwright.core.bounds import are_not_negative
from boltwright.core.calibration.fitting import Pair, Point, known_of
from boltwright.core.calibration.saved import Calibration, Subject
from boltwright.core.errors import InputError
from boltwright.core.methods.coefficients import Coefficients
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Cause, Contribution


@dataclass(frozen=True)
class ClampedCoefficients(Coefficients):
    """Holds the clamped parts, from which a rate can be calculated."""

    clamped: ClampedParts | None = None

    def is_workable(self) -> bool:
        return self.clamped is None or are_not_negative(self.clamped.compliance)


class Rate(NamedTuple):
    """A rate is the load in N for each degree or metre, with where the figure comes from."""

    value: float
    origin: str
    calibration: Calibration | None = None


def best_rate(plan: Plan, subject: Subject, entered: float | None, per_unit: float) -> Rate | None:
    """Returns the calibrated rate, or else the entered one, or else a calculated one, or None.

    calculated rate = `per_unit` / (δb + δc). `per_unit` is how far one unit of the reading closes
    the joint, in metres. δb and δc are the compliances of the bolt and of the clamped parts, in
    m/N. It holds above snug and below yield. Source: the study of an LVDT-based preload monitoring
    system (L-PMS) on truck wheel bolts, whose 1.246 and 0.197 µm/kN give 0.693 kN/µm.

    >>> from types import SimpleNamespace as Stub
    >>> bolt = Stub(load_factor=1 / 1.246e-9, calibration=lambda subject: None)
    >>> plan = Stub(bolt=bolt, coefficients={"clamped": dict(compliance=0.197e-9, source="typed")})
    >>> round(best_rate(plan, Subject.TRAVEL, None, per_unit=1.0).value / 1e9, 3)
    0.693
    """
    if calibration := plan.bolt.calibration(subject):
        return Rate(calibration.value, f"calibration {calibration.name}", calibration)
    if entered is not None:
        return Rate(entered, "entered")
    if (clamped := ClampedCoefficients.of(plan).clamped) is None:
        return None
    return Rate(per_unit / (1 / plan.bolt.load_factor + clamped.compliance), "calculated")


def calibrated_part(calibration: Calibration, load: float, uncalibrated: float) -> Contribution:
    """Returns the standard uncertainty in N that a calibrated rate gives to a load F.

    u = √((F·s)² + misfit² + (`uncalibrated`·b)²). s is the calibration's relative uncertainty, and
    b is how far F lies beyond its span. So outside the span, the share that holds with no
    calibration comes back. The rule is this project's assumption.

    >>> from boltwright.core.calibration.saved import Procedure
    >>> found = Calibration(Procedure.TRAVEL, None, 1e9, 0.03e9, bolts=3, points=9, misfit=4e3)
    >>> round(calibrated_part(found, 100e3, uncalibrated=0.1).standard)
    5000
    """
    share = calibration.uncertainty / calibration.value
    beyond = uncalibrated * calibration.beyond_span(load)
    return Contribution(Cause.CALIBRATION, math.hypot(share * load, calibration.misfit, beyond))


def rate_for_joint(found: Calibration, bolt: Bolt, added: float, per_unit: float) -> Calibration:
    """Returns a calibrated rate without the stretch of the `added` metres that the rig had more.

    `per_unit` / rate is the compliance of bolt and parts together, and that stretch is taken off.
    """
    extra = (bolt.shape / bolt.longer_shape(added) - 1) / bolt.load_factor
    left = 1 - extra * found.value / per_unit
    if left < 0.5:
        raise InputError("That length would be most of the joint's stretch. Check it.", "added")
    return found.scaled(1 / left)


def loaded_pairs(points: Sequence[Point]) -> list[Pair]:
    """Returns the points under load, each as its bolt, its value and its known load."""
    pairs = [(p.specimen, p.seen.value, known_of(p)) for p in points if known_of(p) > 0]
    if not pairs:
        raise InputError("Add a point under load.")
    return pairs
