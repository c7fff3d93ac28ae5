"""Arithmetic on a series of points, which the methods that record curves share."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]


def binned(x: Floats, y: Floats, bins: int) -> tuple[Floats, Floats]:
    """Returns the means of x and of y over equal steps of x, which must rise."""
    low, high = x[0], x[-1]
    index = np.minimum(((x - low) / (high - low or 1) * bins).astype(int), bins - 1)
    counts = np.bincount(index)
    used = counts > 0
    return np.bincount(index, x)[used] / counts[used], np.bincount(index, y)[used] / counts[used]


def upright(values: Floats) -> Floats:
    """Returns the values, with their signs turned if the largest in size is negative."""
    return values if values.max() >= -values.min() else -values


def noise_of(values: Floats) -> float:
    """Returns the standard deviation of the noise on a smooth curve, in the unit of `values`.

    σ = median(|y[i−1] − 2·y[i] + y[i+1]|) / (0.6745·√6). A smooth curve has next to no second
    differences, while those of white noise have the deviation σ·√6. The median of a normal
    value's size is 0.6745 of its deviation. With fewer than three values the result is zero. It
    holds for normal noise that is independent from one value to the next.

    >>> round(noise_of(np.array([0.0, 1.0, 0.0, 1.0])), 3)
    1.211
    """
    if len(values) < 3:
        return 0.0
    return float(np.median(np.abs(np.diff(values, 2)))) / (0.6745 * math.sqrt(6))
