"""The clamp angle of a nut that was already tight, from the short turn after it breaks away."""

import math
from dataclasses import replace

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.curve import FEWEST_POINTS, TorqueCurve, too_little
from boltwright.core.methods.torque_angle.line import Analysis, Ends, Line, fit

_LONGEST_WIND_UP = 5.0
_LEAST_AUDIT_TURN = 2.0
_WORST_AUDIT_SLOPE = 0.08


def _knee(curve: TorqueCurve) -> int:
    """Returns the index at which the curve stands highest above its own chord."""
    x, y = curve.angles, curve.torques
    return int(np.argmax(y - (y[-1] - y[0]) / (x[-1] - x[0]) * x))


def _loaded(curve: TorqueCurve) -> TorqueCurve:
    """Returns the curve from where the wrench takes up the slack."""
    taut = int(np.argmax(curve.torques > 0.1 * curve.torques.max()))
    return curve.between(curve.angles[max(taut - 1, 0)], curve.angles[-1])


def starts_tight(curve: TorqueCurve) -> bool:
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


def restarted(
    curve: TorqueCurve, peak: float, points: Ends | None, prevailing: float, audit: bool
) -> Analysis:
    """Analyses a pull on a nut that was already tight."""
    loaded = _loaded(curve)
    if len(loaded) < FEWEST_POINTS:
        raise too_little("there are too few points on it")
    knee = _knee(loaded)
    if points is None and not starts_tight(curve):
        raise UnusableReadingError(
            "The curve shows no wind-up and breakaway, so it has too little straight part after "
            "one to be an audit. Start with the wrench slack, and turn the nut 5 to 10°."
        )
    line = fit(curve, *points) if points else _line_after_breakaway(loaded, knee)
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
            line = fit(curve, first + 0.15 * (end - first), end)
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
