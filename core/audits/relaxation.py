"""A bolt's loss of load, fitted against the time since it was tightened, in two shapes."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression
from typing import NamedTuple

from boltwright.core.uncertainty import COVERAGE_FACTOR

FEWEST_ROUNDS = 3
_HORIZON_DAYS = 5 * 365
# A joint has many bolts, so a loss must be surer than usual before one is singled out.
_SURE = 3
# A shape fits as well as the other unless its misfit is larger by this: two standard deviations.
_AS_WELL = 4.0


class Relaxation(NamedTuple):
    # The load falls by the same amount each day, and not for each tenfold of time.
    steady: bool
    # The load lost in that much time, and its standard uncertainty.
    loss: float
    uncertainty: float
    # Days after tightening at which the limit is reached: earliest, likeliest, latest.
    # Infinite for never.
    days: tuple[float, float, float]
    last_day: float
    # The sum of the squared residuals, in units of the readings' noise.
    misfit: float

    @property
    def significant(self) -> bool:
        """Returns whether the loss is more than its expanded uncertainty."""
        return self.loss > COVERAGE_FACTOR * self.uncertainty

    @property
    def loosening(self) -> bool:
        """Returns whether the loss is sure, and likely to reach the limit within five years."""
        _, likeliest, _ = self.days
        return self.loss > _SURE * self.uncertainty and likeliest < self.last_day + _HORIZON_DAYS


def fit_relaxation(
    days: Sequence[float], loads: Sequence[float], noise: float, limit: float, steady: bool = False
) -> Relaxation | None:
    """Returns the trend of a bolt's loads in N, read so many days after it was tightened.

    load = level − loss·x, by least squares. x is log₁₀(days), or the days themselves if `steady`.
    `noise` is the standard uncertainty of one load against the others; the scatter about the line
    is used if that is more. The earliest and latest days at `limit` have both the slope and the
    mean load two standard uncertainties off. The result is None unless there are three loads, all
    after day zero and not all at one time.

    >>> trend = fit_relaxation([1, 10, 100], [120e3, 116e3, 112e3], noise=300, limit=108e3)
    >>> round(trend.loss), round(trend.uncertainty), round(trend.days[1])
    (4000, 212, 1000)
    """
    if len(days) < FEWEST_ROUNDS or min(days) <= 0 or min(days) == max(days):
        return None
    x = [day if steady else math.log10(day) for day in days]
    # This runs when a reading is saved, where loading scipy for `fit_line` would cost 0.2 s.
    slope, level = linear_regression(x, loads)
    left = sum((y - level - slope * at) ** 2 for at, y in zip(x, loads, strict=True))
    sigma = max(noise, math.sqrt(left / (len(x) - 2)))
    centre, mean = fmean(x), fmean(loads)
    uncertainty = sigma / math.sqrt(sum((at - centre) ** 2 for at in x))

    def reached(sign: int) -> float:
        margin = mean - limit + sign * COVERAGE_FACTOR * sigma / math.sqrt(len(x))
        rate = -slope - sign * COVERAGE_FACTOR * uncertainty
        at_limit = centre + margin / rate if rate > 0 else math.inf
        if steady:
            return max(at_limit, 0.0)
        return 10**at_limit if at_limit < 6 else math.inf

    earliest, likeliest, latest = (reached(sign) for sign in (-1, 0, 1))
    interval = min(earliest, likeliest, latest), likeliest, max(earliest, likeliest, latest)
    return Relaxation(steady, -slope, uncertainty, interval, max(days), left / max(noise, 1.0) ** 2)


class Outlook(NamedTuple):
    """An outlook holds the shapes that fit a bolt's loads, the one that reaches the limit first."""

    shapes: list[Relaxation]

    @property
    def leading(self) -> Relaxation:
        return self.shapes[0]

    @property
    def loosening(self) -> bool:
        """Returns whether every shape that fits says so. Settling looks steady for a while too."""
        return all(shape.loosening for shape in self.shapes)


def fit_outlook(
    days: Sequence[float], loads: Sequence[float], noise: float, limit: float
) -> Outlook | None:
    """Returns the outlook from a loss that slows down, and one that goes on steadily.

    Both laws are this project's assumptions, and a nut that is turning loose can be faster still.

    >>> found = fit_outlook([10, 110, 210], [120e3, 115e3, 110e3], noise=300, limit=100e3)
    >>> [(shape.steady, round(shape.days[1])) for shape in found.shapes]
    [(True, 410)]
    """
    both = [fit_relaxation(days, loads, noise, limit, steady) for steady in (False, True)]
    if not (shapes := [shape for shape in both if shape is not None]):
        return None
    best = min(shape.misfit for shape in shapes)
    fitting = [shape for shape in shapes if shape.misfit <= best + _AS_WELL]
    return Outlook(sorted(fitting, key=lambda shape: (not shape.significant, shape.days[1])))
