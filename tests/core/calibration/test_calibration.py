import math
from dataclasses import replace

import numpy as np
import pytest

from boltwright.core.assessment import findings
from boltwright.core.assessment.reading import assess_load
from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import InputError
from boltwright.core.methods.calibrating import fit, made_in_rig
from boltwright.core.methods.ultrasonic.time_to_load import estimate_load
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Verdict
from boltwright.core.units.quantities import Quantity
from support import EXAMPLE_LOAD, KN, MM, US, joint, microseconds_at, plan, round_trip

REFERENCE = round_trip(81.494)


def loaded(known_for, bolts="123", measured=(40, 80, 120)):
    """Points whose table-constant loads are `measured`, and whose known values follow from it."""
    return [
        Point(bolt, known_for(bolt, load), round_trip(microseconds_at(load)))
        for bolt in bolts
        for load in (0, *measured)
    ]


def with_fit(procedure, points, bolt=None):
    bolt = bolt or joint()
    return replace(
        bolt, calibrations=(*bolt.calibrations, fit(procedure, plan(bolt=bolt), points).calibration)
    )


def offset_line(bolt, load):
    return (1.05 * load + 3 + {"1": -0.4, "2": 0.1, "3": 0.3}[bolt] * load / 40) * KN * (load > 0)


def test_regression_and_vector_agree_with_numpy():
    points = loaded(offset_line)
    x, y = np.tile([40, 80, 120], 3), np.array([p.known for p in points if p.known]) / KN
    regression = fit(Procedure.LOAD_REGRESSION, plan(bolt=joint()), points)
    found = regression.calibration
    assert (found.value, found.offset / KN) == pytest.approx(np.polyfit(x, y, 1), rel=1e-4)
    residuals = [(p.y - p.fitted) / KN for p in regression.plotted]
    assert residuals == pytest.approx(y - np.polyval(np.polyfit(x, y, 1), x), abs=1e-3)
    vector = fit(Procedure.LOAD_VECTOR, plan(bolt=joint()), points).calibration
    assert (vector.value, vector.offset) == pytest.approx((x @ y / (x @ x), 0), rel=1e-4)
    assert regression.warnings == ()


def test_a_load_calibration_corrects_the_load_and_narrows_it_within_its_range():
    found = fit(Procedure.LOAD_REGRESSION, plan(), loaded(offset_line)).calibration
    calibrated = plan().with_calibrations([made_in_rig(found, joint(), 0.0, "")])
    inside, outside = (
        assess_load(calibrated, round_trip(microseconds_at(load)), REFERENCE) for load in (110, 24)
    )
    assert inside.estimate.load / KN == pytest.approx(118.5, abs=0.01)
    assert inside.estimate.uncertainty < 0.06 * inside.estimate.load
    assert inside.findings == ()
    assert "outside the range" in outside.findings[0].text


@pytest.mark.parametrize(
    ("procedure", "known"),
    [
        (Procedure.STRESS_FACTOR_FROM_LOAD, lambda bolt, load: 1.1 * load * KN),
        (Procedure.STRESS_FACTOR_MEASURED, lambda bolt, load: (240 + 1.1 * load / 250.914) * MM),
    ],
)
def test_both_stress_factor_procedures(procedure, known):
    calibrated = with_fit(procedure, loaded(known))
    assert calibrated.constants.stress_factor == pytest.approx(0.276 * 1.1, rel=1e-5)
    load = estimate_load(calibrated, round_trip(82.1, 23), REFERENCE).load
    assert load / 1.1 == EXAMPLE_LOAD


def test_two_calibrations_of_one_error_do_not_correct_it_twice():
    points = loaded(lambda bolt, load: 1.1 * load * KN)
    both = with_fit(
        Procedure.STRESS_FACTOR_FROM_LOAD, points, with_fit(Procedure.LOAD_VECTOR, points)
    )
    assert estimate_load(both, round_trip(82.1, 23), REFERENCE).load / 1.1 == EXAMPLE_LOAD


def test_a_calibration_on_times_does_not_vouch_for_a_gauges_own_load():
    calibrated = plan(
        bolt=with_fit(Procedure.LOAD_VECTOR, loaded(lambda bolt, load: 1.1 * load * KN))
    )
    result = assess_load(calibrated, Observation(Quantity.LOAD, 120 * KN), None)
    assert result.estimate.load == pytest.approx(120 * KN)
    assert result.estimate.uncertainty > 12 * KN
    assert result.findings[0].code == "not-calibrated"


def test_the_temperature_factor_check_value():
    points = [
        Point("1", celsius, Observation(Quantity.LENGTH, length * MM, celsius))
        for celsius, length in ((0, 200), (50, 201.03))
    ]
    found = fit(Procedure.TEMPERATURE_FACTOR, plan(bolt=joint()), points)
    assert found.calibration.value * 1e6 == pytest.approx(102.5, abs=0.05)
    assert [text[:11] for text in found.warnings] == ["Only 1 bolt", "Too few poi"]
    hot = assess_load(
        plan(bolt=with_fit(Procedure.TEMPERATURE_FACTOR, points)), round_trip(82.6, 80), REFERENCE
    )
    assert hot.findings[0].code == "temperature-outside-calibration"


def bars(transducer, delay):
    return [
        Point(str(n), length * MM, round_trip(2 * length / 5.92 + delay, transducer=transducer))
        for n, length in enumerate((75, 150, 240))
    ]


def test_zeros_make_two_transducers_comparable_and_free_the_velocity_of_their_delay():
    zeroed = with_fit(
        Procedure.ZERO, bars("B", 0.75)[:2], with_fit(Procedure.ZERO, bars("A", 0.4)[:2])
    )
    assert [c.value for c in zeroed.calibrations] == pytest.approx([0.4 * US, 0.75 * US])
    result = assess_load(
        plan(bolt=zeroed),
        round_trip(microseconds_at(120) + 0.75, transducer="b"),
        round_trip(81.494 + 0.4, transducer="A"),
    )
    assert (result.estimate.load / KN, result.findings) == (pytest.approx(120, abs=0.01), ())
    assert fit(
        Procedure.VELOCITY, plan(bolt=zeroed), bars("A", 0.4)
    ).calibration.value == pytest.approx(5920)
    assert "no zero" in fit(Procedure.VELOCITY, plan(bolt=joint()), bars("A", 0.4)).warnings[0]


def test_placement_scatter_replaces_the_assumed_figure():
    nanoseconds = [0, 9, -7, 4, -11, 6, 2, -3]
    points = [Point("1", None, round_trip(81.494 + n / 1000)) for n in nanoseconds]
    placed = with_fit(Procedure.PLACEMENT, points)
    assert placed.calibrations[0].value * 1e9 == pytest.approx(np.std(nanoseconds, ddof=1))
    # Student's t for 7 degrees of freedom is 2.365, and a nanosecond is 0.20395 kN.
    expected = np.std(nanoseconds, ddof=1) * 2.365 * math.sqrt(2) * 0.20395
    budget = estimate_load(placed, round_trip(82.1), REFERENCE).budget
    assert budget[-1].expanded / KN == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("procedure", "points", "cause"),
    [
        (Procedure.LOAD_VECTOR, loaded(offset_line)[1:], "needs a point at zero load"),
        (Procedure.LOAD_REGRESSION, loaded(offset_line, measured=(80,)), "loads well apart"),
        (Procedure.LOAD_VECTOR, loaded(lambda bolt, load: load * 4448), "4.45 times"),
        (Procedure.ZERO, bars("A", 0.4)[:1], "second bar"),
        (Procedure.ZERO, [Point("1", 0.0, REFERENCE)], "second bar"),
        (Procedure.VELOCITY, [Point("1", 24 * MM, REFERENCE)], "No bolt metal"),
        (Procedure.PLACEMENT, [Point("1", None, REFERENCE)] * 2, "three placings"),
    ],
)
def test_points_that_give_no_result_say_why(procedure, points, cause):
    with pytest.raises(InputError, match=cause):
        fit(procedure, plan(bolt=joint()), points)


def test_a_calibration_is_refused_on_another_material_and_warned_of_on_another_geometry():
    made = with_fit(Procedure.LOAD_VECTOR, loaded(offset_line)).calibrations
    with pytest.raises(InputError, match="cannot serve for Titanium"):
        joint(material="titanium", calibrations=made).check()
    shorter = plan(bolt=joint(clamp=120, calibrations=made))
    assert "other-geometry" in {note.code for note in findings.about_plan(shorter)}


def test_a_guard_band_passes_only_what_is_surely_in_band():
    # On table constants a load has ±17 %, so the band of 96 to 144 kN leaves about 116 to 123.
    guarded = plan(tolerance=0.2, guard_band=True)
    results = [
        assess_load(guarded, round_trip(microseconds_at(n)), REFERENCE) for n in (110, 120, 128)
    ]
    assert [result.verdict for result in results] == [Verdict.LOW, Verdict.OK, Verdict.HIGH]
    assert results[0].verdict_words == "LOW, by the guard band"
    assert [note.code for note in findings.about_plan(plan(guard_band=True))] == ["no-band-left"]
