"""Load from the change in a bolt's ultrasonic length."""

import math
from dataclasses import replace

from boltwright.core.errors import DoubtfulReadingError
from boltwright.core.joint import Joint
from boltwright.core.materials import Material
from boltwright.core.quantities import Quantity
from boltwright.core.records import Observation
from boltwright.core.uncertainty import Cause, Contribution, Estimate

STANDARD_TEMPERATURE = 20.0

# Standard uncertainties assumed where nothing was measured; docs/methods.md gives the reasons.
TABLE_CONSTANTS = 0.05
CLAMP_MEASUREMENT = 0.5e-3
END_ALLOWANCE_IN_DIAMETERS = 0.15
THERMOMETER = 0.5
UNKNOWN_TEMPERATURE_CHANGE = 5.0
TEMPERATURE_FACTOR_SHARE = 0.05
TIMING = 1e-9
PLACEMENT = 3e-9

# Beyond these a figure is a slip of unit or bolt, whatever has happened to the metal.
_LENGTH_RATIO_LIMIT = 10.0
_STRESS_LIMITS = (-1e9, 3e9)


def length_per_unit(quantity: Quantity, joint: Joint) -> float:
    """Ultrasonic length per SI unit of what the gauge sends."""
    material = joint.material
    match quantity:
        case Quantity.ROUND_TRIP:
            return material.velocity / 2
        case Quantity.ONE_WAY:
            return material.velocity
        case Quantity.ELONGATION:
            return 1 / material.stress_factor
        case Quantity.LOAD:
            return 1 / load_per_length(joint)
        case _:
            return 1.0


def load_per_length(joint: Joint) -> float:
    """Load per metre of ultrasonic length."""
    return joint.material.stress_factor * joint.load_factor


def load_per_unit(quantity: Quantity, joint: Joint) -> float:
    return length_per_unit(quantity, joint) * load_per_length(joint)


def thermal_ratio(material: Material, temperature: float) -> float:
    return 1 + material.temperature_factor * (temperature - STANDARD_TEMPERATURE)


def ultrasonic_length(joint: Joint, seen: Observation, other: Observation | None = None) -> float:
    """The length at 20 °C. A reading with no temperature is taken to be as warm as `other`."""
    length = seen.value * length_per_unit(seen.quantity, joint)
    if not seen.quantity.needs_temperature:
        return length
    temperature = seen.temperature
    if temperature is None and other is not None:
        temperature = other.temperature
    return length if temperature is None else length / thermal_ratio(joint.material, temperature)


def lacks_temperature(*observations: Observation) -> bool:
    return any(
        seen.quantity.needs_temperature and seen.temperature is None for seen in observations
    )


def check_believable(joint: Joint, seen: Observation) -> None:
    """Refuse a time or length that cannot belong to this bolt."""
    if not seen.quantity.needs_reference:
        return
    ratio = ultrasonic_length(joint, seen) / joint.length
    if ratio <= 0:
        raise DoubtfulReadingError(f"The {seen.quantity.label} must be more than zero.")
    if not 1 / _LENGTH_RATIO_LIMIT <= ratio <= _LENGTH_RATIO_LIMIT:
        raise DoubtfulReadingError(
            f"That {seen.quantity.label} would make the bolt {ratio:.3g} times its entered "
            "length. Check the value and its unit."
        )


def estimate_load(joint: Joint, seen: Observation, reference: Observation | None) -> Estimate:
    """The load that `seen` shows. An elongation or a load needs no reference."""
    if not seen.quantity.needs_reference:
        reference = None
        growth = seen.value * length_per_unit(seen.quantity, joint)
    elif reference is None:
        raise DoubtfulReadingError("This bolt has no reference reading to compare with.")
    elif seen.quantity.dimension is not reference.quantity.dimension:
        raise DoubtfulReadingError(
            f"The reference is a {reference.quantity.dimension} and this reading is a "
            f"{seen.quantity.dimension}. Any difference in sound velocity would show as load, "
            "so set the gauge as it was for the reference."
        )
    else:
        growth = ultrasonic_length(joint, seen, reference) - ultrasonic_length(
            joint, reference, seen
        )
    elongation = joint.material.stress_factor * growth
    load = elongation * joint.load_factor
    stress = load / joint.stress_area
    if not _STRESS_LIMITS[0] <= stress <= _STRESS_LIMITS[1]:
        raise DoubtfulReadingError(
            f"That reading would mean {stress / 1e6:,.0f} MPa, which no bolt can hold. Check "
            "that it is the right bolt, the right echo and the right unit."
        )
    return Estimate(load, elongation, stress, _budget(joint, load, seen, reference))


def _budget(
    joint: Joint, load: float, seen: Observation, reference: Observation | None
) -> tuple[Contribution, ...]:
    ends = END_ALLOWANCE_IN_DIAMETERS * joint.thread.diameter
    geometry = math.hypot(CLAMP_MEASUREMENT, ends) / joint.effective_length
    per_second = load_per_unit(Quantity.ROUND_TRIP, joint)
    # A gauge that sends a difference still took two readings to get it.
    pair = (seen, reference or seen)
    timing = (max(TIMING * per_second, o.scatter * load_per_unit(o.quantity, joint)) for o in pair)
    return (
        Contribution(Cause.CONSTANTS, TABLE_CONSTANTS * abs(load), systematic=True),
        Contribution(Cause.GEOMETRY, geometry * abs(load), systematic=True),
        Contribution(Cause.TEMPERATURE, _temperature_uncertainty(joint, *pair)),
        Contribution(Cause.TIMING, math.hypot(*timing)),
        Contribution(Cause.PLACEMENT, math.sqrt(2) * PLACEMENT * per_second),
    )


def _temperature_uncertainty(joint: Joint, seen: Observation, reference: Observation) -> float:
    if lacks_temperature(seen, reference):
        degrees = UNKNOWN_TEMPERATURE_CHANGE
    else:
        first, second = reference.temperature, seen.temperature
        change = 0.0 if first is None or second is None else second - first
        degrees = math.hypot(THERMOMETER, THERMOMETER, TEMPERATURE_FACTOR_SHARE * change)
    return degrees * joint.material.temperature_factor * joint.length * load_per_length(joint)


def gauge_value_at(
    joint: Joint, load: float, seen: Observation, reference: Observation | None
) -> float:
    """What a gauge like the one in `seen` would show at `load`, at the same temperature."""
    if reference is None or not seen.quantity.needs_reference:
        return load / load_per_unit(seen.quantity, joint)
    length = ultrasonic_length(joint, reference, seen) + load / load_per_length(joint)
    return length / ultrasonic_length(joint, replace(seen, value=1.0), reference)


def expected_estimate(joint: Joint, load: float) -> Estimate:
    """What a careful reading at `load` would come to, for planning."""
    return estimate_load(joint, Observation(Quantity.LOAD, load), None)
