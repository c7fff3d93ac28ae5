import numpy as np
import pytest

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.angle_to_load import angle_coefficient
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.torque_angle.elastic_origin import analyse
from boltwright.drivers.sim import curves

SEEDS = range(25)


def drawn(*corners):
    """Straight lines between (angle, torque) corners, 60 samples to each."""
    steps = np.linspace(0, len(corners) - 1, 60 * (len(corners) - 1) + 1)
    return TorqueCurve(
        *(np.interp(steps, range(len(corners)), v) for v in zip(*corners, strict=True))
    )


PLAIN = ((0, 20), (300, 20), (350, 220), (400, 420))


def test_the_coefficient_of_the_paper():
    assert angle_coefficient(1.5e-3, 1.443e-9) == pytest.approx(2887.5, abs=0.1)


def test_the_line_is_projected_to_the_prevailing_torque():
    found = analyse(drawn(*PLAIN))
    assert found.clamp_angle == pytest.approx(100, abs=0.2)
    assert found.facts.prevailing_torque == pytest.approx(20)
    assert found.facts.yield_torque is None


@pytest.mark.parametrize(
    "corners",
    [
        [(-angle, -torque) for angle, torque in PLAIN],
        [(-angle, torque) for angle, torque in PLAIN],
        [*PLAIN, (399, 0)],
        [(-9000, 20), *PLAIN],
        [*PLAIN[:3], (350, 220), (350, 220), PLAIN[3]],
        [*PLAIN[:3], (350, 0), (353, 220), (403, 420)],
        [*PLAIN[:3], (340, 0), (350, 220), PLAIN[3]],
    ],
    ids=["left", "left, torque up", "release", "run-down", "pause", "re-grip", "backswing"],
)
def test_what_real_curves_have_leaves_the_angle_alone(corners):
    assert analyse(drawn(*corners)).clamp_angle == pytest.approx(100, abs=1.5)


def test_a_second_step_may_count_its_angle_from_zero():
    first, second = drawn(*PLAIN[:3]), drawn((0, 220), (50, 420))
    both = TorqueCurve(np.r_[first.angles, second.angles], np.r_[first.torques, second.torques])
    assert analyse(both).clamp_angle == pytest.approx(100, abs=1)


@pytest.mark.parametrize("seed", SEEDS)
def test_noisy_tightenings_are_within_three_percent(seed):
    found = analyse(curves.tightening(np.random.default_rng(seed), 90, 0.004))
    assert found.clamp_angle == pytest.approx(90, rel=0.03)
    assert found.facts.yield_torque is None


@pytest.mark.parametrize("seed", SEEDS)
def test_audits_are_within_eight_percent(seed):
    found = analyse(curves.audit(np.random.default_rng(seed), 70, 0.001, 0.1), audit=True)
    assert found.clamp_angle == pytest.approx(70, rel=0.08)
    assert found.facts.residual_torque == pytest.approx(300, rel=0.01)
    assert found.facts.breakaway_torque == pytest.approx(330, rel=0.02)


def test_yield_is_found_at_the_knee():
    found = analyse(drawn(*PLAIN, (480, 440)))
    assert found.facts.yield_torque == pytest.approx(420, rel=0.01)


def test_points_moved_by_hand_set_the_line():
    found = analyse(drawn((0, 0), (100, 0), (150, 100), (200, 300)), points=(110, 140))
    assert (found.clamp_angle, found.facts.by_hand) == (pytest.approx(100), True)


@pytest.mark.parametrize(
    "shape",
    [lambda x: x**2, lambda x: x**3, lambda x: np.exp(5 * x - 5), lambda x: 0 * x + 0.1],
    ids=["square", "cube", "foot", "flat"],
)
@pytest.mark.parametrize("noise", [0, 0.002])
def test_a_curve_with_no_straight_part_is_refused(shape, noise):
    x = np.linspace(0, 1, 2000)
    torques = 300 * (shape(x) + np.random.default_rng(1).normal(0, noise, len(x)))
    with pytest.raises(UnusableReadingError, match="too little straight part"):
        analyse(TorqueCurve(100 * x, torques))


def test_a_tightening_is_no_audit():
    with pytest.raises(UnusableReadingError, match="breakaway"):
        analyse(drawn(*PLAIN), audit=True)
