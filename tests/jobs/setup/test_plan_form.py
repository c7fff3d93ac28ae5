from dataclasses import replace

import pytest

from boltwright.core.bolt.geometry import AreaRule, Section
from boltwright.core.units.display import Units
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.setup.bolt_fields import read_bolt
from boltwright.jobs.setup.plan_form import plan_values, read_plan
from support import KN, MM, joint, plan


@pytest.mark.parametrize("units", Units)
def test_a_plan_survives_its_form(units):
    bolt = joint("1-1/8-8", "B7", shank=20 * MM, bore=5 * MM, area_rule=AreaRule.AVERAGE)
    bolt = replace(
        bolt,
        waist=Section(40 * MM, 22 * MM),
        sections=(Section(30 * MM, 25 * MM),),
        material=replace(bolt.material, name="Our alloy", stress_factor=0.3),
    )
    fields = Fields(plan_values(plan(bolt=bolt), units), units)
    read = read_plan(fields, read_bolt(fields))
    assert fields.errors == {}
    assert read.bolt.material.name == "Our alloy"
    assert read.bolt.load_factor == pytest.approx(bolt.load_factor, rel=1e-6)
    assert read.band.high == pytest.approx(132 * KN)
