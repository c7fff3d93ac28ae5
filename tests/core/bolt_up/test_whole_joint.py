"""Patterns, flanges, friction and relaxation, against published figures and sums done by hand."""

import cmath
import math
import random
from dataclasses import replace

import pytest

from boltwright.core.audits.relaxation import fit_relaxation
from boltwright.core.bolt.flanges import CLASSES, SIZES, flange_bolting
from boltwright.core.bolt.threads import parse_thread
from boltwright.core.bolt_up.friction import fit_friction
from boltwright.core.errors import InputError
from boltwright.core.plans.bolt_up import BoltUp, Layout, Pattern
from boltwright.core.plans.patterns import cross_order
from boltwright.core.plans.plan import Target, TargetKind
from support import KN, joint, plan


@pytest.mark.parametrize(
    "published",
    [
        "1 3 2 4",
        "1 5 3 7 2 6 4 8",
        "1 7 4 10 2 8 5 11 3 9 6 12",
        "1 9 5 13 3 11 7 15 2 10 6 14 4 12 8 16",
        "1 11 6 16 3 13 8 18 5 15 10 20 2 12 7 17 4 14 9 19",
        "1 13 7 19 4 16 10 22 2 14 8 20 5 17 11 23 3 15 9 21 6 18 12 24",
    ],
)
def test_published_cross_patterns(published):
    order = tuple(map(int, published.split()))
    assert cross_order(len(order)) == order


def test_every_count_gets_each_bolt_once_and_stays_balanced():
    for bolts in (*range(1, 201), 999, 1000):
        order, lean = cross_order(bolts), 0j
        assert sorted(order) == list(range(1, bolts + 1))
        for at in order:
            lean += cmath.exp(2j * math.pi * at / bolts)
            assert abs(lean) < 1.25


def test_rows_go_from_the_centre_out_and_have_their_own_neighbours():
    rows = plan(bolts=10, layout=Layout(rows=2), bolt_up=BoltUp(Pattern.CROSS))
    assert rows.order == (3, 8, 2, 9, 4, 7, 1, 10, 5, 6)
    assert (rows.neighbours(5), rows.neighbours(7)) == ({4, 10}, {2, 6, 8})


@pytest.mark.parametrize(
    ("size", "rating", "bolts", "thread"),
    [
        ("1/2", "150", 4, "1/2-13"),
        ('6"', "300#", 12, "3/4-10"),
        ("1.5", "Class 2500", 4, "1-1/8-8"),
        ("NPS 24", "1500", 16, "3-1/2-8"),
    ],
)
def test_flange_bolting(size, rating, bolts, thread):
    assert flange_bolting(size, rating)[1:] == (bolts, thread)


def test_every_flange_has_a_real_thread_or_is_refused():
    missing = []
    for size in SIZES:
        for rating in CLASSES:
            try:
                parse_thread(flange_bolting(size, rating)[2])
            except InputError:
                missing.append((size, rating))
    assert len(missing) == 11


def test_a_stress_on_the_root_area_is_less_load():
    stud, fifty_ksi = joint("1-8", "B7"), 344.738e6
    loads = [
        Target(k, fifty_ksi, 0.1).load(stud) for k in (TargetKind.STRESS, TargetKind.ROOT_STRESS)
    ]
    assert [load / 4.44822 / 50_000 for load in loads] == pytest.approx([0.6057, 0.5509], abs=2e-4)


@pytest.mark.parametrize(
    ("bolt_up", "words"),
    [
        (BoltUp(Pattern.OWN, (1, 2, 2, 4)), "each of the 4 bolts once"),
        (BoltUp(passes=(0.7, 0.3, 1.0)), "must rise"),
        (BoltUp(passes=(0.3, 0.7)), "end at 100"),
        (BoltUp(by_torque=frozenset({1, 2, 3, 4})), "must be measured"),
    ],
)
def test_a_bolt_up_that_cannot_work_is_refused(bolt_up, words):
    with pytest.raises(InputError, match=words):
        replace(plan(), bolt_up=bolt_up).check(rereads=True)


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


def test_with_two_camps_no_bolt_is_called_odd():
    found = fit_friction(pulls(0.05, 0.05, 0.45, 0.45), 0.02)
    assert (found.nut_factor, found.odd) == (pytest.approx(0.15), set())
