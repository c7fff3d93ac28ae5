"""The steps from what a gauge sent to the load, as a person would write them out."""

from collections.abc import Iterator

from boltwright.core import ultrasonic
from boltwright.core.display import Measure, Units
from boltwright.core.joint import Joint
from boltwright.core.quantities import Quantity
from boltwright.core.records import Observation
from boltwright.core.uncertainty import Estimate

Steps = Iterator[tuple[str, str]]


def load_steps(
    joint: Joint, seen: Observation, reference: Observation | None, estimate: Estimate, units: Units
) -> Steps:
    def fine(length: float) -> str:
        return units.show(length, Measure.FINE_LENGTH)

    if reference is not None and seen.quantity.needs_reference:
        yield from reading_steps("Reference", joint, reference, seen, units)
        yield from reading_steps("Reading", joint, seen, reference, units)
        growth = ultrasonic.growth(joint, seen, reference)
        if delay := ultrasonic.delay_between(joint, seen, reference):
            yield "Zeros", f"the transducers' delays differ by {delay * 1e9:.1f} ns, taken off"
        factor = f"stress factor {joint.constants.stress_factor:.4g}"
        yield "Elongation", f"{factor} × growth {fine(growth)} = {fine(estimate.elongation)}"
    else:
        yield "Reading", f"{seen.quantity.label} {units.show(seen.value, seen.quantity.measure)}"
    plain = units.show(estimate.elongation * joint.load_factor, Measure.LOAD)
    if seen.quantity is not Quantity.LOAD:
        stiffness = units.show(joint.load_factor, Measure.LOAD_FACTOR)
        yield "Load", f"{fine(estimate.elongation)} × load factor {stiffness} = {plain}"
    load = units.show(estimate.load, Measure.LOAD)
    if line := joint.load_calibration(seen.quantity):
        offset = units.show(line.offset, Measure.LOAD, signed=True)
        yield "Calibrated", f"{line.value:.4f} × {plain} {offset} = {load} ({line.name})"
    area = units.show(joint.stress_area, Measure.AREA)
    yield "Stress", f"{load} ÷ {area} = {units.show(estimate.stress, Measure.STRESS)}"


def reading_steps(
    name: str, joint: Joint, seen: Observation, other: Observation | None, units: Units
) -> Steps:
    """From one value to the length at 20 °C."""
    quantity, constants = seen.quantity, joint.constants
    sent = units.show(seen.value, quantity.measure)
    warm = units.show(seen.value * ultrasonic.length_per_unit(quantity, joint), Measure.FINE_LENGTH)
    if quantity.measure is Measure.TIME:
        halved = " ÷ 2" if quantity is Quantity.ROUND_TRIP else ""
        yield name, f"{sent} × {units.show(constants.velocity, Measure.VELOCITY)}{halved} = {warm}"
    else:
        yield name, f"{quantity.label} {sent}"
    if echo := seen.echo:
        used = "two echoes" if echo.echoes == 2 else "one echo"
        yield (
            "",
            f"timed on {used} at {echo.decibels:.0f} dB, ± {2 * echo.uncertainty * 1e9:.1f} ns",
        )
    if not quantity.needs_temperature:
        return
    temperature = ultrasonic.assumed_temperature(seen, other)
    if temperature is None:
        yield "", "no temperature, so not compensated"
        return
    at = units.show(temperature, Measure.TEMPERATURE) + " assumed" * (seen.temperature is None)
    length = units.show(ultrasonic.ultrasonic_length(joint, seen, other), Measure.FINE_LENGTH)
    per_degree = units.show(constants.temperature_factor, Measure.TEMPERATURE_FACTOR)
    yield (
        "",
        f"÷ {ultrasonic.thermal_ratio(constants, temperature):.6f} ({per_degree}, {at}) = {length}",
    )
