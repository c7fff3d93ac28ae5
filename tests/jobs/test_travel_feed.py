from types import SimpleNamespace

import pytest

from boltwright.core.coefficients import Coefficients, Method
from boltwright.core.quantities import Quantity
from boltwright.core.records import SnugBy
from boltwright.drivers.samples import Torque, Value
from boltwright.jobs import travel_feed
from boltwright.jobs.feed import Context
from boltwright.jobs.station import Role, Station
from support import plan

UM = 1e-6


@pytest.fixture
def send(workspace, monkeypatch):
    def make(**coefficients):
        given = plan(method=Method.DISPLACEMENT, coefficients=Coefficients(**coefficients))
        feed = travel_feed.TravelFeed(Station(workspace), given)
        feed.restart(given, 1, Context())

        def at(seconds, role, sample):
            monkeypatch.setattr(travel_feed, "time", SimpleNamespace(monotonic=lambda: seconds))
            feed.add(SimpleNamespace(role=role, simulated=True, label=""), sample)
            return feed.travel.snug

        return at

    return make


def travel(micrometres):
    return Value(quantity=Quantity.DISPLACEMENT, value=micrometres * UM, raw=b"")


def test_a_slow_meter_does_not_put_snug_late(send):
    """The end moves 20 µm a second, and the resistance levels off at 150 µm."""
    at = send()
    for tick in range(150):
        snug = at(tick / 10, Role.INDICATOR, travel(2 * tick))
        if tick % 5 == 0:
            ohms = 10 + max(150 - 20 * (tick / 10 + 0.05), 0)
            at(
                tick / 10 + 0.05,
                Role.OHMMETER,
                Value(quantity=Quantity.RESISTANCE, value=ohms, raw=b""),
            )
    assert snug.at == pytest.approx(150 * UM, abs=2 * UM)


def test_snug_is_where_the_wrench_reaches_the_snug_torque(send):
    at = send(snug_torque=100.0)
    for tick in range(20):
        at(tick, Role.INDICATOR, travel(10 * tick))
        snug = at(
            tick + 0.5, Role.WRENCH, Torque(torque=15.0 * tick, angle=None, final=False, raw=b"")
        )
    assert (snug.by, snug.at) == (SnugBy.TORQUE, pytest.approx(70 * UM))
