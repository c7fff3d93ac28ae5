"""A station whose instruments and clock are worked by the test, so that nothing is waited for."""

from boltwright.core.units.quantities import Quantity
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice, Value
from boltwright.jobs.instruments.connected import Role, Station
from boltwright.jobs.instruments.instrument import Assignment, Instrument
from support import US, microseconds_at


class _Unplugged(Instrument):
    connected = True

    def stop(self):
        pass


class HandFed:
    def __init__(self, workspace, **drivers):
        self.now = 1000.0
        self.station = station = Station(workspace, lambda: self.now)
        self.rings = []
        station.alarm.on_ring = lambda: self.rings.append(station.alarm.words)
        station.instruments = {
            Role(role): _Unplugged(
                Role(role),
                make_driver(name),
                Assignment(name, ""),
                None,
                station.receive,
                station.clock,
            )
            for role, name in drivers.items()
        }

    def send(self, role, sample, after=0.0):
        self.now += after
        self.station.instruments[role].deliver(sample)

    def gauge(self, microseconds, celsius=20.0, after=0.1):
        self.send(Role.GAUGE, Value(Quantity.ROUND_TRIP, microseconds * US, b"", celsius), after)

    def hold(self, kilonewtons):
        """The gauge shows this load of the default joint until it is steady."""
        for _ in range(8):
            self.gauge(microseconds_at(kilonewtons))

    def lift(self):
        self.send(Role.GAUGE, Notice("No echo.", b"NO ECHO"), 0.1)
