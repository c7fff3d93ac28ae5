"""A joint's nut factor, and the torques that are suggested from it."""

import random

import pytest

from boltwright.core.bolt_up.friction import fit_friction
from support import KN


def pulls(*nut_factors):
    return {at: (k * 0.02 * 100 * KN, 100 * KN) for at, k in enumerate(nut_factors, 1)}


def test_a_galled_bolt_is_flagged_and_left_out_of_the_fit():
    found = fit_friction(pulls(0.16, 0.20, 0.25, 0.20, 0.55), 0.02)
    assert (found.nut_factor, found.odd) == (pytest.approx(0.2), {5})
    assert found.torque_for(1, 100 * KN, 300 * KN) == (pytest.approx(320), False)
    assert found.torque_for(5, 100 * KN, 300 * KN) == (pytest.approx(400), False)


def test_no_suggested_torque_yields_a_slippery_bolt():
    draw = random.Random(1).uniform
    for _ in range(500):
        factors = [0.18 * draw(0.75, 1.25) for _ in range(16)]
        found = fit_friction(pulls(*factors[:4]), 0.02)
        for at, factor in enumerate(factors, 1):
            assert found.torque_for(at, 150 * KN, 160 * KN)[0] / (factor * 0.02) < 160 * KN


def test_with_two_camps_no_bolt_is_called_odd():
    found = fit_friction(pulls(0.05, 0.05, 0.45, 0.45), 0.02)
    assert (found.nut_factor, found.odd) == (pytest.approx(0.15), set())
