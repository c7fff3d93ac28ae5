"""The findings on a setup or a load that hold for every method. Each says what to do."""

from collections.abc import Iterator

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.method import Method
from boltwright.core.methods.registry import method_of
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding
from boltwright.core.text import quoted
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure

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


def about_bolt(bolt: Bolt, method: Method | None) -> Iterator[Finding]:
    """Yields the findings on a bolt's size and material."""
    if method is not None:
        yield from method.bolt_findings(bolt)
    if bolt.material.yield_strength is None:
        yield Finding(
            "no-yield-strength",
            "No yield strength is known for this material and size, so overload is not checked. "
            "Enter it from the bolt certificate.",
        )


def about_plan(plan: Plan) -> Iterator[Finding]:
    """Yields the findings on a setup: its bolt, its band and its calibrations."""
    bolt, band = plan.bolt, plan.band
    yield from about_bolt(bolt, method_of(plan))
    if bolt.yield_load is not None and band.high > 0.9 * bolt.yield_load:
        yield Finding(
            "band-near-yield",
            f"The top of the band is {band.high / bolt.yield_load * 100:.0f} % of yield. "
            "Lower the target or narrow the tolerance.",
        )
    try:
        expected = method_of(plan).expected_at_target(plan)
    except UnusableReadingError as refusal:
        yield Finding("no-coefficients", str(refusal))
        return
    if _too_light(bolt, expected):
        yield Finding(
            "light-target",
            "The target is under 10 % of tensile strength, too little to measure well. "
            "Check the target and its unit.",
        )
    if not band.holds_interval(band.target, expected.uncertainty):
        code, effect = "wide-uncertainty", "an OK cannot be certain"
        if band.guarded:
            code, effect = "no-band-left", "the guard band leaves no load that can pass"
        remedy = "Calibrate on more bolts" if bolt.calibrations else "Calibrate on these bolts"
        yield Finding(
            code,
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


def about_stress(bolt: Bolt, estimate: Estimate) -> Iterator[Finding]:
    """Yields what any method's load says about the bolt, the most urgent first."""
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


def _too_light(bolt: Bolt, estimate: Estimate) -> bool:
    strength = bolt.material.tensile_strength or bolt.material.yield_strength
    return strength is not None and estimate.stress < 0.1 * strength
