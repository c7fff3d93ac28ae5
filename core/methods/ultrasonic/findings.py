"""The findings on a bolt that is read by sound. Each says what to do."""

from collections.abc import Iterator

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.calibration.saved import Subject
from boltwright.core.methods.method import outside_calibrations
from boltwright.core.methods.ultrasonic import budget, time_to_load
from boltwright.core.observation import EchoFacts, Observation
from boltwright.core.results.result import Finding
from boltwright.core.text import fold, quoted
from boltwright.core.uncertainty import Estimate

SMALLEST_DIAMETER = 6.3e-3
LENGTH_MISMATCH = 0.05


def about_size(bolt: Bolt) -> Iterator[Finding]:
    if bolt.effective_length < 2 * bolt.thread.diameter:
        yield Finding(
            "short-bolt",
            "The effective length is under two diameters, so the bolt barely stretches. "
            "Check the result against a load cell.",
        )
    if bolt.thread.diameter < SMALLEST_DIAMETER:
        yield Finding(
            "thin-bolt",
            "The bolt is under 6.3 mm (1/4 in) across, too thin for a clean echo. "
            "Check the result against a load cell.",
        )


def about_length(bolt: Bolt, seen: Observation, what: str = "reference") -> Iterator[Finding]:
    """Yields a finding if the ultrasonic length is more than 5 % from the entered one."""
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
    if any(seen.lacks_temperature for seen in observations):
        yield Finding(
            "no-temperature",
            "A temperature is missing, and a few degrees shift the load by several percent. "
            "Give the bolt's temperature with each reading.",
        )


def about_permanent_stretch(bolt: Bolt, apparent: Estimate) -> Iterator[Finding]:
    """Yields a finding if the bolt has stayed longer. `apparent` compares two unloaded readings."""
    if apparent.load > apparent.uncertainty:
        # With no stress to slow the sound, all of the ultrasonic growth is length.
        stretch = apparent.load / bolt.load_factor / bolt.constants.stress_factor
        uncertainty = stretch * 2 * apparent.noise / apparent.load
        yield Finding(
            "stayed-longer",
            f"Unloaded, this bolt reads longer than it did before, by {stretch * 1e3:.3f} ± "
            f"{uncertainty * 1e3:.3f} mm ({stretch / 0.0254:.4f} in). Make sure it is fully "
            "loose; if it is, that stretch is permanent and it should be replaced (e).",
        )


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


def about_gauge_reading(
    bolt: Bolt, estimate: Estimate, seen: Observation, reference: Observation | None
) -> Iterator[Finding]:
    """Yields the findings on a load's calibration, echo and reference."""
    scale = budget.scale_calibration(bolt, seen.quantity)
    if scale is None and (unused := bolt.calibration(Subject.LOAD)):
        yield Finding(
            "not-calibrated",
            f"The calibration was made on the gauge's {unused.specimen.quantity.label}, so it does "
            "not correct this reading. Set the gauge as it was then.",
        )
    yield from outside_calibrations(bolt, scale, estimate, seen)
    if seen.echo is not None:
        yield from about_echo(seen.echo)
    if reference is not None:
        yield from about_pair(bolt, seen, reference)


def about_pair(bolt: Bolt, seen: Observation, reference: Observation) -> Iterator[Finding]:
    """Yields the reasons why a reading and its reference may not compare well."""
    yield from about_length(bolt, reference)
    now, then = seen.transducer, reference.transducer
    if now and then and fold(now) != fold(then) and not bolt.zeros_between(now, then):
        yield Finding(
            "other-transducer",
            f"The reference was taken with transducer {quoted(then)}. "
            "Use that one: another transducer's delay shows as load.",
        )
    yield from about_temperature(seen, reference)
