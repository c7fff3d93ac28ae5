"""The least-squares straight line, which calibrations and curves share."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class LineFit(NamedTuple):
    """Holds the line y = intercept + slope·x, and the points' standard deviation about it.

    A leverage is the standard error that a scatter of 1 would give to the slope or the intercept.
    """

    slope: float
    intercept: float
    scatter: float
    slope_leverage: float
    intercept_leverage: float

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def slope_error(self, least_scatter: float = 0.0) -> float:
        """Returns the slope's standard error, for a scatter of at least `least_scatter`."""
        return max(self.scatter, least_scatter) * self.slope_leverage

    def intercept_error(self, least_scatter: float = 0.0) -> float:
        """Returns the intercept's standard error, for a scatter of at least `least_scatter`."""
        return max(self.scatter, least_scatter) * self.intercept_leverage


def fit_line(x: "ArrayLike", y: "ArrayLike", through_zero: bool = False) -> LineFit:
    """Returns the line with the least sum of squared errors in y, in the units of x and y.

        scatter         = √(Σ error² / (n − 2))
        slope error     = scatter / √Sxx, where Sxx = Σ(x − mean x)²
        intercept error = scatter·√(1/n + (mean x)²/Sxx)

    The standard errors hold where x is exact, and the errors in y are independent and alike. The
    x must not all be equal. A line `through_zero` has n − 1 and Sxx = Σx², so one point is enough.
    With no point to spare the scatter is zero, but for rounding.

    >>> line = fit_line([1, 2, 3], [1, 3, 2])
    >>> round(line.slope, 3), round(line.intercept, 3), round(line.scatter**2, 3)
    (0.5, 1.0, 1.5)
    >>> round(line.slope_error() ** 2, 3), round(line.intercept_error() ** 2, 3)
    (0.75, 3.5)
    """
    # These are slow to load. scipy.stats has linregress, but loads four times as slowly.
    import numpy as np
    from scipy.linalg import lstsq

    xs, ys = np.asarray(x, float), np.asarray(y, float)
    # About a point that the line must pass through, only the slope is unknown, at any scale of x.
    x0, y0 = (0.0, 0.0) if through_zero else (float(xs.mean()), float(ys.mean()))
    dx, dy = xs - x0, ys - y0
    slope = float(lstsq(dx[:, np.newaxis], dy, check_finite=False, lapack_driver="gelsy")[0][0])
    spare = len(xs) - (1 if through_zero else 2)
    scatter = float(np.linalg.norm(dy - slope * dx)) / math.sqrt(max(spare, 1))
    slope_leverage = 1 / math.sqrt(dx @ dx)
    intercept_leverage = 0.0 if through_zero else math.hypot(len(xs) ** -0.5, x0 * slope_leverage)
    return LineFit(slope, y0 - slope * x0, scatter, slope_leverage, intercept_leverage)
