"""What nut angle and bolt-end travel share. Both measure the bolt and its clamped parts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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
    clamped: ClampedParts | None = None

    def is_workable(self) -> bool:
        return self.clamped is None or are_not_negative(self.clamped.compliance)


@dataclass(frozen=True, slots=True)
class Rate:
    """Load for each degree or metre, and where the figure comes from."""

    value: float
    origin: str
    calibration: Calibration | None = None


def best_rate(plan: Plan, subject: Subject, entered: float | None, per_metre: float) -> Rate | None:
    if calibration := plan.bolt.calibration(subject):
        return Rate(calibration.value, f"calibration {calibration.name}", calibration)
    if entered is not None:
        return Rate(entered, "entered")
    if (clamped := ClampedCoefficients.of(plan).clamped) is None:
        return None
    return Rate(per_metre / (1 / plan.bolt.load_factor + clamped.compliance), "calculated")


def calibrated_part(calibration: Calibration, load: float, uncalibrated: float) -> Contribution:
    share = calibration.uncertainty / calibration.value
    beyond = uncalibrated * calibration.beyond_span(load)
    return Contribution(Cause.CALIBRATION, math.hypot(share * load, calibration.misfit, beyond))


def loaded_pairs(points: Sequence[Point]) -> list[Pair]:
    """Returns the points under load, each as its bolt, its value and its known load."""
    pairs = [(p.specimen, p.seen.value, known_of(p)) for p in points if known_of(p) > 0]
    if not pairs:
        raise InputError("Add a point under load.")
    return pairs
