"""The uncertainty of values that were given with few digits."""

import math
import re
from collections.abc import Sequence

from boltwright.core.observation import Observation
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.definitions import INCH
from boltwright.core.units.display import Measure

# The steps in which instruments show each measure, coarsest first. Finer ones do not matter.
_STEPS = {
    Measure.TIME: (1e-6, 1e-7, 1e-8),
    Measure.FINE_LENGTH: (1e-4, 1e-3 * INCH, 1e-5, 1e-4 * INCH),
    Measure.LOAD: (1e3,),
    Measure.TRAVEL: (1e-5,),
}
_UNITS = (1e-9, 1e-6, 1e-3, INCH, 1.0, 1e3)
_ENDS_IN_ZERO = re.compile(rb"(?<![0-9])([0-9]{1,9})[.,]([0-9]{0,9}0)(?![0-9])")


def with_rounding(
    estimate: Estimate, readings: Sequence[Observation], written: Sequence[bytes], per_unit: float
) -> Estimate:
    """Returns the estimate with the rounding of its readings: step·√(n/12), for n readings.

    The step is the coarsest that all of their values fit. Zeros at the end of a figure in the
    `written` texts show a finer one. `per_unit` is the load in N for each SI unit of the value.

    >>> from boltwright.core.units.quantities import Quantity
    >>> pair = [Observation(Quantity.ROUND_TRIP, time) for time in (81.4e-6, 82.0e-6)]
    >>> found = Estimate(122e3, 0, 0, ())
    >>> round(with_rounding(found, pair, [b"81.4", b"82.0"], 204e9).uncertainty)
    16657
    >>> with_rounding(found, pair, [b"81.400", b"82.000"], 204e9).uncertainty
    0.0
    """
    values = [value for seen in readings for value in (seen.value, seen.shear) if value]
    for step in _STEPS.get(readings[0].quantity.measure, ()):
        if all(_fits(value, step) for value in values) and step <= _written_step(values, written):
            standard = per_unit * step * math.sqrt(len(readings) / 12)
            return estimate.widened(Contribution(Cause.ROUNDING, standard))
    return estimate


def _fits(value: float, step: float) -> bool:
    return abs(math.remainder(value, step)) < 1e-5 * step


def _written_step(values: Sequence[float], written: Sequence[bytes]) -> float:
    """Returns a little over the finest step in which one of the values was written."""
    finest = math.inf
    for whole, decimals in _ENDS_IN_ZERO.findall(b" ".join(written)):
        figure = float(whole + b"." + decimals)
        for unit in _UNITS:
            if any(math.isclose(figure * unit, value) for value in values):
                finest = min(finest, 1.001 * unit / 10 ** len(decimals))
    return finest
