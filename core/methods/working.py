"""The steps from what a gauge sent to the load, as a person would write them out."""

from collections.abc import Iterator

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.models import BoltModel
from boltwright.core.methods import rates
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity

Steps = Iterator[tuple[str, str]]


def load_steps(
    plan: Plan,
    seen: Observation,
    reference: Observation | None,
    estimate: Estimate | None,
    units: Units,
) -> Steps:
    """As far as they go, where the reading gives no load."""
    if seen.quantity is Quantity.CLAMP_ANGLE:
        yield from _angle_steps(plan, seen, estimate, units)
    elif seen.quantity is Quantity.PAST_SNUG:
        yield from _travel_steps(plan, seen, estimate, units)
    elif estimate is None:
        yield from _reading_steps("Reading", plan.bolt, seen, None, units)
    elif seen.quantity is Quantity.TWO_WAVES:
        yield from _two_wave_steps(plan, seen, reference, estimate, units)
    else:
        yield from _ultrasonic_steps(plan.bolt, seen, reference, estimate, units)
    if estimate is not None:
        load, area = (
            units.show(estimate.load, Measure.LOAD),
            units.show(plan.bolt.stress_area, Measure.AREA),
        )
        yield "Stress", f"{load} ÷ {area} = {units.show(estimate.stress, Measure.STRESS)}"


def _angle_steps(plan: Plan, seen: Observation, estimate: Estimate | None, units: Units) -> Steps:
    show, angle = units.show, units.show(seen.value, Measure.FINE_ANGLE)
    if curve := seen.curve:
        first, last = curve.points
        yield (
            "Line",
            f"from {first:.1f}° to {last:.1f}°, {show(curve.slope, Measure.TORQUE)} a degree",
        )
        yield (
            "Origin",
            f"{curve.origin:.1f}°, where it meets {show(curve.prevailing_torque, Measure.TORQUE)}",
        )
        yield (
            "Torque",
            ", ".join(f"{name} {show(t, Measure.TORQUE)}" for name, t in curve.torques.items()),
        )
    yield "Clamp angle", angle
    if estimate is not None and (rate := rates.load_per_degree(plan)):
        per_degree = f"{show(rate.value, Measure.PER_DEGREE)} ({rate.origin})"
        yield "Load", f"{angle} × {per_degree} = {show(estimate.load, Measure.LOAD)}"


def _travel_steps(plan: Plan, seen: Observation, estimate: Estimate | None, units: Units) -> Steps:
    show, past = units.show, units.show(seen.value, Measure.TRAVEL)
    if snug := seen.snug:
        yield "Snug", f"at {show(snug.at, Measure.TRAVEL)} on the indicator, found by {snug.by}"
    yield "Past snug", past
    rate, force = rates.sensitivity(plan), rates.snug_force(plan)
    if estimate is not None and rate and force:
        slope = f"{show(rate.value, Measure.SENSITIVITY)} ({rate.origin})"
        yield (
            "Load",
            f"{show(force, Measure.LOAD)} + {past} × {slope} = {show(estimate.load, Measure.LOAD)}",
        )


def _two_wave_steps(
    plan: Plan, seen: Observation, reference: Observation | None, estimate: Estimate, units: Units
) -> Steps:
    waves, show, (long, shear) = (
        two_times.waves_of(plan),
        units.show,
        two_times.standard_times(plan, seen),
    )
    yield "At 20 °C", f"longitudinal {show(long, Measure.TIME)}, shear {show(shear, Measure.TIME)}"
    betas = f"βL {waves.beta_long * 1e6:.4g}, βT {waves.beta_shear * 1e6:.4g} /MPa"
    yield "Using", f"K {waves.shape_factor:.4g}, {betas}"
    stress = show(estimate.load / plan.bolt.shank_area, Measure.STRESS)
    if reference is not None and reference.shear is not None:
        changes = two_times.changes_since(plan, seen, reference)
        yield "Changes", f"rL {changes.long * 100:.4f} %, rT {changes.shear * 100:.4f} %"
        yield "Shank", f"K · (rL − rT) ÷ (βL − βT) = {stress}"
        stretch, doubt = (
            share * plan.bolt.length for share in (changes.permanent_strain, 2 * changes.doubt)
        )
        yield (
            "Permanent",
            f"{units.number(stretch, Measure.FINE_LENGTH)} ± {show(doubt, Measure.FINE_LENGTH)}",
        )
    elif waves.unloaded_ratio is not None:
        yield "Ratio", f"p {shear / long:.5f}, against m0 {waves.unloaded_ratio[0]:.5f} unloaded"
        yield "Shank", f"K · (m0 − p) ÷ (βL · p − βT · m0) = {stress}"
    yield (
        "Load",
        f"{stress} × {show(plan.bolt.shank_area, Measure.AREA)} "
        f"= {show(estimate.load, Measure.LOAD)}",
    )


def _ultrasonic_steps(
    bolt: Bolt, seen: Observation, reference: Observation | None, estimate: Estimate, units: Units
) -> Steps:
    def fine(length: float) -> str:
        return units.show(length, Measure.FINE_LENGTH)

    if reference is not None and seen.quantity.needs_reference:
        yield from _reading_steps("Reference", bolt, reference, seen, units)
        yield from _reading_steps("Reading", bolt, seen, reference, units)
        growth = time_to_load.growth(bolt, seen, reference)
        if delay := time_to_load.delay_between(bolt, seen, reference):
            yield "Zeros", f"the transducers' delays differ by {delay * 1e9:.1f} ns, taken off"
        factor = f"stress factor {bolt.constants.stress_factor:.4g}"
        if bolt.model is BoltModel.TWO_SECTION:
            factor = f"{estimate.elongation / (growth or 1):.4f} (exact, for {factor})"
        yield "Elongation", f"{factor} × growth {fine(growth)} = {fine(estimate.elongation)}"
    else:
        yield "Reading", f"{seen.quantity.label} {units.show(seen.value, seen.quantity.measure)}"
    plain = units.show(estimate.elongation * bolt.load_factor, Measure.LOAD)
    if seen.quantity is not Quantity.LOAD:
        stiffness = units.show(bolt.load_factor, Measure.LOAD_FACTOR)
        yield "Load", f"{fine(estimate.elongation)} × load factor {stiffness} = {plain}"
    load = units.show(estimate.load, Measure.LOAD)
    if line := bolt.load_calibration(seen.quantity):
        offset = units.show(line.offset, Measure.LOAD, signed=True)
        yield "Calibrated", f"{line.value:.4f} × {plain} {offset} = {load} ({line.name})"


def _reading_steps(
    name: str, bolt: Bolt, seen: Observation, other: Observation | None, units: Units
) -> Steps:
    """From one value to the length at 20 °C."""
    quantity, constants = seen.quantity, bolt.constants
    sent = units.show(seen.value, quantity.measure)
    warm = units.show(
        seen.value * time_to_load.length_per_unit(quantity, bolt), Measure.FINE_LENGTH
    )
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
    temperature = time_to_load.assumed_temperature(seen, other)
    if temperature is None:
        yield "", "no temperature, so not compensated"
        return
    at = units.show(temperature, Measure.TEMPERATURE) + " assumed" * (seen.temperature is None)
    length = units.show(time_to_load.ultrasonic_length(bolt, seen, other), Measure.FINE_LENGTH)
    per_degree = units.show(constants.temperature_factor, Measure.TEMPERATURE_FACTOR)
    ratio = time_to_load.thermal_ratio(constants, temperature)
    yield "", f"÷ {ratio:.6f} ({per_degree}, {at}) = {length}"
