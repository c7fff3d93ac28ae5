"""The methods that there are."""

from boltwright.core.methods.displacement.method import DISPLACEMENT
from boltwright.core.methods.method import Method
from boltwright.core.methods.torque_angle.method import TORQUE_ANGLE
from boltwright.core.methods.two_wave.method import TWO_WAVE
from boltwright.core.methods.ultrasonic.method import ULTRASONIC
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.units.quantities import Quantity

_ALL: tuple[Method, ...] = (ULTRASONIC, TWO_WAVE, TORQUE_ANGLE, DISPLACEMENT)
METHODS = {method.name: method for method in _ALL}
READING_QUANTITIES = {quantity: method for method in _ALL for quantity in method.quantities}


def method_of(plan: Plan) -> Method:
    return METHODS[plan.method]


def method_for(seen: Observation) -> Method | None:
    """Returns the method that gives a load for this reading. A torque has none.

    It need not be the group's own: a table may hold any readings, and a setup can be changed.
    """
    return READING_QUANTITIES.get(seen.quantity)


def typed_quantity(plan: Plan) -> Quantity:
    return method_of(plan).typed_quantity(plan)
