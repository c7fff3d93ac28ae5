"""Instruments and a clock that are worked by the test, so that nothing is waited for."""

from boltwright.core.units.quantities import Quantity
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice, Value
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Assignment, Instrument
from support import US, microseconds_at


class _Unplugged(Instrument):
    connected = True

    def stop(self):
        pass


class HandFed:
    def __init__(self, workspace, **drivers):
        self.now = 1000.0
        self.instruments = instruments = ConnectedInstruments(workspace, lambda: self.now)
        self.rings = []
        instruments.alarm.on_ring = lambda: self.rings.append(instruments.alarm.words)
        instruments.by_role = {
            Role(role): _Unplugged(
                Role(role),
                make_driver(name),
                Assignment(name, ""),
                None,
                instruments.receive,
                instruments.clock,
            )
            for role, name in drivers.items()
        }

    def send(self, role, sample, after=0.0):
        self.now += after
        self.instruments.by_role[role].deliver(sample)

    def gauge(self, microseconds, celsius=20.0, after=0.1):
        self.send(Role.GAUGE, Value(Quantity.ROUND_TRIP, microseconds * US, b"", celsius), after)

    def hold(self, kilonewtons):
        """The gauge shows this load of the default joint until it is steady."""
        for _ in range(8):
            self.gauge(microseconds_at(kilonewtons))

    def lift(self):
        self.send(Role.GAUGE, Notice("No echo.", b"NO ECHO"), 0.1)
