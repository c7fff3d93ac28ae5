"""Load from the change in a bolt's ultrasonic length."""

import math
from dataclasses import replace

from boltwright.core.bolt import models
from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.materials import Material
from boltwright.core.bolt.models import BoltModel
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.method import checked_stress
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.observation import Observation
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.quantities import Quantity

STANDARD_TEMPERATURE = 20.0

# Beyond this a length is a slip of unit or bolt, whatever has happened to the metal.
_LENGTH_RATIO_LIMIT = 10.0


def length_per_unit(quantity: Quantity, bolt: Bolt) -> float:
    """Ultrasonic length per SI unit of what the gauge sends."""
    material = bolt.constants
    match quantity:
        case Quantity.ROUND_TRIP | Quantity.TWO_WAVES:
            return material.velocity / 2
        case Quantity.ONE_WAY:
            return material.velocity
        case Quantity.ELONGATION:
            return 1 / material.stress_factor
        case Quantity.LOAD:
            return 1 / (material.stress_factor * bolt.load_factor)
        case _:
            return 1.0


def load_line(bolt: Bolt, quantity: Quantity) -> tuple[float, float]:
    """Load per metre of ultrasonic growth, and the load at no growth."""
    plain = bolt.constants.stress_factor * bolt.load_factor
    line = bolt.load_calibration(quantity)
    return (plain * line.value, line.offset) if line else (plain, 0.0)


def load_per_unit(quantity: Quantity, bolt: Bolt) -> float:
    return length_per_unit(quantity, bolt) * load_line(bolt, quantity)[0]


def assumed_temperature(seen: Observation, other: Observation | None) -> float | None:
    """A reading with no temperature is taken to be as warm as the one it is compared with."""
    return other.temperature if seen.temperature is None and other else seen.temperature


def thermal_ratio(material: Material, temperature: float) -> float:
    return 1 + material.temperature_factor * (temperature - STANDARD_TEMPERATURE)


def ultrasonic_length(bolt: Bolt, seen: Observation, other: Observation | None = None) -> float:
    """The length at 20 °C."""
    length = seen.value * length_per_unit(seen.quantity, bolt)
    temperature = assumed_temperature(seen, other) if seen.quantity.needs_temperature else None
    return length if temperature is None else length / thermal_ratio(bolt.constants, temperature)


def check_believable(bolt: Bolt, seen: Observation) -> None:
    """Refuse a time or length that cannot belong to this bolt."""
    if not seen.quantity.takes_reference:
        return
    ratio = ultrasonic_length(bolt, seen) / bolt.length
    if ratio <= 0:
        raise UnusableReadingError(f"The {seen.quantity.label} must be more than zero.")
    if not 1 / _LENGTH_RATIO_LIMIT <= ratio <= _LENGTH_RATIO_LIMIT:
        raise UnusableReadingError(
            f"That {seen.quantity.label} would make the bolt over ten times "
            f"{'longer' if ratio > 1 else 'shorter'} than its entered length. "
            "Check the value and its unit."
        )


def delay_between(bolt: Bolt, seen: Observation, reference: Observation) -> float:
    """How much more delay the reading's transducer has than the reference's, where known."""
    zeros = () if seen.echo else bolt.zeros_between(seen.transducer, reference.transducer)
    return zeros[0].value - zeros[1].value if zeros else 0.0


def growth(bolt: Bolt, seen: Observation, reference: Observation | None) -> float:
    """How much the ultrasonic length has grown. An elongation or a load needs no reference."""
    if not seen.quantity.needs_reference:
        return seen.value * length_per_unit(seen.quantity, bolt)
    if reference is None:
        raise UnusableReadingError("This bolt has no reference reading to compare with.")
    if seen.quantity.family is not reference.quantity.family:
        raise UnusableReadingError(
            f"The reference is a {reference.quantity.dimension} and this reading is a "
            f"{seen.quantity.dimension}. Any difference in sound velocity would show as load, "
            "so set the gauge as it was for the reference."
        )
    if (seen.echo is None) != (reference.echo is None):
        raise UnusableReadingError(
            "Only one of this reading and its reference was timed from a waveform, so they start "
            "from different zeros. Use the gauge that took the reference."
        )
    delay = delay_between(bolt, seen, reference) * length_per_unit(Quantity.ROUND_TRIP, bolt)
    lengths = ultrasonic_length(bolt, seen, reference), ultrasonic_length(bolt, reference, seen)
    return lengths[0] - lengths[1] - delay


def estimate_load(bolt: Bolt, seen: Observation, reference: Observation | None) -> Estimate:
    # A gauge that sends a difference still took two readings to get it.
    earlier = reference if reference and seen.quantity.needs_reference else seen
    return _estimate(bolt, growth(bolt, seen, reference), seen, earlier)


def expected_estimate(bolt: Bolt, load: float, quantity: Quantity) -> Estimate:
    """What a careful reading at `load` would come to, for planning."""
    seen = Observation(quantity, 0.0, STANDARD_TEMPERATURE)
    return _estimate(bolt, _growth_at(bolt, load, quantity), seen, seen)


def gauge_value_at(
    bolt: Bolt, load: float, seen: Observation, reference: Observation | None
) -> float:
    """What a gauge like the one in `seen` would show at `load`, at the same temperature."""
    none, one = (growth(bolt, replace(seen, value=value), reference) for value in (0.0, 1.0))
    return (_growth_at(bolt, load, seen.quantity) - none) / (one - none)


def model_load(bolt: Bolt, grown: float, quantity: Quantity) -> float:
    """Before any load calibration."""
    constants = bolt.constants
    if not _is_exact(bolt, quantity):
        return grown * constants.stress_factor * bolt.load_factor
    k = models.velocity_coefficient(constants.stress_factor, constants.modulus)
    return models.exact_load(bolt.segments, grown, constants.modulus, k)


def loads_by_model(bolt: Bolt, load: float) -> dict[BoltModel, float]:
    """What each model makes of the change in time that this joint's own takes for `load`."""
    plain = replace(bolt, calibrations=(), given_effective_length=None)
    grown = _growth_at(plain, load, Quantity.ROUND_TRIP)
    return {m: model_load(replace(plain, model=m), grown, Quantity.ROUND_TRIP) for m in BoltModel}


def _is_exact(bolt: Bolt, quantity: Quantity) -> bool:
    return bolt.model is BoltModel.TWO_SECTION and quantity.needs_reference


def _growth_at(bolt: Bolt, load: float, quantity: Quantity) -> float:
    constants, line = bolt.constants, bolt.load_calibration(quantity)
    plain = (load - line.offset) / line.value if line else load
    if not _is_exact(bolt, quantity):
        return plain / (constants.stress_factor * bolt.load_factor)
    k = models.velocity_coefficient(constants.stress_factor, constants.modulus)
    return models.exact_growth(bolt.segments, plain, constants.modulus, k)


def _estimate(bolt: Bolt, grown: float, seen: Observation, reference: Observation) -> Estimate:
    plain, line = model_load(bolt, grown, seen.quantity), bolt.load_calibration(seen.quantity)
    load = line.value * plain + line.offset if line else plain
    stress, per_metre = checked_stress(bolt, load), load_line(bolt, seen.quantity)[0]
    per_second = per_metre * length_per_unit(Quantity.ROUND_TRIP, bolt)
    per_degree = per_metre * bolt.constants.temperature_factor * bolt.length
    timing = [
        max(budget.TIMING * per_second, o.scatter * load_per_unit(o.quantity, bolt))
        for o in (seen, reference)
    ]
    if seen.echo is not None:
        timing.append(seen.echo.uncertainty * per_second)
    parts = (
        *budget.scale_contributions(bolt, seen, load),
        Contribution(
            Cause.TEMPERATURE, budget.temperature_uncertainty(bolt, seen, reference) * per_degree
        ),
        Contribution(Cause.TIMING, math.hypot(*timing)),
        Contribution(
            Cause.PLACEMENT, budget.placement_uncertainty(bolt, seen, reference) * per_second
        ),
    )
    return Estimate(load, plain / bolt.load_factor, stress, parts)
