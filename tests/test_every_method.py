"""What must hold for every method, so that a new one is checked as soon as it is registered."""

import dataclasses

import pytest

from boltwright.core.assessment.reading import assess_load
from boltwright.core.errors import InputError
from boltwright.core.methods.registry import METHODS
from boltwright.core.observation import Observation
from boltwright.core.units.quantities import Quantity
from boltwright.core.workable import check_workable
from boltwright.drivers.base import Role
from boltwright.drivers.sim.devices import DEVICES
from boltwright.jobs.methods.registry import GUIDES
from boltwright.tui.screens.methods.registry import PANELS
from support import plan


def test_the_three_tables_hold_the_same_methods():
    assert list(METHODS) == list(GUIDES) == list(PANELS)


def test_no_two_methods_share_a_quantity():
    quantities = [quantity for method in METHODS.values() for quantity in method.quantities]
    assert len(quantities) == len(set(quantities))


@pytest.mark.parametrize("name", METHODS)
def test_a_guide_covers_its_method(name):
    method, guide = METHODS[name], GUIDES[name]
    assert set(guide.advice) == {calibrator.procedure for calibrator in method.calibrators}
    coefficients = {field.name for field in dataclasses.fields(method.coefficients)}
    assert coefficients <= {field.key for field in guide.fields}
    assert set(guide.demo_drivers) <= set(Role)
    assert set(guide.demo_drivers.values()) <= set(DEVICES)


@pytest.mark.parametrize(
    "quantity", [Quantity.TEMPERATURE, Quantity.DISPLACEMENT, Quantity.RESISTANCE]
)
def test_a_quantity_of_no_method_is_not_taken_for_ultrasound(quantity):
    result = assess_load(plan(), Observation(quantity, 1e-3), None)
    assert result.estimate is None
    assert result.refusal == f"No method gives a load from a {quantity.label}."


@pytest.mark.parametrize(
    ("change", "named"),
    [({"method": "dowsing"}, "method"), ({"coefficients": {"clamped": 2.0}}, "coefficients")],
)
def test_a_stored_plan_that_no_method_can_use_is_refused(change, named):
    with pytest.raises(InputError, match=named):
        check_workable(plan(**change))
