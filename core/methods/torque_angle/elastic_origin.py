"""The clamp angle of a torque-angle curve, by projecting its straight part back to its origin."""

import math
from dataclasses import dataclass, replace

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.line_fit import fit_line
from boltwright.core.methods.torque_angle.curve import (
    FEWEST_POINTS,
    TorqueCurve,
    rising_line,
    too_little,
)
from boltwright.core.observation import CurveFacts

_BINS = 160
# What a real curve may stray from a line, and how much of the rise must be that straight.
_STRAIGHT = 0.003
_LEAST_STRAIGHT_SHARE = 0.2
# The slope has to stop growing: in the foot of a curve the parts are still bedding down.
_STILL_BEDDING = 1.12
_YIELD_SLOPE = 1 / 3
_LONGEST_WIND_UP = 5.0
_LEAST_AUDIT_TURN = 2.0
_WORST_AUDIT_SLOPE = 0.08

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


def analyse(
    recorded: TorqueCurve, audit: bool = False, points: Ends | None = None, prevailing: float = 0.0
) -> Analysis:
    """Returns a curve's clamp angle in degrees, with what else the curve shows.

    A line, torque = level + slope·angle, is fitted to the straight part. The elastic origin is
    where that line has the prevailing torque, and clamp angle = final angle − origin. It stands for
    a load only below yield, and while the friction stays the same. Source: PCB, "Advanced Bolt
    Torque Audit Yields Bolt Tension Data". The limits for refusing a curve are this project's
    assumptions.

    `points` are two angles that the operator has chosen as the ends of the straight part. An audit
    gives the clamp angle the bolt had before it was turned. It cannot see a prevailing torque, so
    that is passed in from the bolt's installation.

    >>> angles = np.arange(0.0, 160.5, 0.5)
    >>> torques = 10 + 5 * np.maximum(angles - 100, 0)
    >>> round(analyse(TorqueCurve(angles, torques)).clamp_angle, 1)
    60.0
    """
    curve = rising_line(recorded)
    peak = float(np.abs(recorded.torques).max())
    if audit or _starts_tight(curve):
        return _restarted(curve, peak, points, prevailing, audit)
    return _tightened(curve, peak, points)


def _fit(curve: TorqueCurve, first: float, last: float) -> Line:
    part = curve.between(first, last)
    if len(part) < 3 or part.angles[-1] == part.angles[0]:
        raise too_little("there are too few points on it")
    fit = fit_line(part.angles, part.torques)
    if fit.slope <= 0:
        raise too_little("the torque does not rise")
    share = fit.slope_error() / fit.slope
    return Line(fit.slope, fit.intercept, share, float(part.angles[0]), float(part.angles[-1]))


def _tightened(curve: TorqueCurve, peak: float, points: Ends | None) -> Analysis:
    """Analyses a curve that starts with the nut loose."""
    rise = _rise(curve)
    smooth = rise.binned(_BINS)
    line = _fit(curve, *(points or _straightest(rise, smooth)))
    top = float(smooth.torques.max())
    prevailing = _prevailing(curve, line, top)
    height = top - prevailing
    if points is None:
        if height < 10 * curve.noise or line.uncertainty > 0.1:
            raise too_little("its rise is lost in the noise")
        line = _steepening_top(rise, prevailing, height) or line
        if line.at(line.last) - line.at(line.first) < 0.8 * _LEAST_STRAIGHT_SHARE * height:
            raise too_little("it bends all the way. Move the two points by hand if you can see one")
    origin, end = line.angle_at(prevailing), float(curve.angles[-1])
    if end <= origin:
        raise too_little("the line through the two points starts after the curve ends")
    middle = (line.first + line.last) / 2
    facts = line.facts(peak, prevailing, middle - origin, by_hand=points is not None)
    facts = replace(facts, yield_torque=_yield_torque(smooth, line, height))
    return Analysis(curve, end - origin, facts)


def _rise(curve: TorqueCurve) -> TorqueCurve:
    """Returns the curve less most of its run-down, which can be many times longer than the rise."""
    low, high = np.percentile(curve.torques, 5), curve.torques.max()
    upper = int(np.argmax(curve.torques >= low + 0.8 * (high - low)))
    below = np.flatnonzero(curve.torques[:upper] <= low + 0.5 * (high - low))
    if not len(below):
        raise too_little("the torque does not rise")
    middle = curve.angles[below[-1]]
    return curve.between(middle - 5 * (curve.angles[upper] - middle), curve.angles[-1])


def _straightest(rise: TorqueCurve, smooth: TorqueCurve) -> Ends:
    """Returns the ends of the stretch that gains most torque while straight within the noise."""
    x, y = smooth.angles - smooth.angles.mean(), smooth.torques
    if len(x) < FEWEST_POINTS:
        raise too_little("there are too few points on it")
    # Running sums fit a line to every stretch at once.
    terms = np.ones(len(x)), x, y, x * x, x * y, y * y
    sums = [np.concatenate([[0], np.cumsum(term)]) for term in terms]
    n, sx, sy, sxx, sxy, syy = (total[np.newaxis, 1:] - total[:-1, np.newaxis] for total in sums)
    with np.errstate(all="ignore"):
        spread = sxx - sx * sx / n
        covariance = sxy - sx * sy / n
        stray = (syy - sy * sy / n - covariance**2 / spread) / (n - 2)
        gain = covariance / spread * (x[np.newaxis, :] - x[:, np.newaxis])
    noise = rise.noise**2 * len(smooth) / len(rise)
    allowed = 1.3 * max(noise, smooth.noise**2) + (_STRAIGHT * np.ptp(y)) ** 2
    gain = np.where((n >= FEWEST_POINTS - 2) & (stray <= allowed), gain, 0)
    first, last = np.unravel_index(np.argmax(gain), gain.shape)
    if gain[first, last] <= 0:
        raise too_little("no stretch of it is straight")
    # Its ends reach a little way into the bends on either side.
    low, high = float(smooth.angles[first]), float(smooth.angles[last])
    margin = 0.1 * (high - low) if last - first > 12 else 0.0
    return low + 1.5 * margin, high - margin


def _prevailing(curve: TorqueCurve, line: Line, top: float) -> float:
    """Returns the run-down's torque shortly before the rise, or zero if none was recorded."""
    level = 0.0
    for _ in range(3):
        origin = line.angle_at(level)
        length = (top - level) / line.slope
        before = curve.between(origin - 1.2 * length, origin - 0.1 * length)
        if len(before) < 3:
            break
        # A low quantile, since the foot of the rise reaches back into this stretch.
        level = max(float(np.percentile(before.binned(12).torques, 30)), 0.0)
        if level >= line.at(line.last):
            raise too_little("it does not rise above its run-down")
    return level


def _steepening_top(rise: TorqueCurve, prevailing: float, height: float) -> Line | None:
    """Returns a line through the top of a rise whose upper half is still steepening, or else None.

    Anything straighter below such a top is only the foot. The steepening is added to the line's
    uncertainty. A curve that clearly steepens to its very end is refused.
    """

    def halves(share: float) -> tuple[Line, Line]:
        start = float(rise.angles[np.argmax(rise.torques >= prevailing + share * height)])
        end = float(rise.angles[-1])
        return _fit(rise, start, (start + end) / 2), _fit(rise, (start + end) / 2, end)

    try:
        lower, upper = halves(0.5)
    except UnusableReadingError:
        return None
    excess = upper.slope / lower.slope - _STILL_BEDDING
    if excess <= 0:
        return None
    first = lower.first
    if excess > 3 * math.hypot(lower.uncertainty, upper.uncertainty):
        below, above = halves(0.75)
        if above.slope > below.slope:
            raise too_little("the parts were still bedding down when it ended. Tighten further")
        first = below.first
    line = _fit(rise, first, upper.last)
    steepening = (upper.slope - lower.slope) / line.slope
    return replace(line, uncertainty=math.hypot(line.uncertainty, steepening))


def _yield_torque(smooth: TorqueCurve, line: Line, height: float) -> float | None:
    """Returns the torque where the slope falls for good below a third of the line's, if it does."""
    # Above a line of that slope, the curve stands highest exactly there.
    lead = smooth.torques - _YIELD_SLOPE * line.slope * smooth.angles
    knee = int(np.argmax(np.where(smooth.angles >= line.first, lead, -np.inf)))
    beyond = smooth.angles[-1] - smooth.angles[knee]
    lasting = len(smooth) - knee > 4 and beyond > 0.06 * height / line.slope
    if not lasting or lead[knee] - lead[-3:].mean() < 3 * smooth.noise:
        return None
    return float(smooth.torques[knee])


def _knee(curve: TorqueCurve) -> int:
    """Returns the index at which the curve stands highest above its own chord."""
    x, y = curve.angles, curve.torques
    return int(np.argmax(y - (y[-1] - y[0]) / (x[-1] - x[0]) * x))


def _loaded(curve: TorqueCurve) -> TorqueCurve:
    """Returns the curve from where the wrench takes up the slack."""
    taut = int(np.argmax(curve.torques > 0.1 * curve.torques.max()))
    return curve.between(curve.angles[max(taut - 1, 0)], curve.angles[-1])


def _starts_tight(curve: TorqueCurve) -> bool:
    """Returns whether the pull begins with a wind-up too steep to be the bolt's own.

    That shows that the nut was already tight.
    """
    loaded = _loaded(curve)
    knee = _knee(loaded) if len(loaded) >= FEWEST_POINTS else 0
    if not 0 < knee < len(loaded) - 1:
        return False
    x, y = loaded.angles, loaded.torques
    before, after = (y[knee] - y[0]) / (x[knee] - x[0]), (y[-1] - y[knee]) / (x[-1] - x[knee])
    wind_up = x[knee] - x[0]
    return bool(wind_up < _LONGEST_WIND_UP and before > 4 * after and y[knee] > 0.4 * y.max())


def _restarted(
    curve: TorqueCurve, peak: float, points: Ends | None, prevailing: float, audit: bool
) -> Analysis:
    """Analyses a pull on a nut that was already tight."""
    loaded = _loaded(curve)
    if len(loaded) < FEWEST_POINTS:
        raise too_little("there are too few points on it")
    knee = _knee(loaded)
    if points is None and not _starts_tight(curve):
        raise UnusableReadingError(
            "The curve shows no wind-up and breakaway, so it has too little straight part after "
            "one to be an audit. Start with the wrench slack, and turn the nut 5 to 10°."
        )
    line = _fit(curve, *points) if points else _line_after_breakaway(loaded, knee)
    # The residual point is where the wind-up meets the line.
    above = loaded.torques[: knee + 1] - (line.level + line.slope * loaded.angles[: knee + 1])
    start = float(np.interp(0, np.maximum.accumulate(above), loaded.angles[: knee + 1]))
    origin, end = line.angle_at(prevailing), float(curve.angles[-1])
    if start <= origin:
        raise too_little("its line does not lead back to an origin")
    breakaway = float(loaded.between(loaded.angles[0], loaded.angles[knee]).torques.max())
    turned = end - start if audit else 0.0
    facts = line.facts(peak, prevailing, end - origin, by_hand=points is not None)
    facts = replace(
        facts, breakaway_torque=breakaway, residual_torque=line.at(start), turned=turned
    )
    return Analysis(curve, (start if audit else end) - origin, facts)


def _line_after_breakaway(curve: TorqueCurve, knee: int) -> Line:
    """Returns the line after the breakaway, from where the peak's tail no longer shows."""
    start, end = float(curve.angles[knee]), float(curve.angles[-1])
    if end - start < _LEAST_AUDIT_TURN or len(curve) - knee < FEWEST_POINTS:
        raise too_little("the nut turned too little after breaking away. Turn it 5 to 10°")
    for share in np.arange(0.05, 0.6, 0.05):
        first = start + share * (end - start)
        if _is_straight(curve.between(first, end)):
            # A tail too small to see can still tilt the line, so a margin is left.
            line = _fit(curve, first + 0.15 * (end - first), end)
            if line.uncertainty > _WORST_AUDIT_SLOPE:
                raise too_little("its slope is lost in the noise. Turn the nut further")
            return line
    raise too_little("it is still bending after the breakaway. Turn the nut further")


def _is_straight(part: TorqueCurve) -> bool:
    """Returns whether a bend explains no more than noise would, or too little to matter."""
    if len(part) < FEWEST_POINTS - 2:
        return False
    x = (part.angles - part.angles.mean()) / np.ptp(part.angles)
    (bend, slope, _), covariance = np.polyfit(x, part.torques, 2, cov=True)
    bend_error = math.sqrt(max(covariance[0, 0], 0))
    return bool(slope > 0 and abs(bend) < max(2 * bend_error, 0.06 * slope))
