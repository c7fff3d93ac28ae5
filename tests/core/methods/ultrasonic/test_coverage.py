"""Monte Carlo: does the stated interval hold the true load about 95 times in 100?

The bolts are drawn from a model of their own, with errors as large as docs/methods.md assumes. So
this checks how errors are carried through, not whether those assumptions are true in the field.
"""

import random
from dataclasses import replace

import pytest

from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.calibrating import fit, made_in_rig
from boltwright.core.methods.ultrasonic.time_to_load import estimate_load
from support import KN, joint, plan, round_trip


class Lot:
    def __init__(self, rng, bolt_to_bolt=0.0):
        self.rng, self.bolt_to_bolt = rng, bolt_to_bolt
        self.stress_factor = 0.276 * rng.gauss(1, 0.07)
        self.temperature_factor = 104e-6 * rng.gauss(1, 0.15)
        self.area = rng.uniform(225.2, 265.2)
        self.stressed_mm = 180 + rng.gauss(20, 3)

    def bolt(self):
        """Returns what a gauge and a thermometer show for a true load and temperature."""
        rng = self.rng
        factor = self.stress_factor * rng.gauss(1, self.bolt_to_bolt)
        stressed, length = self.stressed_mm + rng.gauss(0, 0.5), rng.gauss(240, 0.3)

        def read(kilonewtons, celsius):
            stretch = kilonewtons * stressed / (205 * self.area)
            warmth = 1 + self.temperature_factor * (celsius - 20)
            microseconds = 2 * (length + stretch / factor) * warmth / 5.89
            return round_trip(
                microseconds + rng.gauss(0, 0.001) + rng.gauss(0, 0.003), rng.gauss(celsius, 0.5)
            )

        return read


def holds(rng, lot, bolt, least=10):
    read, load = lot.bolt(), rng.uniform(least, 130)
    estimate = estimate_load(bolt, read(load, rng.uniform(5, 35)), read(0, rng.uniform(5, 35)))
    return abs(estimate.load - load * KN) <= estimate.uncertainty


def test_on_table_constants():
    rng = random.Random(1)
    assert 0.93 <= sum(holds(rng, Lot(rng), joint()) for _ in range(4000)) / 4000 <= 0.99


@pytest.mark.parametrize(
    "procedure",
    [Procedure.LOAD_REGRESSION, Procedure.LOAD_VECTOR, Procedure.STRESS_FACTOR_FROM_LOAD],
)
@pytest.mark.parametrize("specimens", [3, 6])
def test_after_calibrating_on_the_lot(procedure, specimens):
    rng, held = random.Random(2), 0
    for _ in range(1500):
        lot, cell = Lot(rng, bolt_to_bolt=0.015), rng.gauss(1, 0.005)
        points = [
            Point(str(n), load * cell * KN, read(load, 20))
            for n, read in ((n, lot.bolt()) for n in range(specimens))
            for load in (0, 45, 90, 135)
        ]
        found = fit(procedure, plan(), points).calibration
        calibrated = replace(joint(), calibrations=(made_in_rig(found, joint(), 0.0, ""),))
        held += holds(rng, lot, calibrated, least=45)
    assert 0.93 <= held / 1500 <= 0.99
