"""A bolt's loss of load, fitted against the logarithm of the time since it was tightened."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression

from boltwright.core.uncertainty import COVERAGE_FACTOR

FEWEST_ROUNDS = 3
_HORIZON_DAYS = 5 * 365
# A joint has many bolts, so a loss must be surer than usual before one is singled out.
_SURE = 3


@dataclass(frozen=True, slots=True)
class Relaxation:
    # Load lost for each tenfold of time, and its standard uncertainty.
    loss: float
    doubt: float
    # Days after tightening at which the limit is reached: earliest, likeliest, latest.
    # Infinite for never.
    days: tuple[float, float, float]
    last_day: float

    @property
    def significant(self) -> bool:
        return self.loss > COVERAGE_FACTOR * self.doubt

    @property
    def loosening(self) -> bool:
        return self.loss > _SURE * self.doubt and self.days[1] < self.last_day + _HORIZON_DAYS


def fit_relaxation(
    days: Sequence[float], loads: Sequence[float], noise: float, limit: float
) -> Relaxation | None:
    """`noise` is the standard uncertainty of one load against the others."""
    if len(days) < FEWEST_ROUNDS or min(days) <= 0 or min(days) == max(days):
        return None
    x = [math.log10(day) for day in days]
    slope, level = linear_regression(x, loads)
    left = sum((y - level - slope * at) ** 2 for at, y in zip(x, loads, strict=True))
    sigma = max(noise, math.sqrt(left / (len(x) - 2)))
    centre, mean = fmean(x), fmean(loads)
    doubt = sigma / math.sqrt(sum((at - centre) ** 2 for at in x))

    def reached(sign: int) -> float:
        margin = mean - limit + sign * COVERAGE_FACTOR * sigma / math.sqrt(len(x))
        rate = -slope - sign * COVERAGE_FACTOR * doubt
        decades = centre + margin / rate if rate > 0 else math.inf
        return 10**decades if decades < 6 else math.inf

    earliest, likeliest, latest = (reached(sign) for sign in (-1, 0, 1))
    interval = min(earliest, likeliest, latest), likeliest, max(earliest, likeliest, latest)
    return Relaxation(-slope, doubt, interval, max(days))
