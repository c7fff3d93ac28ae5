"""A bolt's loss of load over time, against trends with known answers."""

import math

import pytest

from boltwright.core.audits.relaxation import fit_relaxation


def test_relaxation_is_projected_to_the_limit_in_log_time():
    found = fit_relaxation([1, 10, 100], [120, 116, 112], noise=0.3, limit=108)
    assert (found.loss, found.uncertainty) == pytest.approx((4, 0.3 / math.sqrt(2)))
    assert found.days[0] < found.days[1] == pytest.approx(1000)
    assert found.days[1] < found.days[2] < math.inf
    assert found.loosening


def test_a_loss_within_the_uncertainty_is_no_trend():
    found = fit_relaxation([1, 10, 100], [120, 119.5, 119], noise=1.0, limit=108)
    assert (found.significant, found.loosening, found.days[2]) == (False, False, math.inf)
    assert fit_relaxation([1, 10], [120, 100], noise=1.0, limit=108) is None
