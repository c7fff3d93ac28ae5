"""Curves that wander, and curves of bolts that fail."""

from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.torque_angle.elastic_origin import analyse
from hand_tightening import by_hand, plain_line

RISE = [(0, 2), (100, 2), (200, 202)]


def drawn(*corners, step=0.5):
    """Straight lines between (angle, torque) corners. A line that is upright has eight samples."""
    pieces = [
        np.linspace(start, end, max(round(abs(end[0] - start[0]) / step), 8), endpoint=False)
        for start, end in pairwise(corners)
    ]
    return TorqueCurve(*np.concatenate([*pieces, [corners[-1]]]).T)


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def analysed(wander, regrips=0, in_proportion=True):
    rng = np.random.default_rng(7)
    made = (by_hand(rng, wander, regrips, in_proportion) for _ in range(100))
    found = [(curve, true, analyse(curve)) for curve, true in made]
    return [one for one in found if one[2].facts.yield_torque is None]


@pytest.mark.parametrize("in_proportion", [True, False])
@pytest.mark.parametrize("regrips", [0, 2])
def test_a_wandering_curve_is_read_better_than_by_a_plain_line(regrips, in_proportion):
    found = analysed(0.04, regrips, in_proportion)
    errors = [one.clamp_angle / true - 1 for _, true, one in found]
    assert len(found) >= 95
    assert rms(errors) <= rms([plain_line(curve) / true - 1 for curve, true, _ in found])
    covered = [abs(one.clamp_angle - true) < 2 * one.facts.uncertainty for _, true, one in found]
    assert np.mean(covered) > 0.8
    assert max(one.facts.prevailing_torque for *_, one in found) == 0


def test_the_uncertainty_grows_with_the_wander():
    none, some, much = (
        np.median([one.facts.uncertainty / true for _, true, one in analysed(wander)])
        for wander in (0, 0.02, 0.06)
    )
    assert none < 0.002 < some < much / 2


def test_a_lock_nuts_torque_is_taken_from_setup_only_with_no_run_down():
    assert analyse(drawn((0, 22), (100, 222)), prevailing=22).clamp_angle == pytest.approx(100)
    assert analyse(drawn(*RISE), prevailing=22).facts.prevailing_torque == pytest.approx(2)


def test_a_soft_joint_is_read_above_its_long_foot():
    angles = np.linspace(-150, 100, 600)
    found = analyse(TorqueCurve(angles, 2 * 22 * np.logaddexp(0, angles / 22)))
    assert found.clamp_angle == pytest.approx(100, rel=0.07)


@pytest.mark.parametrize(
    "ending",
    [
        [(200.5, 0), (260, 0)],
        [(200.5, 0), (208, 0)],
        [(230, 150), (231, 0), (400, 0)],
        [(240, 60), (500, 40)],
        [(205, 130), (300, 125), (300, 0)],
        [(210, 60), (300, 110), (390, 50), (480, 100)],
    ],
    ids=["snaps", "tool stops soon", "necks", "strips", "half strips", "skips threads"],
)
@pytest.mark.parametrize("hand", [1, -1], ids=["right", "left"])
def test_a_bolt_whose_torque_collapses_has_failed(ending, hand):
    curve = drawn(*RISE, *ending)
    facts = analyse(TorqueCurve(hand * curve.angles, hand * curve.torques)).facts
    assert facts.collapsed
    assert facts.yield_torque == pytest.approx(202)


def test_a_bolt_that_snaps_in_an_audit_has_failed():
    curve = drawn((0, 0), (1, 320), (2, 300), (8, 320), (8.2, 0), (40, 0), step=0.05)
    assert analyse(curve, audit=True).facts.collapsed


def test_a_bolt_that_necks_until_the_tool_stops_has_yielded():
    facts = analyse(drawn(*RISE, (225, 150), (225, 0))).facts
    assert facts.yield_torque == pytest.approx(202, rel=0.02)


@pytest.mark.parametrize(
    "ending",
    [[(200, 0)], [(202, 0)], [(196, 0), (170, 0)], [(200.5, 0), (203, 0)], [(200, 0), (230, 0)]],
)
def test_letting_go_of_the_wrench_is_no_failure(ending):
    found = analyse(drawn(*RISE, *ending))
    assert found.facts.yield_torque is None
    assert found.clamp_angle == pytest.approx(100, abs=1)


def test_a_nut_that_is_loosened_again_has_no_load():
    with pytest.raises(UnusableReadingError, match="loosened again"):
        analyse(drawn(*RISE, (199, 0), (197, -160), (100, 0)))


@pytest.mark.parametrize("first_peak", [120, 260])
@pytest.mark.parametrize("sign", [1, -1], ids=["unsigned", "signed"])
def test_only_the_tightening_after_a_loosening_counts(first_peak, sign):
    end = 100 + first_peak / 2
    first = [(0, 2), (100, 2), (end, first_peak), (end, sign * 0.8 * first_peak), (100, sign * 2)]
    assert analyse(drawn(*first, (40, 2), *RISE[1:])).clamp_angle == pytest.approx(100, abs=1)


def test_a_bolt_that_turns_with_its_nut_is_refused():
    with pytest.raises(UnusableReadingError, match="stood still while the nut turned 2"):
        analyse(drawn(*RISE[:2], (140, 82), (165, 82), (225, 202)))


@pytest.mark.parametrize(
    ("ending", "step"),
    [([(245, 206), (260, 236)], 0.5), ([(220, 203)], 10)],
    ids=["bottoms", "coarse"],
)
def test_a_flat_stretch_at_the_top_is_yield_whatever_follows(ending, step):
    assert analyse(drawn(*RISE, *ending, step=step)).facts.yield_torque == pytest.approx(
        202, rel=0.03
    )


@pytest.mark.parametrize("height", [1.3, 2])
def test_one_spiked_sample_changes_nothing(height):
    curve = drawn(*RISE)
    curve.torques[330] = 202 * height
    found = analyse(curve)
    assert (found.facts.yield_torque, found.clamp_angle) == (None, pytest.approx(100, abs=0.5))


@pytest.mark.filterwarnings("error")
def test_a_curve_of_any_shape_gives_an_angle_or_a_refusal():
    rng, angles_found = np.random.default_rng(5), []
    for _ in range(2000):
        corners = rng.integers(2, 8)
        along = np.linspace(0, corners - 1, rng.choice([8, 12, 60, 400]))
        turns = np.cumsum(rng.choice([0, -30, -3, 1, 10, 80], corners))
        torques = np.interp(along, range(corners), rng.choice([0, -100, 1, 50, 200], corners))
        torques += rng.normal(0, rng.choice([0, 1, 20]), len(along))
        curve = TorqueCurve(np.interp(along, range(corners), turns), torques)
        with suppress(UnusableReadingError):
            found = analyse(curve, audit=rng.random() < 0.2, prevailing=rng.choice([0, 30, 500]))
            angles_found.append(found.clamp_angle)
            assert np.isfinite(found.facts.uncertainty)
    assert len(angles_found) > 100
    assert 0 < min(angles_found) <= max(angles_found) < np.inf
