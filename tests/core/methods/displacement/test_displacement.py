"""Bolt-end travel, and the stiffness of the clamped parts."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from boltwright.core.bolt.plate_model import element_compliance
from boltwright.core.bolt.plates import (
    ClampedParts,
    ComplianceSource,
    Plate,
    Stack,
    cone_compliance,
)
from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import NoLoadError, UnusableReadingError
from boltwright.core.methods.calibrating import fit
from boltwright.core.methods.displacement import travel_to_load
from boltwright.core.methods.displacement.snug import TravelCurve, find_snug
from boltwright.core.observation import Observation, SnugBy, SnugFacts
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.sim import curves
from support import KN, MM, joint, plan

UM = 1e-6
PLAN = plan(
    bolt=joint(clamp=50),
    method="displacement",
    coefficients={"snug_force": 42.1 * KN, "sensitivity": 0.662 * KN / UM},
)
WIDE = Stack((Plate(60 * MM, 205e9),), hole=22 * MM, bearing=30 * MM, outside=200 * MM)


def past_snug(micrometres, by=SnugBy.RESISTANCE):
    return Observation(Quantity.PAST_SNUG, micrometres * UM, snug=SnugFacts(by, 0.0, 0.0))


def test_the_papers_load_holds_its_load_cell_within_the_interval():
    found = travel_to_load.displacement_load(PLAN, past_snug(31.34))
    assert found.load == pytest.approx(62.85 * KN, abs=5)
    assert found.uncertainty == pytest.approx(
        0.12 * found.load
    )  # twice the paper's, until calibrated
    assert found.load - found.uncertainty < 60.04 * KN


def test_the_papers_sensitivity_from_two_compliances():
    bolt = PLAN.bolt
    length = 1.246e-9 * bolt.material.modulus * bolt.stress_area
    clamped = {"clamped": ClampedParts(0.197e-9, ComplianceSource.TYPED)}
    theirs = replace(PLAN, joint=replace(bolt, given_effective_length=length), coefficients=clamped)
    assert travel_to_load.sensitivity(theirs).value == pytest.approx(0.693e9, abs=5e5)


def test_the_papers_yield_load():
    bolt = joint("M18x1.5", "10.9")
    assert bolt.yield_load == pytest.approx(203 * KN, abs=500)


def test_snug_marked_by_hand_is_less_sure():
    sure, torque, key = (
        travel_to_load.displacement_load(PLAN, past_snug(30, by)).uncertainty
        for by in (SnugBy.RESISTANCE, SnugBy.TORQUE, SnugBy.KEY)
    )
    assert sure < torque < key


def test_there_is_no_load_below_snug():
    with pytest.raises(NoLoadError, match="below snug"):
        travel_to_load.displacement_load(PLAN, past_snug(-1))
    travels = np.linspace(0, 100 * UM, 300)
    with pytest.raises(UnusableReadingError, match="not levelled off"):
        find_snug(TravelCurve(travels, 8 - 4e4 * travels))


@pytest.mark.parametrize("shape", range(5))
@pytest.mark.parametrize("direction", [1, -1])
def test_the_load_is_within_six_percent_whatever_the_settling(shape, direction):
    rng = np.random.default_rng(3)
    for _ in range(10):
        travels, resistances = curves.settling(rng, 60 * UM, shape)
        found = find_snug(TravelCurve(direction * travels, resistances)).past / UM
        assert 42.1 + 0.662 * found == pytest.approx(42.1 + 0.662 * 60, rel=0.06)


def test_a_load_cell_gives_snug_force_and_sensitivity():
    points = [Point("1", (40 + 0.6 * um) * KN, past_snug(um)) for um in (10, 50, 90, 130)]
    found = fit(Procedure.TRAVEL, PLAN, points).calibration
    calibrated = replace(PLAN, joint=replace(PLAN.bolt, calibrations=(found,)))
    assert travel_to_load.displacement_load(calibrated, past_snug(100)).load == pytest.approx(
        100 * KN
    )


@pytest.mark.parametrize("model", [element_compliance, cone_compliance])
def test_a_sleeve_is_exact(model):
    sleeve = replace(WIDE, outside=30 * MM)
    exact = 0.060 / (205e9 * math.pi / 4 * (0.030**2 - 0.022**2))
    assert model(sleeve) == pytest.approx(exact, rel=1e-6)


def test_the_cone_agrees_with_the_closed_form_for_two_frusta():
    spread = 60 * math.tan(math.radians(30))
    log = math.log((spread + 30 - 22) * (30 + 22) / ((spread + 30 + 22) * (30 - 22)))
    exact = 2 * log / (math.pi * 205e9 * 0.022 * math.tan(math.radians(30)))
    assert cone_compliance(WIDE) == pytest.approx(exact, rel=1e-5)


def test_the_mesh_converges_beside_the_cone():
    coarse, usual, fine = (element_compliance(WIDE, fineness) for fineness in (4, 8, 16))
    assert abs(fine - usual) < abs(usual - coarse) / 2
    assert usual == pytest.approx(fine, rel=0.005)
    assert usual == pytest.approx(cone_compliance(WIDE), rel=0.2)


def test_scikit_fem_is_not_loaded_with_the_app():
    code = "import sys, boltwright.tui.screens.setup; print('skfem' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
