"""The clamp angle of a tightening that starts with the nut loose."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.line_fit import fit_line
from boltwright.core.methods.torque_angle.curve import FEWEST_POINTS, TorqueCurve, too_little
from boltwright.core.methods.torque_angle.line import Analysis, Ends, Line, fit
from boltwright.core.series import Floats

_BINS = 160
# What a curve may stray from a line, as a share of its height, and still count as straight.
_STRAIGHT = 0.003
# With this share of its height straight, a curve does not wander.
_MOSTLY = 0.7
# The shares of the height between which the line through a wandering curve is fitted.
_MIDDLE = 0.15, 0.85
# A line follows slow wander, so its origin is off by this many times the wander that is left.
_HIDDEN_WANDER = 2.0
# Each quarter of a foot is steeper than the last by this factor, while the parts bed down.
_STILL_BEDDING = 1.15
_YIELD_SLOPE = 1 / 3
# Friction may put a curve behind that slope by this many times its wander, for this share of its
# rise. More, or for longer, is yield.
_BEYOND_WANDER = 3.5
_LONGEST_LULL = 0.3
# A straight curve has stalled if it is that flat for this share of its rise.
_LEAST_STALL = 0.12
# A run-down is flatter than this share of the rise's slope.
_RUN_DOWN_SLOPE = 0.08


def tightened(curve: TorqueCurve, peak: float, points: Ends | None, prevailing: float) -> Analysis:
    """Analyses a tightening. `prevailing` is the torque to assume if no run-down was recorded."""
    rise = _rise(curve)
    smooth = rise.binned(_BINS)
    if len(smooth) < FEWEST_POINTS:
        raise too_little("there are too few points on it")
    base = float(np.percentile(smooth.torques, 5))
    if points is not None:
        line = fit(curve, *points)
    else:
        line = _straight_part(rise, smooth, base) or _between(rise, smooth, base, 0.15, 0.6)
    recorded = _run_down(curve, line, float(smooth.torques.max()))
    prevailing = prevailing if recorded is None else recorded
    height = float(smooth.torques.max()) - prevailing
    if points is None and height < 10 * curve.noise:
        raise too_little("its rise is lost in the noise")
    end = float(curve.angles[-1])
    knee = _knee(smooth, line, height)
    yielded = knee is not None and _has_yielded(smooth, line, knee, prevailing, rise.noise)
    if not yielded and (stalled := _stall(rise, smooth, prevailing)) is not None:
        knee, yielded = stalled, True
    doubt = 0.0
    if points is None and not yielded:
        _check_bedded(rise, smooth, prevailing)
        line, doubt = _best_line(rise, smooth, prevailing)
    if knee is not None and not yielded:
        # The flat end is put down to friction, but the load may have stopped rising there.
        doubt = math.hypot(doubt, (end - smooth.angles[knee]) / 2)
    origin = line.angle_at(prevailing)
    if end <= origin:
        raise too_little("the line through the two points starts after the curve ends")
    middle = (line.first + line.last) / 2
    facts = line.facts(peak, prevailing, middle - origin, by_hand=points is not None)
    facts = replace(facts, uncertainty=math.hypot(facts.uncertainty, doubt))
    if knee is not None and yielded:
        facts = replace(facts, yield_torque=float(smooth.torques[knee]))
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


def _between(rise: TorqueCurve, smooth: TorqueCurve, base: float, low: float, high: float) -> Line:
    """Returns the line between two shares of the curve's height above the torque `base`."""
    shares = (smooth.torques - base) / (smooth.torques.max() - base or 1)
    last = int(np.argmax(shares >= high))
    below = np.flatnonzero(shares[:last] <= low)
    first = min(int(below[-1]) if len(below) else 0, max(last - 2, 0))
    return fit(rise, smooth.angles[first], smooth.angles[last])


def _best_line(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> tuple[Line, float]:
    """Returns the line of a curve below yield, and the degrees of doubt that its bends leave."""
    if straight := _straight_part(rise, smooth, base):
        # Its top may have left the line, as a bolt's does when it begins to yield.
        return straight, abs(smooth.angles[-1] - straight.angle_at(smooth.torques[-1])) / 2
    middle = _between(rise, smooth, base, *_MIDDLE)
    if middle.uncertainty > 0.2:
        raise too_little("its rise is lost in the noise")
    if top := _above_a_long_foot(rise, smooth, base):
        return top, (top.angle_at(base) - middle.angle_at(base)) / 2
    above_foot = smooth.between(middle.first, smooth.angles[-1])
    strays = above_foot.torques - (middle.level + middle.slope * above_foot.angles)
    noise = rise.noise**2 * len(smooth) / len(rise)
    wander = math.sqrt(max(float(np.mean(strays**2)) - noise, 0))
    return middle, _HIDDEN_WANDER * wander / middle.slope


def _straight_part(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> Line | None:
    """Returns the line through the straight part, if that is most of the rise."""
    gain, line = _straightest(rise, smooth)
    return line if gain >= _MOSTLY * (smooth.torques.max() - base) else None


def _quarters(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> list[Line]:
    """Returns a line for each quarter of the height, or none if one of them cannot be fitted."""
    try:
        return [
            _between(rise, smooth, base, *ends) for ends in pairwise((0.03, 0.25, 0.5, 0.75, 1))
        ]
    except UnusableReadingError:
        return []


def _check_bedded(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> None:
    """Refuses a curve that is all foot: it steepens from its start to its very end."""
    quarters = _quarters(rise, smooth, base)
    gains = [upper.slope / lower.slope for lower, upper in pairwise(quarters)]
    if gains and min(gains) > _STILL_BEDDING and gains[0] > 1.6:
        raise too_little("the parts were still bedding down when it ended. Tighten further")


def _above_a_long_foot(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> Line | None:
    """Returns the line through the top of a curve that only steepens, as a soft joint's does."""
    quarters = _quarters(rise, smooth, base)
    gains = [upper.slope / lower.slope for lower, upper in pairwise(quarters)]
    if not gains or gains[0] < 1.6 or gains[1] < 1 or gains[2] < 0.95:
        return None
    top = _between(rise, smooth, base, 0.5, 1)
    # A top that wanders says no more than the middle does.
    return top if top.scatter < 2 * rise.noise + 0.01 * (smooth.torques.max() - base) else None


def _straightest(rise: TorqueCurve, smooth: TorqueCurve) -> tuple[float, Line | None]:
    """Returns the most torque that a stretch gains while it is straight, and its line."""
    x, y = smooth.angles - smooth.angles.mean(), smooth.torques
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
        return 0.0, None
    # Its ends reach a little way into the bends on either side.
    low, high = float(smooth.angles[first]), float(smooth.angles[last])
    margin = 0.1 * (high - low) if last - first > 12 else 0.0
    return float(gain[first, last]), fit(rise, low + 1.5 * margin, high - margin)


def _run_down(curve: TorqueCurve, line: Line, top: float) -> float | None:
    """Returns the run-down's torque shortly before the rise, or None if none was recorded."""
    level = max(float(np.percentile(curve.torques, 2)), 0.0)
    for _ in range(3):
        origin = line.angle_at(level)
        length = (top - level) / line.slope
        before = curve.between(origin - 1.2 * length, origin - 0.1 * length)
        if len(before) < 3 or np.ptp(before.angles) < 0.05 * length:
            return None
        # A low quantile, since the foot of the rise reaches back into this stretch.
        level = max(float(np.percentile(before.binned(12).torques, 30)), 0.0)
        if level >= line.at(line.last):
            raise too_little("it does not rise above its run-down")
    if before.angles[0] > curve.angles[0]:
        return level
    # The foot after a first touch is low too, but it is short, or it climbs from its start.
    flat = before.angles[before.torques < level + 0.02 * top]
    if level < 0.02 * top and np.ptp(flat) < 0.25 * length:
        return None
    earlier = before.between(before.angles[0], max(before.angles.mean(), before.angles[2]))
    trend = fit_line(earlier.angles, earlier.torques)
    climbs = trend.slope - 2 * trend.slope_error() > _RUN_DOWN_SLOPE * line.slope
    return None if climbs else level


def _knee(smooth: TorqueCurve, line: Line, height: float) -> int | None:
    """Returns the index where the slope falls for good below a third of the line's, if it does."""
    lead = _lead(smooth, line)
    knee = int(np.argmax(np.where(smooth.angles >= line.first, lead, -np.inf)))
    beyond = smooth.angles[-1] - smooth.angles[knee]
    lasting = len(smooth) - knee > 4 and beyond > 0.06 * height / line.slope
    return knee if lasting and lead[knee] - lead[-3:].mean() >= 3 * smooth.noise else None


def _stall(rise: TorqueCurve, smooth: TorqueCurve, base: float) -> int | None:
    """Returns the index at which a straight curve stalled near its top, whatever came after.

    One that stalled lower down is refused. Wander has lulls too, but is not straight around them.
    """
    height = float(smooth.torques.max()) - base
    gain, line = _straightest(rise, smooth)
    if line is None or gain < 0.25 * height:
        return None
    lead = _lead(smooth, line)
    on_the_rise = np.maximum.accumulate(smooth.torques) > base + 0.2 * height
    best = np.maximum.accumulate(np.where(on_the_rise, lead, -np.inf))
    last = int(np.argmax(best - lead))
    first = int(np.argmax(best == best[last]))
    turned = float(smooth.angles[last] - smooth.angles[first])
    if turned < _LEAST_STALL * height / line.slope or best[last] - lead[last] < 4 * rise.noise:
        return None
    is_high = smooth.torques[first] > base + _MOSTLY * height
    below = smooth.between(smooth.angles[on_the_rise.argmax()], smooth.angles[first])
    above = smooth.between(smooth.angles[last], smooth.angles[-1])
    if not all(_is_straight(part, rise.noise, height) for part in (below, above)):
        return None
    if is_high:
        return first
    raise UnusableReadingError(
        f"The torque stood still while the nut turned {turned:.0f}°. The bolt may have turned with "
        "it, or a part gave way. Loosen the nut, hold the bolt's head, and tighten it again."
    )


def _is_straight(part: TorqueCurve, noise: float, height: float) -> bool:
    if len(part) < 4:
        return True
    return fit_line(part.angles, part.torques).scatter < 1.5 * noise + _STRAIGHT * height


def _lead(smooth: TorqueCurve, line: Line) -> Floats:
    """Returns the curve's height over a line with the slope of yield. It is greatest at a knee."""
    return smooth.torques - _YIELD_SLOPE * line.slope * smooth.angles


def _has_yielded(smooth: TorqueCurve, line: Line, knee: int, base: float, noise: float) -> bool:
    """Returns whether the curve falls behind after a knee by more than it wandered before."""
    if line.scatter < 1.5 * noise + _STRAIGHT * (smooth.torques[knee] - base) / 2:
        return True
    before = smooth.between(line.first, line.first + 0.85 * (smooth.angles[knee] - line.first))
    lull, risen = smooth.angles[-1] - smooth.angles[knee], smooth.torques[knee] - base
    if len(before) < FEWEST_POINTS or lull > _LONGEST_LULL * risen / line.slope:
        return True
    # One even bend is no wander: it is how a bolt comes up to yield.
    bend = np.polynomial.Polynomial.fit(before.angles, before.torques, 2)
    wander = float(np.std(before.torques - bend(before.angles)))
    lead = _lead(smooth, line)
    return bool(lead[knee] - lead[-3:].mean() > _BEYOND_WANDER * wander)
