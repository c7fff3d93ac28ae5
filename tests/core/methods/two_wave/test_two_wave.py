import math
from dataclasses import replace

import pytest

from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.calibrating import fit
from boltwright.core.methods.two_wave import two_times
from boltwright.core.observation import Observation
from boltwright.core.units.quantities import Quantity
from support import MPA, US, plan

LONG, SHEAR, SHAPE = 2.27397e-11, 4.69069e-12, 1.10
GIVEN = {
    "unloaded_ratio": 1.83,
    "ratio_spread": 0.0002,
    "beta_long": LONG,
    "beta_shear": SHEAR,
    "shear_temperature_factor": 140e-6,
    "shape_factor": SHAPE,
}
PLAN = plan(method="two-wave", coefficients=GIVEN)
AREA = math.pi * 0.01**2


def waves(megapascals, celsius=20.0, permanent=0.0, ratio=1.83):
    mean, warmer = megapascals * MPA / SHAPE, celsius - 20
    long = (1 + LONG * mean + permanent) * (1 + PLAN.bolt.material.temperature_factor * warmer)
    shear = ratio * (1 + SHEAR * mean + permanent) * (1 + 140e-6 * warmer)
    return Observation(Quantity.TWO_WAVES, 61 * US * long, celsius, shear=61 * US * shear)


def test_the_worked_example_and_its_sensitivity_to_the_ratio():
    stress, off = (
        two_times.stress_from_ratio(111.820408 / 61.504407, ratio, SHAPE, LONG, SHEAR) / MPA
        for ratio in (1.83, 1.83 * 1.001)
    )
    assert stress == pytest.approx(400.0, abs=0.05)
    assert off - stress == pytest.approx(61, abs=1.5)


@pytest.mark.parametrize("celsius", [-10.0, 20.0, 60.0])
@pytest.mark.parametrize("reference", [None, waves(0, 25.0)])
def test_temperature_is_corrected_for_each_wave(celsius, reference):
    found = two_times.estimate_load(PLAN, waves(400, celsius), reference)
    assert found.load == pytest.approx(400 * MPA * AREA, rel=1e-4)


def test_the_lots_spread_widens_the_interval_only_without_a_reference():
    wide = replace(PLAN, coefficients=GIVEN | {"ratio_spread": 0.00183})
    alone, paired = (two_times.estimate_load(wide, waves(400), r) for r in (None, waves(0)))
    assert alone.uncertainty > 2 * 60 * MPA * AREA > paired.uncertainty


def test_permanent_stretch_drops_out_of_the_load_and_is_reported():
    seen = waves(400, permanent=0.004)
    assert two_times.estimate_load(PLAN, seen, waves(0)).load == pytest.approx(400 * MPA * AREA)
    changes = two_times.changes_since(PLAN, seen, waves(0))
    assert changes.permanent_strain == pytest.approx(0.004)
    assert changes.yielded


def test_an_elastic_bolt_is_neither_suspect_nor_yielded():
    changes = two_times.changes_since(PLAN, waves(400), waves(0))
    assert (changes.suspect, changes.yielded) == (False, False)


def test_their_short_elastic_specimen_is_only_suspect():
    changes = two_times.Changes(
        0.520e-2, 0.282e-2, stress=440e6, permanent_strain=0.0, uncertainty=1e-4
    )
    assert (changes.suspect, changes.yielded) == (True, False)


@pytest.mark.parametrize(
    ("missing", "words"),
    [("beta_long", "nobody"), ("shear_temperature_factor", "nobody"), ("unloaded_ratio", "lot")],
)
def test_it_refuses_coefficients_nobody_gave(missing, words):
    lacking = replace(PLAN, coefficients=GIVEN | {missing: None})
    with pytest.raises(UnusableReadingError, match=words):
        two_times.estimate_load(lacking, waves(400), None)


def test_swapped_times_are_refused():
    seen = waves(400)
    with pytest.raises(UnusableReadingError, match="swapped"):
        two_times.estimate_load(PLAN, replace(seen, value=seen.shear, shear=seen.value), None)


def test_the_ratio_is_calibrated_on_loose_bolts_at_any_temperature():
    lot = [(1.8198, 5.0), (1.8200, 20.0), (1.8202, 45.0)]
    points = [Point(str(n), None, waves(0, c, ratio=r)) for n, (r, c) in enumerate(lot)]
    found = fit(Procedure.UNLOADED_RATIO, PLAN, points).calibration
    assert found.value == pytest.approx(1.82)
    assert found.uncertainty > 0.0002
    calibrated = replace(PLAN, joint=replace(PLAN.bolt, calibrations=(found,)))
    load = two_times.estimate_load(calibrated, waves(400, ratio=1.82), None).load
    assert load == pytest.approx(400 * MPA * AREA, rel=1e-4)
