import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import linregress

from boltwright.core.line_fit import fit_line


@pytest.mark.parametrize(("start", "step"), [(0, 1), (1e-4, 1e-9), (1e5, 2e4), (36_000, 0.01)])
def test_the_fit_agrees_with_linregress_at_any_scale(start, step):
    x = start + step * np.arange(20)
    y = 7 + 3 * np.arange(20) + np.random.default_rng(1).normal(0, 2, 20)
    line, expected = fit_line(x, y), linregress(x, y)
    assert (line.slope, line.intercept) == pytest.approx((expected.slope, expected.intercept))
    assert line.slope_error() == pytest.approx(expected.stderr)
    assert line.intercept_error() == pytest.approx(expected.intercept_stderr)


def test_a_line_through_zero_has_no_intercept():
    line = fit_line([1, 2], [3, 1], through_zero=True)
    assert (line.slope, line.scatter**2, line.slope_error()) == pytest.approx((1, 5, 1))
    assert (line.intercept, line.intercept_error()) == (0, 0)
    assert fit_line([4], [6], through_zero=True).at(2) == pytest.approx(3)


def test_two_points_take_their_errors_from_the_least_scatter():
    line = fit_line([1, 2], [5, 8])
    assert line.scatter == pytest.approx(0)
    # The slope is y₂ − y₁, and the intercept is 2·y₁ − y₂.
    assert line.slope_error(0.1) == pytest.approx(0.1 * 2**0.5)
    assert line.intercept_error(0.1) == pytest.approx(0.1 * 5**0.5)


def test_equal_values_have_no_slope():
    assert fit_line([0, 1, 2], [120e3] * 3).slope == 0


def test_importing_the_fits_loads_neither_numpy_nor_scipy():
    code = (
        "import sys, boltwright.core.audits.relaxation, boltwright.core.calibration.fitting;"
        "print({'numpy', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
