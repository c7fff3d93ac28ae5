"""The clamp angle of a tightening that starts with the nut loose."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.line_fit import fit_line
from boltwright.core.methods.torque_angle.curve import TorqueCurve, too_little
from boltwright.core.methods.torque_angle.knee import knee_of
from boltwright.core.methods.torque_angle.line import Analysis, Ends, Line, fit
from boltwright.core.methods.torque_angle.rise import Rise, rise_of

# The shares of the height between which the line through a wandering curve is fitted. A first,
# rough line stays lower, so that it is below any yield.
_MIDDLE, _LOWER_MIDDLE = (0.15, 0.85), (0.15, 0.6)
# A line follows slow wander, so its origin is off by this many times the wander that is left.
_HIDDEN_WANDER = 2.0
# A curve has a long foot if its second quarter is this much steeper than its first. The parts are
# still bedding down if each later quarter is steeper again, by the second factor.
_LONG_FOOT, _STILL_BEDDING = 1.6, 1.15
# A run-down is flatter than this share of the rise's slope.
_RUN_DOWN_SLOPE = 0.08


def tightened(curve: TorqueCurve, peak: float, points: Ends | None, prevailing: float) -> Analysis:
    """Analyses a tightening. `prevailing` is the torque to assume if no run-down was recorded."""
    rise = rise_of(curve)
    if points is None:
        line = rise.straight_part or rise.line_between(*_LOWER_MIDDLE)
    else:
        line = fit(curve, *points)
    recorded = _run_down(curve, line, float(rise.smooth.torques.max()))
    rise = replace(rise, base=prevailing if recorded is None else recorded)
    if points is None and rise.height < 10 * curve.noise:
        raise too_little("its rise is lost in the noise")
    knee, end, doubt = knee_of(rise, line), float(curve.angles[-1]), 0.0
    yield_torque = knee.torque if knee and knee.is_yield else None
    if points is None and yield_torque is None:
        line, doubt = _best_line(rise)
    if knee and not knee.is_yield:
        # The flat end is put down to friction, but the load may have stopped rising there.
        doubt = math.hypot(doubt, (end - knee.angle) / 2)
    origin = line.angle_at(rise.base)
    if end <= origin:
        raise too_little("the line through the two points starts after the curve ends")
    middle = (line.first + line.last) / 2
    facts = line.facts(peak, rise.base, middle - origin, by_hand=points is not None)
    uncertainty = math.hypot(facts.uncertainty, doubt)
    facts = replace(facts, uncertainty=uncertainty, yield_torque=yield_torque)
    return Analysis(curve, end - origin, facts)


def _best_line(rise: Rise) -> tuple[Line, float]:
    """Returns the line of a curve below yield, and the degrees of doubt that its bends leave."""
    smooth, steepening = rise.smooth, _steepening(rise)
    has_long_foot = steepening[0] > _LONG_FOOT
    if has_long_foot and min(steepening) > _STILL_BEDDING:
        raise too_little("the parts were still bedding down when it ended. Tighten further")
    if straight := rise.straight_part:
        # Its top may have left the line, as a bolt's does when it begins to yield.
        return straight, abs(smooth.angles[-1] - straight.angle_at(smooth.torques[-1])) / 2
    middle = rise.line_between(*_MIDDLE)
    if middle.uncertainty > 0.2:
        raise too_little("its rise is lost in the noise")
    if has_long_foot and steepening[1] >= 1 and steepening[2] >= 0.95:
        # A soft joint is read above its foot, unless its top wanders too.
        top = rise.line_between(0.5, 1)
        if top.scatter < 2 * rise.noise + 0.01 * rise.height:
            return top, (top.angle_at(rise.base) - middle.angle_at(rise.base)) / 2
    above_foot = smooth.between(middle.first, smooth.angles[-1])
    strays = above_foot.torques - (middle.level + middle.slope * above_foot.angles)
    noise = rise.noise**2 * len(smooth) / len(rise.curve)
    wander = math.sqrt(max(float(np.mean(strays**2)) - noise, 0))
    return middle, _HIDDEN_WANDER * wander / middle.slope


def _steepening(rise: Rise) -> list[float]:
    """Returns the slope of each quarter of the height over the one below, or 1 if not known."""
    try:
        quarters = [rise.line_between(*ends) for ends in pairwise((0.03, 0.25, 0.5, 0.75, 1))]
    except UnusableReadingError:
        return [1.0] * 3
    return [upper.slope / lower.slope for lower, upper in pairwise(quarters)]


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
