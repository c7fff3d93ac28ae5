"""From calibration points to a calibration, with its residuals and uncertainty."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, linear_regression, stdev

from boltwright.core import budget, ultrasonic
from boltwright.core.calibration import Calibration, Procedure, Specimen, Subject
from boltwright.core.display import Measure
from boltwright.core.errors import InputError
from boltwright.core.joint import Joint
from boltwright.core.quantities import Quantity
from boltwright.core.records import Observation
from boltwright.core.text import counted, quoted
from boltwright.core.uncertainty import small_sample_factor
from boltwright.core.units import Dimension

ENOUGH_BOLTS = 3
# Standard uncertainties, assumed: a class 1 load cell, a micrometer, and a lot's spread where
# too few bolts were tried to measure it.
_LOAD_CELL = 0.005
_MICROMETER = 3e-6
_UNMEASURED_SPREAD = 0.03
_LEAST_WARMING = 5.0


@dataclass(frozen=True, slots=True)
class Point:
    specimen: str
    known: float | None
    seen: Observation


@dataclass(frozen=True, slots=True)
class Plotted:
    """One point as the fit sees it: `fitted` is what the line gives for `y` at its `x`."""

    specimen: str
    x: float
    y: float
    fitted: float


@dataclass(frozen=True, slots=True)
class Fit:
    calibration: Calibration
    plotted: Sequence[Plotted]
    # Name and measure of each axis; no measure for a plain count.
    x_axis: tuple[str, Measure | None]
    y_axis: tuple[str, Measure]
    warnings: tuple[str, ...] = ()


_Pair = tuple[str, float, float]


def fit(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    """Raises InputError, saying what is missing, until the points allow a result."""
    if not points:
        raise InputError("There are no points yet.")
    if len({point.seen.quantity for point in points}) > 1:
        raise InputError("The points mix kinds of gauge value. Use one kind throughout.")
    quantity = points[0].seen.quantity
    if procedure.subject not in (Subject.LOAD, Subject.PLACEMENT) and not quantity.needs_reference:
        raise InputError(f"This needs the gauge's time or length, not its {quantity.label}.")
    rank = list(Subject).index
    beneath = (c for c in joint.calibrations if rank(c.subject) < rank(procedure.subject))
    found = _FITTERS[procedure.subject](
        procedure, replace(joint, calibrations=tuple(beneath)), points
    )
    # Refuses constants that no metal has.
    replace(joint.material, **found.calibration.constants)  # type: ignore[arg-type]
    return replace(found, warnings=(*_thin_evidence(found, points), *found.warnings))


def _load(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    pairs = [
        (point.specimen, ultrasonic.estimate_load(joint, point.seen, unloaded).load, known)
        for point, known, unloaded in _under_load(points)
    ]
    measured, known = [pair[1] for pair in pairs], [pair[2] for pair in pairs]
    vector = procedure is Procedure.LOAD_VECTOR
    if not vector and (len(pairs) < 3 or max(known) < 1.2 * min(known)):
        raise InputError("A regression needs three loaded points, at loads well apart.")
    if min(measured) <= 0 or (not vector and max(measured) == min(measured)):
        raise InputError("A loaded point reads no longer than its unloaded one. Check the values.")
    # The origin makes no difference to a line through it, and lets one point be enough.
    through = [0.0] * vector
    slope, offset = linear_regression(through + measured, through + known, proportional=vector)
    if not 0.5 <= slope <= 2:
        raise InputError(
            f"The known loads are {slope:.2f} times the measured ones. Check the units, and the "
            "group's thread and clamp length."
        )
    plotted = [Plotted(name, x, y, slope * x + offset) for name, x, y in pairs]
    ratios = {
        name: sum(p.y * p.fitted for p in own) / sum(p.fitted**2 for p in own)
        for name, own in _by_specimen(plotted).items()
    }
    spare = max(len(plotted) - len(ratios) - (not vector), 1)
    misfit = math.sqrt(sum((p.y - ratios[p.specimen] * p.fitted) ** 2 for p in plotted) / spare)
    share = math.hypot(_lot_spread(list(ratios.values())), _LOAD_CELL)
    calibration = replace(
        _calibration(procedure, joint, points, plotted, slope, slope * share),
        span=(0.0 if vector else min(known), max(known)),
        offset=offset,
        misfit=misfit,
        constants=_constants(joint, "stress_factor", "velocity", "modulus"),
    )
    far = (
        f"The slope is {abs(slope - 1) * 100:.0f} % from 1, more than table constants explain. "
        "Check the clamp length and the load cell."
    )
    axes = ("measured load", Measure.LOAD), ("known load", Measure.LOAD)
    return Fit(calibration, plotted, *axes, (far,) if abs(slope - 1) > 0.15 else ())


def _stress_factor(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    pairs: list[_Pair] = []
    if procedure is Procedure.STRESS_FACTOR_FROM_LOAD:
        for point, known, unloaded in _under_load(points):
            growth = ultrasonic.growth(joint, point.seen, unloaded)
            pairs.append((point.specimen, growth, known / joint.load_factor))
        standard, rests_on = _LOAD_CELL, _constants(joint, "velocity", "modulus")
    else:
        for first, point in _after_first(points):
            growth = ultrasonic.growth(joint, point.seen, first.seen)
            pairs.append((point.specimen, growth, _known(point) - _known(first)))
        stretch = max(fmean(pair[2] for pair in pairs), _MICROMETER)
        standard, rests_on = _MICROMETER / stretch, _constants(joint, "velocity")
    if any(x <= 0 or y <= 0 for _, x, y in pairs):
        raise InputError("A loaded point is no longer than its unloaded one. Check the values.")
    factor, spread, plotted = _mean_ratio(pairs)
    calibration = replace(
        _calibration(
            procedure, joint, points, plotted, factor, factor * math.hypot(spread, standard)
        ),
        span=(0.0, max(p.y for p in plotted) * joint.load_factor),
        constants=rests_on | {"stress_factor": factor},
    )
    axes = ("ultrasonic growth", Measure.FINE_LENGTH), ("true elongation", Measure.FINE_LENGTH)
    return Fit(calibration, plotted, *axes)


def _temperature_factor(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    quantity = points[0].seen.quantity
    if not quantity.needs_temperature:
        raise InputError("Switch the gauge's temperature compensation off, and read it again.")
    steps = [
        (first, point)
        for first, point in _after_first(points)
        if abs(_known(point) - _known(first)) >= _LEAST_WARMING
    ]
    if not steps:
        raise InputError("Add a point at least 5 °C from the bolt's first one.")
    # Each ratio is (L0 − LT) / (LT · (T0 − T)).
    factor, spread, _ = _mean_ratio(
        [
            (b.specimen, b.seen.value * (_known(a) - _known(b)), a.seen.value - b.seen.value)
            for a, b in steps
        ]
    )
    metres = ultrasonic.length_per_unit(quantity, joint)
    plotted = [
        Plotted(
            b.specimen,
            _known(b),
            (b.seen.value - a.seen.value) * metres,
            factor * b.seen.value * (_known(b) - _known(a)) * metres,
        )
        for a, b in steps
    ]
    temperatures = [_known(point) for point in points]
    thermometer = budget.THERMOMETER / (max(temperatures) - min(temperatures))
    calibration = replace(
        _calibration(
            procedure, joint, points, plotted, factor, factor * math.hypot(spread, thermometer)
        ),
        span=(min(temperatures), max(temperatures)),
        constants={"temperature_factor": factor},
    )
    return Fit(
        calibration, plotted, ("temperature", Measure.TEMPERATURE), ("growth", Measure.FINE_LENGTH)
    )


def _velocity(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    pairs = [(p.specimen, _round_trip(joint, p.seen, zeroed=True), _known(p)) for p in points]
    half, spread, plotted = _mean_ratio(pairs, unmeasured=0.003)
    # Without a zero, the probe's own delay is counted as steel.
    delay = 0.0 if joint.zero_of(points[0].seen.transducer) or points[0].seen.echo else 0.3e-6
    share = math.hypot(spread, delay / fmean(p.x for p in plotted), _MICROMETER / joint.length)
    calibration = replace(
        _calibration(procedure, joint, points, plotted, 2 * half, 2 * half * share),
        constants={"velocity": 2 * half},
    )
    warning = "This transducer has no zero, so its delay lowers the result. Calibrate zero first."
    axes = ("round trip", Measure.TIME), ("length", Measure.FINE_LENGTH)
    return Fit(calibration, plotted, *axes, (warning,) if delay else ())


def _zero(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    if points[0].seen.echo:
        raise InputError("Timing between two echoes cancels the delay, so it needs no zero.")
    lengths, times = [_known(p) for p in points], [_round_trip(joint, p.seen) for p in points]
    if max(lengths) < 1.2 * min(lengths):
        raise InputError("Add a second bar of the same steel, about twice as long as the first.")
    slowness, delay = linear_regression(lengths, times)
    if not (2 / 8000 < slowness < 2 / 2000 and -1e-6 < delay < 1e-4):
        raise InputError("These times do not fit bars of those lengths. Check values and units.")
    plotted = [
        Plotted(p.specimen, x, y, delay + slowness * x)
        for p, x, y in zip(points, lengths, times, strict=True)
    ]
    assumed = math.hypot(budget.TIMING, budget.PLACEMENT, _MICROMETER * slowness)
    seen = math.sqrt(sum((p.y - p.fitted) ** 2 for p in plotted) / max(len(plotted) - 2, 1))
    mean = fmean(lengths)
    leverage = math.sqrt(1 / len(points) + mean**2 / sum((x - mean) ** 2 for x in lengths))
    calibration = _calibration(
        procedure, joint, points, plotted, delay, max(assumed, seen) * leverage
    )
    return Fit(
        calibration, plotted, ("bar length", Measure.FINE_LENGTH), ("round trip", Measure.TIME)
    )


def _placement(procedure: Procedure, joint: Joint, points: Sequence[Point]) -> Fit:
    def seconds(seen: Observation) -> float:
        length = ultrasonic.ultrasonic_length(joint, seen, points[0].seen)
        return length / ultrasonic.length_per_unit(Quantity.ROUND_TRIP, joint)

    raw = [Plotted(p.specimen, n, seconds(p.seen), 0.0) for n, p in enumerate(points, 1)]
    means = {name: fmean(p.y for p in own) for name, own in _by_specimen(raw).items()}
    plotted = [replace(p, fitted=means[p.specimen]) for p in raw]
    spare = len(plotted) - len(means)
    if spare < 2:
        raise InputError("Lift the transducer, replace it and read again: three placings at least.")
    scatter = math.sqrt(sum((p.y - p.fitted) ** 2 for p in plotted) / spare)
    widened = scatter * small_sample_factor(spare)
    calibration = _calibration(procedure, joint, points, plotted, scatter, widened)
    return Fit(calibration, plotted, ("placing", None), ("round trip", Measure.TIME))


_FITTERS: dict[Subject, Callable[[Procedure, Joint, Sequence[Point]], Fit]] = {
    Subject.LOAD: _load,
    Subject.STRESS_FACTOR: _stress_factor,
    Subject.TEMPERATURE_FACTOR: _temperature_factor,
    Subject.VELOCITY: _velocity,
    Subject.ZERO: _zero,
    Subject.PLACEMENT: _placement,
}


def _known(point: Point) -> float:
    assert point.known is not None
    return point.known


def _under_load(points: Sequence[Point]) -> list[tuple[Point, float, Observation | None]]:
    """Each loaded point, with its known load and its bolt's first unloaded reading."""
    unloaded = {p.specimen: p.seen for p in reversed(points) if p.known == 0}
    loaded = [(p, _known(p), unloaded.get(p.specimen)) for p in points if _known(p) > 0]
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


def _round_trip(joint: Joint, seen: Observation, zeroed: bool = False) -> float:
    """At 20 °C."""
    if seen.quantity.dimension is not Dimension.TIME:
        raise InputError("This needs the gauge's time: a length already assumes a velocity.")
    zero = joint.zero_of(seen.transducer) if zeroed and not seen.echo else None
    length = ultrasonic.ultrasonic_length(joint, seen)
    if length <= 0:
        raise InputError("A time must be more than zero.")
    return 2 * length / joint.constants.velocity - (zero.value if zero else 0.0)


def _by_specimen(plotted: Sequence[Plotted]) -> dict[str, list[Plotted]]:
    found = defaultdict(list)
    for point in plotted:
        found[point.specimen].append(point)
    return found


def _mean_ratio(
    pairs: Sequence[_Pair], unmeasured: float = _UNMEASURED_SPREAD
) -> tuple[float, float, list[Plotted]]:
    """The mean of y/x, and the relative uncertainty of that for one more bolt."""
    ratio = fmean(y / x for _, x, y in pairs)
    if ratio <= 0:
        raise InputError("The values run the wrong way. Check them.")
    plotted = [Plotted(name, x, y, ratio * x) for name, x, y in pairs]
    ratios = [fmean(p.y / p.fitted for p in own) for own in _by_specimen(plotted).values()]
    return ratio, _lot_spread(ratios, unmeasured), plotted


def _lot_spread(ratios: Sequence[float], unmeasured: float = _UNMEASURED_SPREAD) -> float:
    """Points on one bolt share its error, so only whole bolts count as independent."""
    count = len(ratios)
    seen = stdev(ratios) * math.sqrt(1 + 1 / count) if count > 1 else 0.0
    if count < ENOUGH_BOLTS:
        return max(unmeasured, 2 * seen)
    return seen * small_sample_factor(count - 1)


def _constants(joint: Joint, *names: str) -> dict[str, float]:
    return {name: getattr(joint.constants, name) for name in names}


def _calibration(
    procedure: Procedure,
    joint: Joint,
    points: Sequence[Point],
    plotted: Sequence[Plotted],
    value: float,
    uncertainty: float,
) -> Calibration:
    seen = points[0].seen
    specimen = Specimen(
        joint.material.name, joint.thread.name, joint.shape, seen.quantity, seen.transducer
    )
    bolts = len(_by_specimen(plotted))
    return Calibration(procedure, specimen, value, uncertainty, bolts, len(plotted))


def _thin_evidence(found: Fit, points: Sequence[Point]) -> Iterator[str]:
    calibration = found.calibration
    subject, bolts = calibration.subject, calibration.bolts
    if subject is Subject.PLACEMENT:
        if calibration.points < 8:
            yield f"Only {calibration.points} placings; eight or more give a steadier figure."
    elif subject is not Subject.ZERO and bolts < ENOUGH_BOLTS:
        yield f"Only {counted(bolts, 'bolt')}: use three or more, or the lot's spread is a guess."
    if subject in (Subject.LOAD, Subject.STRESS_FACTOR, Subject.TEMPERATURE_FACTOR):
        few = [name for name, own in _by_specimen(found.plotted).items() if len(own) < 3]
        if few:
            yield f"Too few points on bolt {', '.join(few[:5])}: take three beyond the first."
    if subject is Subject.TEMPERATURE_FACTOR:
        if calibration.span and calibration.span[1] - calibration.span[0] < 30:
            yield "The temperatures span under 30 °C; a wider range gives a surer factor."
    elif ultrasonic.lacks_temperature(*(point.seen for point in points)):
        yield "Temperatures are missing, so the bolts are taken to have stayed equally warm."
