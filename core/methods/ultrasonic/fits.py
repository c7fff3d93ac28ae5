"""The calibrations of an ultrasonic gauge."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, linear_regression

from boltwright.core.bolt import models
from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.models import BoltModel
from boltwright.core.calibration.fitting import (
    LOAD_CELL,
    MICROMETER,
    Fit,
    Pair,
    Plotted,
    Point,
    by_specimen,
    calibration_of,
    fitted_line,
    known_of,
    mean_ratio,
)
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic import budget, time_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.text import quoted
from boltwright.core.uncertainty import small_sample_factor
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity

_LEAST_WARMING = 5.0


def load(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt
    pairs = [
        (point.specimen, time_to_load.estimate_load(bolt, point.seen, unloaded).load, known)
        for point, known, unloaded in _under_load(points)
    ]
    line = fitted_line(pairs, through_zero=procedure is Procedure.LOAD_VECTOR)
    slope, plotted = line.slope, line.plotted
    if not 0.5 <= slope <= 2:
        raise InputError(
            f"The known loads are {slope:.2f} times the measured ones. Check the units, and the "
            "group's thread and clamp length."
        )
    constants = _constants(bolt, "stress_factor", "velocity", "modulus")
    calibration = replace(
        line.calibration(procedure, bolt.as_specimen(points[0].seen), points), constants=constants
    )
    far = (
        f"The slope is {abs(slope - 1) * 100:.0f} % from 1, more than table constants explain. "
        "Check the clamp length and the load cell."
    )
    axes = ("measured load", Measure.LOAD), ("known load", Measure.LOAD)
    return Fit(calibration, plotted, *axes, (far,) if abs(slope - 1) > 0.15 else ())


def stress_factor(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt
    pairs: list[Pair] = []
    if procedure is Procedure.STRESS_FACTOR_FROM_LOAD:
        for point, known, unloaded in _under_load(points):
            growth = time_to_load.growth(bolt, point.seen, unloaded)
            if bolt.model is BoltModel.TWO_SECTION and growth > 0:
                # The growth that the exact solution's k would give to first order.
                modulus = bolt.constants.modulus
                k = models.k_from_load(bolt.segments, growth, known, modulus)
                growth = known / bolt.load_factor * (1 - k * modulus)
            pairs.append((point.specimen, growth, known / bolt.load_factor))
        standard, rests_on = LOAD_CELL, _constants(bolt, "velocity", "modulus")
    else:
        for first, point in _after_first(points):
            growth = time_to_load.growth(bolt, point.seen, first.seen)
            pairs.append((point.specimen, growth, known_of(point) - known_of(first)))
        stretch = max(fmean(pair[2] for pair in pairs), MICROMETER)
        standard, rests_on = MICROMETER / stretch, _constants(bolt, "velocity")
    if any(x <= 0 or y <= 0 for _, x, y in pairs):
        raise InputError("A loaded point is no longer than its unloaded one. Check the values.")
    factor, spread, plotted = mean_ratio(pairs)
    calibration = replace(
        calibration_of(
            procedure,
            bolt.as_specimen(points[0].seen),
            plotted,
            factor,
            factor * math.hypot(spread, standard),
        ),
        span=(0.0, max(p.y for p in plotted) * bolt.load_factor),
        constants=rests_on | {"stress_factor": factor},
        extras={"k": models.velocity_coefficient(factor, bolt.constants.modulus)},
    )
    axes = ("ultrasonic growth", Measure.FINE_LENGTH), ("true elongation", Measure.FINE_LENGTH)
    return Fit(calibration, plotted, *axes)


def temperature_factor(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt
    quantity = points[0].seen.quantity
    if not quantity.needs_temperature:
        raise InputError("Switch the gauge's temperature compensation off, and read it again.")
    steps = [
        (first, point)
        for first, point in _after_first(points)
        if abs(known_of(point) - known_of(first)) >= _LEAST_WARMING
    ]
    if not steps:
        raise InputError("Add a point at least 5 °C from the bolt's first one.")
    # Each ratio is (L0 − LT) / (LT · (T0 − T)).
    factor, spread, _ = mean_ratio(
        [
            (b.specimen, b.seen.value * (known_of(a) - known_of(b)), a.seen.value - b.seen.value)
            for a, b in steps
        ]
    )
    metres = time_to_load.length_per_unit(quantity, bolt)
    plotted = [
        Plotted(
            b.specimen,
            known_of(b),
            (b.seen.value - a.seen.value) * metres,
            factor * b.seen.value * (known_of(b) - known_of(a)) * metres,
        )
        for a, b in steps
    ]
    temperatures = [known_of(point) for point in points]
    thermometer = budget.THERMOMETER / (max(temperatures) - min(temperatures))
    calibration = replace(
        calibration_of(
            procedure,
            bolt.as_specimen(points[0].seen),
            plotted,
            factor,
            factor * math.hypot(spread, thermometer),
        ),
        span=(min(temperatures), max(temperatures)),
        constants={"temperature_factor": factor},
    )
    return Fit(
        calibration, plotted, ("temperature", Measure.TEMPERATURE), ("growth", Measure.FINE_LENGTH)
    )


def velocity(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt
    pairs = [(p.specimen, _round_trip(bolt, p.seen, zeroed=True), known_of(p)) for p in points]
    half, spread, plotted = mean_ratio(pairs, unmeasured=0.003)
    # Without a zero, the probe's own delay is counted as steel.
    delay = 0.0 if bolt.zero_of(points[0].seen.transducer) or points[0].seen.echo else 0.3e-6
    share = math.hypot(spread, delay / fmean(p.x for p in plotted), MICROMETER / bolt.length)
    calibration = replace(
        calibration_of(
            procedure, bolt.as_specimen(points[0].seen), plotted, 2 * half, 2 * half * share
        ),
        constants={"velocity": 2 * half},
    )
    warning = "This transducer has no zero, so its delay lowers the result. Calibrate zero first."
    axes = ("round trip", Measure.TIME), ("length", Measure.FINE_LENGTH)
    return Fit(calibration, plotted, *axes, (warning,) if delay else ())


def zero(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt
    if points[0].seen.echo:
        raise InputError("Timing between two echoes cancels the delay, so it needs no zero.")
    lengths, times = [known_of(p) for p in points], [_round_trip(bolt, p.seen) for p in points]
    if max(lengths) < 1.2 * min(lengths):
        raise InputError("Add a second bar of the same steel, about twice as long as the first.")
    slowness, delay = linear_regression(lengths, times)
    if not (2 / 8000 < slowness < 2 / 2000 and -1e-6 < delay < 1e-4):
        raise InputError("These times do not fit bars of those lengths. Check values and units.")
    plotted = [
        Plotted(p.specimen, x, y, delay + slowness * x)
        for p, x, y in zip(points, lengths, times, strict=True)
    ]
    assumed = math.hypot(budget.TIMING, budget.PLACEMENT, MICROMETER * slowness)
    seen = math.sqrt(sum((p.y - p.fitted) ** 2 for p in plotted) / max(len(plotted) - 2, 1))
    mean = fmean(lengths)
    leverage = math.sqrt(1 / len(points) + mean**2 / sum((x - mean) ** 2 for x in lengths))
    calibration = calibration_of(
        procedure, bolt.as_specimen(points[0].seen), plotted, delay, max(assumed, seen) * leverage
    )
    return Fit(
        calibration, plotted, ("bar length", Measure.FINE_LENGTH), ("round trip", Measure.TIME)
    )


def placement(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    bolt = plan.bolt

    def seconds(seen: Observation) -> float:
        length = time_to_load.ultrasonic_length(bolt, seen, points[0].seen)
        return length / time_to_load.length_per_unit(Quantity.ROUND_TRIP, bolt)

    raw = [Plotted(p.specimen, n, seconds(p.seen), 0.0) for n, p in enumerate(points, 1)]
    means = {name: fmean(p.y for p in own) for name, own in by_specimen(raw).items()}
    plotted = [replace(p, fitted=means[p.specimen]) for p in raw]
    spare = len(plotted) - len(means)
    if spare < 2:
        raise InputError("Lift the transducer, replace it and read again: three placings at least.")
    scatter = math.sqrt(sum((p.y - p.fitted) ** 2 for p in plotted) / spare)
    widened = scatter * small_sample_factor(spare)
    calibration = calibration_of(
        procedure, bolt.as_specimen(points[0].seen), plotted, scatter, widened
    )
    return Fit(calibration, plotted, ("placing", None), ("round trip", Measure.TIME))


def _under_load(points: Sequence[Point]) -> list[tuple[Point, float, Observation | None]]:
    """Each loaded point, with its known load and its bolt's first unloaded reading."""
    unloaded = {p.specimen: p.seen for p in reversed(points) if p.known == 0}
    loaded = [(p, known_of(p), unloaded.get(p.specimen)) for p in points if known_of(p) > 0]
    for point, _, reference in loaded:
        if reference is None and point.seen.quantity.needs_reference:
            raise InputError(f"Bolt {quoted(point.specimen)} needs a point at zero load.")
    if not loaded:
        raise InputError("Add a point under load.")
    return loaded


def _after_first(points: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Each later point of a bolt, with that bolt's first."""
    first = {p.specimen: p for p in reversed(points)}
    later = [(first[p.specimen], p) for p in points if p is not first[p.specimen]]
    if not later:
        raise InputError("Add a second point on the same bolt.")
    return later


def _round_trip(bolt: Bolt, seen: Observation, zeroed: bool = False) -> float:
    """At 20 °C."""
    if seen.quantity.dimension is not Dimension.TIME:
        raise InputError("This needs the gauge's time: a length already assumes a velocity.")
    own = bolt.zero_of(seen.transducer) if zeroed and not seen.echo else None
    length = time_to_load.ultrasonic_length(bolt, seen)
    if length <= 0:
        raise InputError("A time must be more than zero.")
    return 2 * length / bolt.constants.velocity - (own.value if own else 0.0)


def _constants(bolt: Bolt, *names: str) -> dict[str, float]:
    return {name: getattr(bolt.constants, name) for name in names}
