"""A straight line on a torque-angle curve, and the analysis that rests on it."""

from dataclasses import dataclass

from boltwright.core.line_fit import fit_line
from boltwright.core.methods.torque_angle.curve import TorqueCurve, too_little
from boltwright.core.observation import CurveFacts

# The angles at which the straight part begins and ends.
Ends = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Line:
    """A line is fitted to a curve from angle `first` to `last`. Its slope is in N·m a degree."""

    slope: float
    # The torque at angle zero.
    level: float
    # The slope's standard uncertainty, as a share of it.
    uncertainty: float
    first: float
    last: float
    # The standard deviation of the torques about it.
    scatter: float

    def at(self, angle: float) -> float:
        return self.level + self.slope * angle

    def angle_at(self, torque: float) -> float:
        return (torque - self.level) / self.slope

    def facts(self, peak: float, prevailing: float, lever: float, by_hand: bool) -> CurveFacts:
        """Returns what it says of a curve. An error of slope acts over `lever` degrees."""
        origin, ends = self.angle_at(prevailing), (self.first, self.last)
        uncertainty = self.uncertainty * lever
        return CurveFacts(peak, prevailing, origin, self.slope, ends, uncertainty, by_hand)


@dataclass(frozen=True, slots=True)
class Analysis:
    curve: TorqueCurve
    clamp_angle: float
    facts: CurveFacts


def fit(curve: TorqueCurve, first: float, last: float) -> Line:
    """Returns the line through the curve between two angles."""
    part = curve.between(first, last)
    if len(part) < 3 or part.angles[-1] == part.angles[0]:
        raise too_little("there are too few points on it")
    found = fit_line(part.angles, part.torques)
    if found.slope <= 0:
        raise too_little("the torque does not rise")
    share = found.slope_error() / found.slope
    first, last = float(part.angles[0]), float(part.angles[-1])
    return Line(found.slope, found.intercept, share, first, last, found.scatter)
