"""Finding snug: where the resistance of a conductive line beside the nut levels off."""

import math
from dataclasses import dataclass

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods import series
from boltwright.core.methods.series import Floats

_BINS = 240
_FEWEST_ON_THE_LEVEL = 5
# Only the lowest part of the descent bears on where it ends. Of these shares of it, the largest
# is used that a smooth curve fits to within the noise.
_FEET = (0.25, 0.12, 0.06, 0.03)
# A descent may end straight, abruptly, or by easing out.
_POWERS = (1.0, 0.5, 0.7, 1.3, 1.6, 2.0, 2.5, 3.0)
# Another power must fit better than a straight end by this many noise variances.
_BETTER_BY = 9


@dataclass(frozen=True, eq=False)
class TravelCurve:
    """A travel curve is the indicator's readings in metres, each with its resistance in ohms."""

    travels: Floats
    resistances: Floats

    def binned(self, bins: int) -> "TravelCurve":
        """Returns the means over equal steps of travel, which must rise."""
        return TravelCurve(*series.binned(self.travels, self.resistances, bins))

    @property
    def noise(self) -> float:
        return series.noise_of(self.resistances)

    def __len__(self) -> int:
        return len(self.travels)


@dataclass(frozen=True, slots=True)
class Snug:
    # The indicator's reading at snug, and how far it has gone on since, in either direction.
    at: float
    past: float
    uncertainty: float


def find_snug(curve: TravelCurve) -> Snug:
    travels, resistances = curve.travels, curve.resistances
    if len(travels) < 12 or np.ptp(travels) == 0:
        raise _not_yet()
    direction = 1.0 if travels[-1] >= travels[0] else -1.0
    order = np.argsort(direction * travels, kind="stable")
    ordered = TravelCurve(direction * travels[order], resistances[order])
    smooth = ordered.binned(_BINS)
    level = float(np.median(smooth.resistances[-_FEWEST_ON_THE_LEVEL:]))
    above = smooth.resistances - level
    above = above * (1 if above.max() >= -above.min() else -1)
    drop = float(above.max())
    if len(smooth) < 12 or drop <= 10 * smooth.noise or drop == 0:
        raise _not_yet()
    # An open line reads far too high at first, so the foot is measured from a typical height.
    typical = float(np.percentile(above[above > 0.02 * drop], 90))
    knee, doubt, best = 0.0, 0.0, math.inf
    for foot in _FEET:
        first = max(int(np.flatnonzero(above > foot * typical)[-1]) - 1, 0)
        if best < math.inf and np.count_nonzero(smooth.travels[first:] < knee) < 4:
            break
        found = _end_of_descent(smooth.travels[first:], above[first:], smooth.noise)
        if found[2] < best:
            knee, doubt, best = found
        if best <= 1.5 * smooth.noise**2:
            break
    _check_level(smooth.travels, above, knee, typical)
    past = _final(direction * travels) - knee
    if past <= 0:
        raise _not_yet()
    return Snug(direction * knee, past, doubt)


def bracket_snug(curve: TravelCurve, narrowest: float, widest: float) -> Snug:
    """Places snug between two samples, for a pull so quick that there are too few for a fit.

    The samples are in the order they came. Snug lies between the last one above the level and the
    first on it, anywhere with the same chance. Their distance must be within the given bounds.
    """
    travels, resistances = curve.travels, curve.resistances
    fall = np.abs(resistances - resistances[-1]) if len(resistances) else np.zeros(0)
    above = np.flatnonzero(fall > 0.01 * np.max(fall, initial=0))
    if len(above) < 2 or np.max(fall) < 0.2 * abs(resistances[-1]):
        raise _not_yet()
    before, first = float(travels[above[-1]]), float(travels[above[-1] + 1])
    width, middle = abs(first - before), (before + first) / 2
    past = (float(travels[-1]) - middle) * math.copysign(1, first - before)
    if not narrowest <= width <= widest or past < 1.3 * width:
        raise _not_yet()
    # A descent that eases out looks level a little early, so the even spread is widened.
    return Snug(middle, past, 1.5 * width / math.sqrt(12))


def _final(travels: Floats) -> float:
    """Where the indicator ended. If it came to rest there, its noise is averaged out."""
    tail = travels[-5:]
    moving = bool(np.all(np.diff(tail) > 0))
    return float(tail[-1] if moving else np.median(tail))


def _end_of_descent(x: Floats, y: Floats, noise: float) -> tuple[float, float, float]:
    """Fits level + height · (knee − x)^power before the knee, and a level after it.

    Returns the knee, its uncertainty, and the variance left over on the descent.
    """
    if len(x) < _FEWEST_ON_THE_LEVEL + 3:
        raise _not_yet()
    knees = np.union1d(x[1:], (x[1:-1] + x[2:]) / 2)
    before = np.maximum(knees[:, np.newaxis] - x, 0) / np.ptp(x)
    shapes = np.stack([before**power for power in _POWERS])
    shapes -= shapes.mean(axis=2, keepdims=True)
    centred = y - y.mean()
    heights = shapes @ centred / (shapes**2).sum(axis=2)
    misfit = centred @ centred - heights * (shapes @ centred)
    scored = misfit + _BETTER_BY * noise**2 * (np.array(_POWERS) != 1)[:, np.newaxis]
    power, at = np.unravel_index(np.argmin(scored), scored.shape)
    left = centred - heights[power, at] * shapes[power, at]
    near = max(int(np.searchsorted(x, knees[at])) + 3, 6)
    likely = knees[misfit.min(axis=0) <= misfit[power, at] + 4 * max(noise**2, left.var())]
    doubt = math.hypot(float(np.ptp(likely)) / 4, float(np.diff(x).mean()) / 2)
    return float(knees[at]), doubt, float(np.mean(left[:near] ** 2))


def _check_level(x: Floats, y: Floats, knee: float, drop: float) -> None:
    """Without a real stretch of level, the fit has only bent to follow a slope that goes on."""
    level = x >= knee
    if np.count_nonzero(level) < _FEWEST_ON_THE_LEVEL or x[-1] - knee < 0.04 * (knee - x[0]):
        raise _not_yet()
    if abs(np.polyfit(x[level], y[level], 1)[0]) > 0.1 * drop / (knee - x[0]):
        raise _not_yet()


def _not_yet() -> UnusableReadingError:
    return UnusableReadingError(
        "The resistance has not levelled off, so the bolt is not yet snug and shows no load."
    )
