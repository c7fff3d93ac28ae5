"""A load with its uncertainty budget."""

import math
from dataclasses import dataclass
from enum import StrEnum

COVERAGE_FACTOR = 2


class Cause(StrEnum):
    CONSTANTS = "material constants"
    CALIBRATION = "calibration"
    GEOMETRY = "geometry"
    TEMPERATURE = "temperature"
    TIMING = "timing"
    PLACEMENT = "transducer placement"
    LOT = "lot's unloaded ratio"
    FRICTION = "changing friction"
    LINE = "fit of the line"
    SENSITIVITY = "sensitivity"
    SNUG = "snug point"
    INDICATOR = "indicator"
    METHOD = "the method's own limit"


@dataclass(frozen=True, slots=True)
class Contribution:
    """One standard uncertainty, as a load.

    `systematic` is the part that scales every load of a bolt alike, and so mostly cancels
    when two of its readings are compared.
    """

    cause: Cause
    standard: float
    systematic: bool = False

    @property
    def expanded(self) -> float:
        return COVERAGE_FACTOR * self.standard


@dataclass(frozen=True, slots=True)
class Estimate:
    load: float
    elongation: float
    stress: float
    budget: tuple[Contribution, ...]

    @property
    def uncertainty(self) -> float:
        """Expanded, k = 2."""
        return math.hypot(*(part.expanded for part in self.budget))

    @property
    def noise(self) -> float:
        """Standard: the part that differs from one reading of a bolt to the next."""
        return math.hypot(*(part.standard for part in self.budget if not part.systematic))

    @property
    def scale_uncertainty(self) -> float:
        """Standard, as a share: the part that scales every load alike."""
        scaled = math.hypot(*(part.standard for part in self.budget if part.systematic))
        return scaled / abs(self.load) if self.load else 0.0

    @property
    def largest_first(self) -> list[Contribution]:
        return sorted(self.budget, key=lambda part: -part.standard)


def change_between(earlier: Estimate, later: Estimate) -> tuple[float, float]:
    """The change in one bolt's load, and its expanded uncertainty."""
    change = later.load - earlier.load
    larger = max(earlier, later, key=lambda estimate: abs(estimate.load))
    share = change / larger.load if larger.load else 0.0
    random = [p.expanded for e in (earlier, later) for p in e.budget if not p.systematic]
    scaled = [part.expanded * share for part in larger.budget if part.systematic]
    return change, math.hypot(*random, *scaled)


def small_sample_factor(degrees_of_freedom: int) -> float:
    """Widens a standard deviation from few values, so that twice it still covers 95 %."""
    from scipy.special import stdtrit

    return max(float(stdtrit(degrees_of_freedom, 0.975)) / COVERAGE_FACTOR, 1.0)
