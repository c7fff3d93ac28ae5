"""Tightening orders, against the published patterns."""

import cmath
import math

import pytest

from boltwright.core.plans.bolt_up import BoltUp, Layout, Pattern
from boltwright.core.plans.patterns import cross_order
from support import plan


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
