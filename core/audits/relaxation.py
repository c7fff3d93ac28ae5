"""A bolt's loss of load, fitted against the logarithm of the time since it was tightened."""

import math
from collections.abc import Sequence
from statistics import fmean, linear_regression
from typing import NamedTuple

from boltwright.core.uncertainty import COVERAGE_FACTOR

FEWEST_ROUNDS = 3
_HORIZON_DAYS = 5 * 365
# A joint has many bolts, so a loss must be surer than usual before one is singled out.
_SURE = 3


class Relaxation(NamedTuple):
    # Load lost for each tenfold of time, and its standard uncertainty.
    loss: float
    uncertainty: float
    # Days after tightening at which the limit is reached: earliest, likeliest, latest.
    # Infinite for never.
    days: tuple[float, float, float]
    last_day: float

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
    days: Sequence[float], loads: Sequence[float], noise: float, limit: float
) -> Relaxation | None:
    """Returns the trend of a bolt's loads in N, read so many days after it was tightened.

    load = level − loss·log₁₀(days), by least squares. `noise` is the standard uncertainty of one
    load against the others; the scatter about the line is used if that is more. The earliest and
    latest days at `limit` have both the slope and the mean load two standard uncertainties off. The
    law is this project's assumption, and a nut that is turning loose can be much faster. The result
    is None unless there are three loads, all after day zero and not all at one time.

    >>> trend = fit_relaxation([1, 10, 100], [120e3, 116e3, 112e3], noise=300, limit=108e3)
    >>> round(trend.loss), round(trend.uncertainty), round(trend.days[1])
    (4000, 212, 1000)
    """
    if len(days) < FEWEST_ROUNDS or min(days) <= 0 or min(days) == max(days):
        return None
    x = [math.log10(day) for day in days]
    # This runs when a reading is saved, where loading scipy for `fit_line` would cost 0.2 s.
    slope, level = linear_regression(x, loads)
    left = sum((y - level - slope * at) ** 2 for at, y in zip(x, loads, strict=True))
    sigma = max(noise, math.sqrt(left / (len(x) - 2)))
    centre, mean = fmean(x), fmean(loads)
    uncertainty = sigma / math.sqrt(sum((at - centre) ** 2 for at in x))

    def reached(sign: int) -> float:
        margin = mean - limit + sign * COVERAGE_FACTOR * sigma / math.sqrt(len(x))
        rate = -slope - sign * COVERAGE_FACTOR * uncertainty
        decades = centre + margin / rate if rate > 0 else math.inf
        return 10**decades if decades < 6 else math.inf

    earliest, likeliest, latest = (reached(sign) for sign in (-1, 0, 1))
    interval = min(earliest, likeliest, latest), likeliest, max(earliest, likeliest, latest)
    return Relaxation(-slope, uncertainty, interval, max(days))
