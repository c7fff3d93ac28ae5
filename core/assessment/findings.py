"""Warnings about a setup or a reading, each saying what to do."""

from collections.abc import Iterator

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.calibration.saved import Subject
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods import registry
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import EchoFacts, Observation
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding
from boltwright.core.text import fold, quoted
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import GAUGE_QUANTITIES

SMALLEST_DIAMETER = 6.3e-3
LENGTH_MISMATCH = 0.05


REFERENCE_TAKEN_AFTER = Finding(
    "reference-after",
    "The reference was taken afterwards: this is the load the bolt held before it was loosened.",
)
WAS_PAST_YIELD = Finding(
    "was-past-yield",
    "An earlier reading was past yield, and any lasting stretch now reads as load. Loosen the "
    "bolt and take a new reference, or void that reading if it was a slip.",
)
TWO_REFERENCES = Finding(
    "two-references",
    "Two laptops each took a reference of this bolt. Choose one under Conflicts: x in the job.",
)
TWO_SETUPS = Finding(
    "two-setups",
    "Two laptops changed this group's setup differently, and loads follow one of them. Choose "
    "under Conflicts: x in the job.",
)
REFERENCE_GREW = Finding(
    "reference-grew",
    "This bolt's new reference is longer than its last: it was not loose, or it has yielded. "
    "Loosen it fully and take the reference again, or replace the bolt.",
)


def about_bolt(bolt: Bolt, by_sound: bool = True) -> Iterator[Finding]:
    if by_sound and bolt.effective_length < 2 * bolt.thread.diameter:
        yield Finding(
            "short-bolt",
            "The effective length is under two diameters, so the bolt barely stretches. "
            "Check the result against a load cell.",
        )
    if by_sound and bolt.thread.diameter < SMALLEST_DIAMETER:
        yield Finding(
            "thin-bolt",
            "The bolt is under 6.3 mm (1/4 in) across, too thin for a clean echo. "
            "Check the result against a load cell.",
        )
    if bolt.material.yield_strength is None:
        yield Finding(
            "no-yield-strength",
            "No yield strength is known for this material and size, so overload is not checked. "
            "Enter it from the bolt certificate.",
        )


def about_plan(plan: Plan) -> Iterator[Finding]:
    bolt, band = plan.bolt, plan.band
    yield from about_bolt(bolt, plan.method in (Method.ULTRASONIC, Method.TWO_WAVE))
    if bolt.yield_load is not None and band.high > 0.9 * bolt.yield_load:
        yield Finding(
            "band-near-yield",
            f"The top of the band is {band.high / bolt.yield_load * 100:.0f} % of yield. "
            "Lower the target or narrow the tolerance.",
        )
    try:
        expected = registry.expected_at_target(plan)
    except UnusableReadingError as lacking:
        yield Finding("no-coefficients", str(lacking))
        return
    if _too_light(bolt, expected):
        yield Finding(
            "light-target",
            "The target is under 10 % of tensile strength, too little to measure well. "
            "Check the target and its unit.",
        )
    if not band.holds_interval(band.target, expected.uncertainty):
        effect = (
            "the guard band leaves no load that can pass"
            if band.guarded
            else "an OK cannot be certain"
        )
        remedy = "Calibrate on more bolts" if bolt.calibrations else "Calibrate on these bolts"
        yield Finding(
            "no-band-left" if band.guarded else "wide-uncertainty",
            f"The uncertainty is wider than the tolerance, so {effect}. "
            f"{remedy}, or widen the tolerance.",
        )
    for calibration in bolt.calibrations:
        if calibration.procedure.known is Measure.LOAD and not bolt.is_shaped_like(calibration):
            yield Finding(
                "other-geometry",
                f"The calibration {quoted(calibration.name)} was made on another geometry, so it "
                "is less sure here. Calibrate on this joint if you can.",
            )


def about_length(bolt: Bolt, seen: Observation, what: str = "reference") -> Iterator[Finding]:
    ratio = time_to_load.ultrasonic_length(bolt, seen) / bolt.length
    if abs(ratio - 1) > LENGTH_MISMATCH:
        remedy = (
            "Check whether the gauge shows a round trip or a one-way time."
            if abs(ratio - 0.5) < 0.05 or abs(ratio - 2) < 0.2
            else "Check the length in Setup, and that the gauge is on the bolt's far end."
        )
        yield Finding(
            "length-mismatch",
            f"The {what} is {abs(ratio - 1) * 100:.0f} % {'longer' if ratio > 1 else 'shorter'} "
            f"than the entered length. {remedy}",
        )


def about_temperature(*observations: Observation) -> Iterator[Finding]:
    if time_to_load.lacks_temperature(*observations):
        yield Finding(
            "no-temperature",
            "A temperature is missing, and a few degrees shift the load by several percent. "
            "Give the bolt's temperature with each reading.",
        )


def about_permanent_stretch(bolt: Bolt, apparent: Estimate) -> Iterator[Finding]:
    """`apparent` compares an unloaded reading with an earlier unloaded one."""
    if apparent.load > apparent.uncertainty:
        # With no stress to slow the sound, all of the ultrasonic growth is length.
        stretch = apparent.load / bolt.load_factor / bolt.constants.stress_factor
        doubt = stretch * 2 * apparent.noise / apparent.load
        yield Finding(
            "stayed-longer",
            f"Unloaded, this bolt reads longer than it did before, by {stretch * 1e3:.3f} ± "
            f"{doubt * 1e3:.3f} mm ({stretch / 0.0254:.4f} in). Make sure it is fully loose; if "
            "it is, that stretch is permanent and it should be replaced (e).",
        )


def about_load(
    bolt: Bolt, estimate: Estimate, seen: Observation, reference: Observation | None
) -> Iterator[Finding]:
    """Most urgent first."""
    share = estimate.load / bolt.yield_load if bolt.yield_load else 0.0
    if share > 1:
        yield Finding(
            "past-yield",
            "The reading is past yield, where it overstates the load. Loosen the bolt, "
            "take a new reference to see if it has stayed longer, and replace it if so.",
        )
    elif share > 0.9:
        yield Finding(
            "near-yield", f"The stress is {share * 100:.0f} % of yield. Do not tighten further."
        )
    if estimate.load < -estimate.uncertainty:
        yield Finding(
            "shorter-than-reference",
            "The bolt reads shorter than its reference. Check that it is the right bolt, "
            "the temperature, and that the reference was taken fully loose.",
        )
    elif _too_light(bolt, estimate):
        yield Finding(
            "light-load",
            "The stress is under 10 % of tensile strength, too little to measure well. "
            "Treat the figure as rough.",
        )
    yield from _about_calibrations(bolt, estimate, seen)
    if seen.echo is not None:
        yield from about_echo(seen.echo)
    if reference is None:
        return
    yield from about_length(bolt, reference)
    if (
        seen.transducer
        and reference.transducer
        and fold(seen.transducer) != fold(reference.transducer)
        and not bolt.zeros_between(seen.transducer, reference.transducer)
    ):
        yield Finding(
            "other-transducer",
            f"The reference was taken with transducer {quoted(reference.transducer)}. "
            "Use that one: another transducer's delay shows as load.",
        )
    yield from about_temperature(seen, reference)


def about_method(plan: Plan, seen: Observation, reference: Observation | None) -> Iterator[Finding]:
    if seen.shear is not None and reference is not None and reference.shear is not None:
        changes = two_times.changes_since(plan, seen, reference)
        if changes.yielded:
            stretch = changes.permanent_strain * plan.bolt.length * 1e3
            yield Finding(
                "yielded",
                f"The bolt has yielded: it has stayed about {stretch:.2f} mm "
                f"({stretch / 25.4:.3f} in) longer. Replace it.",
            )
        elif changes.suspect:
            yield Finding(
                "yield-suspect",
                "The two waves' changes are less than 2 to 1, which can mean the start of yield, "
                "though short bolts do it too. Loosen one bolt and check its length.",
            )
    if seen.curve is not None and seen.curve.turned:
        yield Finding(
            "turned-by-audit",
            f"This is the load as found. The audit turned the nut {seen.curve.turned:.0f}° "
            f"further, which added {seen.curve.turned / seen.value * 100:.0f} %.",
        )
    if seen.curve is not None and seen.curve.by_hand:
        yield Finding("by-hand", "The straight part of the curve was chosen by hand.")


def about_echo(echo: EchoFacts) -> Iterator[Finding]:
    if echo.resembles is not None:
        yield Finding(
            "other-bolt",
            f"The waveform looks like bolt {echo.resembles}'s. Check where the transducer is.",
        )
    elif echo.looks_foreign:
        yield Finding(
            "other-bolt",
            "The waveform looks like another bolt's, not this one's reference. Check which bolt "
            "the transducer is on, and where on its end.",
        )
    if echo.echoes == 1:
        yield Finding(
            "one-echo",
            "Only one echo could be timed, so the couplant's thickness counts as load and the "
            "uncertainty is wider. Record for longer, or leave the transducer in place.",
        )


def _about_calibrations(bolt: Bolt, estimate: Estimate, seen: Observation) -> Iterator[Finding]:
    scale = bolt.scale_calibration(seen.quantity)
    if (
        scale is None
        and seen.quantity in GAUGE_QUANTITIES
        and (unused := bolt.calibration(Subject.LOAD))
    ):
        yield Finding(
            "not-calibrated",
            f"The calibration was made on the gauge's {unused.specimen.quantity.label}, so it does "
            "not correct this reading. Set the gauge as it was then.",
        )
    warmth = bolt.calibration(Subject.TEMPERATURE_FACTOR)
    for calibration, value, what in (
        (scale, estimate.load, "load"),
        (warmth, seen.temperature, "temperature"),
    ):
        if calibration and value is not None and calibration.beyond_span(value):
            yield Finding(
                f"{what}-outside-calibration",
                f"The {what} is outside the range of the calibration {quoted(calibration.name)}, "
                "so the uncertainty is wider. Calibrate over the range you use.",
            )


def _too_light(bolt: Bolt, estimate: Estimate) -> bool:
    strength = bolt.material.tensile_strength or bolt.material.yield_strength
    return strength is not None and estimate.stress < 0.1 * strength
