"""Finding snug: where the resistance of a conductive line beside the nut levels off."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from boltwright.core import series
from boltwright.core.errors import UnusableReadingError
from boltwright.core.line_fit import fit_line
from boltwright.core.series import Floats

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

    def __len__(self) -> int:
        return len(self.travels)


@dataclass(frozen=True, slots=True)
class Snug:
    """Holds the indicator's reading `at` snug, and its travel `past` snug in either direction.

    These and their standard uncertainty are in metres.
    """

    at: float
    past: float
    uncertainty: float


class _Knee(NamedTuple):
    """Holds where a descent ends, and the variance that the fit leaves over on the descent."""

    at: float
    uncertainty: float
    misfit: float


def find_snug(curve: TravelCurve) -> Snug:
    """Returns the snug point, from a fit to the end of the resistance's descent.

    The fit is R = level + height·(snug − travel)^p before snug, and R = level after it, with p from
    0.5 to 3. It needs 12 points or more, five of them on the level, and otherwise raises
    UnusableReadingError. That the resistance levels off at snug is from the study of an LVDT-based
    preload monitoring system (L-PMS) on truck wheel bolts. The fit is this project's own.

    >>> microns = np.arange(151.0)
    >>> snug = find_snug(TravelCurve(microns * 1e-6, 5 + 0.03 * np.maximum(112 - microns, 0)))
    >>> round(snug.at * 1e6), round(snug.past * 1e6)
    (112, 38)
    """
    if len(curve) < 12 or np.ptp(curve.travels) == 0:
        raise _not_yet()
    direction = 1.0 if curve.travels[-1] >= curve.travels[0] else -1.0
    forward = direction * curve.travels
    order = np.argsort(forward, kind="stable")
    travels, resistances = series.binned(forward[order], curve.resistances[order], _BINS)
    noise = series.noise_of(resistances)
    above = series.upright(resistances - float(np.median(resistances[-_FEWEST_ON_THE_LEVEL:])))
    drop = float(above.max())
    if len(travels) < 12 or drop <= 10 * noise or drop == 0:
        raise _not_yet()
    # An open line reads far too high at first, so the foot is measured from a typical height.
    typical = float(np.percentile(above[above > 0.02 * drop], 90))
    knee = _Knee(0.0, 0.0, misfit=math.inf)
    for foot in _FEET:
        first = max(int(np.flatnonzero(above > foot * typical)[-1]) - 1, 0)
        if knee.misfit < math.inf and np.count_nonzero(travels[first:] < knee.at) < 4:
            break
        found = _end_of_descent(travels[first:], above[first:], noise)
        if found.misfit < knee.misfit:
            knee = found
        if knee.misfit <= 1.5 * noise**2:
            break
    _check_level(travels, above, knee.at, typical)
    past = _final(forward) - knee.at
    if past <= 0:
        raise _not_yet()
    return Snug(direction * knee.at, past, knee.uncertainty)


def bracket_snug(curve: TravelCurve, narrowest: float, widest: float) -> Snug:
    """Places snug between two samples, for a pull so quick that there are too few for a fit.

    The samples are in the order they came. Snug lies between the last one above the level and the
    first on it, anywhere with the same chance. So it is put midway, with a standard uncertainty of
    1.5·w/√12. Their distance w must be within the given bounds, in metres. The factor 1.5 is this
    project's assumption.

    >>> curve = TravelCurve(np.arange(6) * 20e-6, np.array([9.0, 8.0, 6.0, 5.0, 5.0, 5.0]))
    >>> snug = bracket_snug(curve, narrowest=1e-6, widest=30e-6)
    >>> round(snug.at * 1e6), round(snug.past * 1e6), round(snug.uncertainty * 1e6, 2)
    (50, 50, 8.66)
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
    """Returns where the indicator ended. If it came to rest there, its noise is averaged out."""
    tail = travels[-5:]
    moving = bool(np.all(np.diff(tail) > 0))
    return float(tail[-1] if moving else np.median(tail))


def _end_of_descent(x: Floats, y: Floats, noise: float) -> _Knee:
    """Fits level + height · (knee − x)^power before the knee, and a level after it."""
    if len(x) < _FEWEST_ON_THE_LEVEL + 3:
        raise _not_yet()
    knees = np.union1d(x[1:], (x[1:-1] + x[2:]) / 2)
    before = np.maximum(knees[:, np.newaxis] - x, 0) / np.ptp(x)
    shapes = np.stack([before**power for power in _POWERS])
    shapes -= shapes.mean(axis=2, keepdims=True)
    centred = y - y.mean()
    heights = shapes @ centred / (shapes**2).sum(axis=2)
    misfit = centred @ centred - heights * (shapes @ centred)
    handicaps = [[0.0 if power == 1 else _BETTER_BY * noise**2] for power in _POWERS]
    scored = misfit + np.array(handicaps)
    power, at = np.unravel_index(np.argmin(scored), scored.shape)
    left = centred - heights[power, at] * shapes[power, at]
    near = max(int(np.searchsorted(x, knees[at])) + 3, 6)
    likely = knees[misfit.min(axis=0) <= misfit[power, at] + 4 * max(noise**2, left.var())]
    uncertainty = math.hypot(float(np.ptp(likely)) / 4, float(np.diff(x).mean()) / 2)
    return _Knee(float(knees[at]), uncertainty, float(np.mean(left[:near] ** 2)))


def _check_level(x: Floats, y: Floats, knee: float, drop: float) -> None:
    """Refuses a knee with no real level after it: the fit has only bent to follow the slope."""
    level = x >= knee
    if np.count_nonzero(level) < _FEWEST_ON_THE_LEVEL or x[-1] - knee < 0.04 * (knee - x[0]):
        raise _not_yet()
    if abs(fit_line(x[level], y[level]).slope) > 0.1 * drop / (knee - x[0]):
        raise _not_yet()


def _not_yet() -> UnusableReadingError:
    return UnusableReadingError(
        "The resistance has not levelled off, so the bolt is not yet snug and shows no load."
    )
