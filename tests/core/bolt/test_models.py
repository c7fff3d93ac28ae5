"""Check values from Han and Kim, and from Deputat and Kuśmider."""

from dataclasses import replace

import pytest

from boltwright.core.bolt import models
from boltwright.core.bolt.geometry import JointType
from boltwright.core.bolt.models import BoltModel, StretchedSpecimen
from boltwright.core.methods.ultrasonic import time_to_load
from support import KN, MM, MPA, US, joint, round_trip

KGF_PER_MM2 = 9.80665 * MPA
MODULUS, K = 205e9, -11.18e-5 / KGF_PER_MM2


@pytest.fixture
def two_section():
    bolt = joint(
        kind=JointType.THROUGH_BOLT, clamp=150, shank=100 * MM, model=BoltModel.TWO_SECTION
    )
    steel = replace(
        bolt.material, modulus=MODULUS, velocity=5900.0, stress_factor=1 / (1 - K * MODULUS)
    )
    return replace(bolt, material=steel)


def test_a_stress_factor_of_three_tenths_is_their_k():
    assert models.velocity_coefficient(0.300, MODULUS) == pytest.approx(-1.14004e-11, rel=2e-3)


def test_two_sections_give_their_delay_and_elongation(two_section):
    growth = models.exact_growth(two_section.segments, 100 * KN, MODULUS, K)
    assert 2 * growth / 5900 == pytest.approx(321.74e-9, abs=0.02e-9)
    assert 100 * KN / two_section.load_factor == pytest.approx(0.28327 * MM, abs=1e-8)


def test_the_exact_solution_gives_the_load_back(two_section):
    found = time_to_load.estimate_load(
        two_section, round_trip(81.356 + 0.32174), round_trip(81.356)
    )
    assert found.load == pytest.approx(100 * KN, abs=10)


def test_k_comes_from_a_known_load(two_section):
    growth = 0.32174 * US * 5900 / 2
    found = models.k_from_load(two_section.segments, growth, 100 * KN, MODULUS)
    assert found == pytest.approx(-1.14004e-11, rel=1e-4)


@pytest.mark.parametrize(("shank", "expected"), [(145, 1.111), (77, 1.915)])
def test_the_shape_factor_of_their_studs(shank, expected):
    stud = joint("M16", clamp=shank + 4, length=180, shank=shank * MM, model=BoltModel.SHAPE_FACTOR)
    assert stud.shape_factor == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize(
    ("changes", "expected"), [((0.905e-2, 0.520e-2), 2.276e-4), ((0.361e-2, 0.282e-2), 0.467e-4)]
)
def test_beta_from_their_two_specimens(changes, expected):
    long, short = (
        StretchedSpecimen(180 * MM, shank * MM, change)
        for shank, change in zip((145, 77), changes, strict=True)
    )
    beta = models.beta_from_specimens(long, short, 44.78 * KGF_PER_MM2)
    assert beta * KGF_PER_MM2 == pytest.approx(expected, abs=5e-8)
