"""Where the torque of a tightening stops following the angle, and whether that is yield."""

from typing import NamedTuple

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.curve import FEWEST_POINTS, TorqueCurve
from boltwright.core.methods.torque_angle.line import Line
from boltwright.core.methods.torque_angle.rise import MOSTLY, STRAIGHT, Rise
from boltwright.core.series import Floats

_YIELD_SLOPE = 1 / 3
# Friction may put a curve behind that slope by this many times its wander, for this share of its
# rise. More, or for longer, is yield.
_BEYOND_WANDER = 3.5
_LONGEST_LULL = 0.3
# A straight curve has stalled if it is that flat for this share of its rise.
_LEAST_STALL = 0.12


class Knee(NamedTuple):
    angle: float
    torque: float
    # If it is not, the flat end is within the wander of the curve's friction.
    is_yield: bool


def knee_of(rise: Rise, line: Line) -> Knee | None:
    """Returns the knee of a rise, if it has one. `line` is fitted below any knee."""
    at = _flat_end(rise, line)
    is_yield = at is not None and _is_beyond_wander(rise, line, at)
    if not is_yield and (stalled := _stall(rise)) is not None:
        at, is_yield = stalled, True
    if at is None:
        return None
    return Knee(float(rise.smooth.angles[at]), float(rise.smooth.torques[at]), is_yield)


def _lead(smooth: TorqueCurve, line: Line) -> Floats:
    """Returns the curve's height over a line with the slope of yield. It is greatest at a knee."""
    return smooth.torques - _YIELD_SLOPE * line.slope * smooth.angles


def _flat_end(rise: Rise, line: Line) -> int | None:
    """Returns the index where the slope falls for good below a third of the line's, if it does."""
    smooth, lead = rise.smooth, _lead(rise.smooth, line)
    knee = int(np.argmax(np.where(smooth.angles >= line.first, lead, -np.inf)))
    beyond = smooth.angles[-1] - smooth.angles[knee]
    lasting = len(smooth) - knee > 4 and beyond > 0.06 * rise.height / line.slope
    return knee if lasting and lead[knee] - lead[-3:].mean() >= 3 * smooth.noise else None


def _is_beyond_wander(rise: Rise, line: Line, knee: int) -> bool:
    """Returns whether the curve falls behind after a knee by more than it wandered before."""
    smooth = rise.smooth
    lull, risen = smooth.angles[-1] - smooth.angles[knee], smooth.torques[knee] - rise.base
    before = smooth.between(line.first, line.first + 0.85 * (smooth.angles[knee] - line.first))
    has_no_wander = line.scatter < 1.5 * rise.noise + STRAIGHT * risen / 2
    if has_no_wander or len(before) < FEWEST_POINTS or lull > _LONGEST_LULL * risen / line.slope:
        return True
    # One even bend is no wander: it is how a bolt comes up to yield.
    bend = np.polynomial.Polynomial.fit(before.angles, before.torques, 2)
    wander = float(np.std(before.torques - bend(before.angles)))
    lead = _lead(smooth, line)
    return bool(lead[knee] - lead[-3:].mean() > _BEYOND_WANDER * wander)


def _stall(rise: Rise) -> int | None:
    """Returns the index at which a straight curve stalled near its top, whatever came after.

    One that stalled lower down is refused. Wander has lulls too, but is not straight around them.
    """
    if rise.straightest is None or rise.straightest.gain < 0.25 * rise.height:
        return None
    line, angles, torques = rise.straightest.line, rise.smooth.angles, rise.smooth.torques
    lead = _lead(rise.smooth, line)
    above_foot = np.maximum.accumulate(torques) > rise.base + 0.2 * rise.height
    best = np.maximum.accumulate(np.where(above_foot, lead, -np.inf))
    last = int(np.argmax(best - lead))
    first = int(np.argmax(best == best[last]))
    turned = float(angles[last] - angles[first])
    if turned < _LEAST_STALL * rise.height / line.slope or best[last] - lead[last] < 4 * rise.noise:
        return None
    around = (angles[above_foot.argmax()], angles[first]), (angles[last], angles[-1])
    if not all(rise.is_straight(*ends) for ends in around):
        return None
    if torques[first] > rise.base + MOSTLY * rise.height:
        return first
    raise UnusableReadingError(
        f"The torque stood still while the nut turned {turned:.0f}°. The bolt may have turned with "
        "it, or a part gave way. Loosen the nut, hold the bolt's head, and tighten it again."
    )
