"""Calibration points and fits, and the statistics that the procedures share."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from boltwright.core.calibration.saved import Calibration
from boltwright.core.errors import InputError
from boltwright.core.line_fit import fit_line
from boltwright.core.observation import Observation
from boltwright.core.uncertainty import small_sample_factor
from boltwright.core.units.display import Measure

ENOUGH_BOLTS = 3
# Standard uncertainties, assumed: a class 1 load cell, a micrometer, and a lot's spread where
# too few bolts were tried to measure it.
LOAD_CELL = 0.005
MICROMETER = 3e-6
_UNMEASURED_SPREAD = 0.03


@dataclass(frozen=True, slots=True)
class Point:
    """A point is one reading of a specimen, with the known value that it is calibrated against."""

    specimen: str
    known: float | None
    seen: Observation
    # The known load's standard uncertainty as a share, if it came from ultrasound.
    known_doubt: float = 0.0


@dataclass(frozen=True, slots=True)
class Plotted:
    """Holds one point as the fit sees it. `fitted` is what the line gives for `y` at its `x`."""

    specimen: str
    x: float
    y: float
    fitted: float


@dataclass(frozen=True, slots=True)
class Fit:
    """A fit is a new calibration, with the points to plot and any warnings."""

    calibration: Calibration
    plotted: Sequence[Plotted]
    # Name and measure of each axis; no measure for a plain count.
    x_axis: tuple[str, Measure | None]
    y_axis: tuple[str, Measure]
    warnings: tuple[str, ...] = ()


class LoadLine(NamedTuple):
    """A load line gives the known load as slope·measured + offset, over a span of loads in N."""

    slope: float
    offset: float
    misfit: float
    span: tuple[float, float]
    # The `lot_spread` of the bolts about the line.
    spread: float
    plotted: list[Plotted]


class MeanRatio(NamedTuple):
    ratio: float
    spread: float
    plotted: list[Plotted]


# A specimen's name, x and y.
Pair = tuple[str, float, float]


def known_of(point: Point) -> float:
    assert point.known is not None
    return point.known


def by_specimen(plotted: Sequence[Plotted]) -> dict[str, list[Plotted]]:
    found = defaultdict(list)
    for point in plotted:
        found[point.specimen].append(point)
    return found


def mean_ratio(pairs: Sequence[Pair], unmeasured: float = _UNMEASURED_SPREAD) -> MeanRatio:
    """Returns the mean of y/x over all points, with the `lot_spread` of the bolts about it.

    No x may be zero, and the mean must be positive. Averaging the ratios follows Resonic
    Instruments, "Ultrasonic Measurement of Fasteners", for the stress and temperature factors.

    >>> found = mean_ratio([("a", 1.0, 0.27), ("a", 2.0, 0.58)])
    >>> round(found.ratio, 3), found.spread
    (0.28, 0.03)
    """
    ratio = fmean(y / x for _, x, y in pairs)
    if ratio <= 0:
        raise InputError("The values run the wrong way. Check them.")
    plotted = [Plotted(name, x, y, ratio * x) for name, x, y in pairs]
    ratios = [fmean(p.y / p.fitted for p in own) for own in by_specimen(plotted).values()]
    return MeanRatio(ratio, lot_spread(ratios, unmeasured), plotted)


def lot_spread(ratios: Sequence[float], unmeasured: float = _UNMEASURED_SPREAD) -> float:
    """Returns the relative standard uncertainty of a calibration, for one more bolt of the lot.

    `ratios` has one figure near 1 for each of n bolts: points on one bolt share its error, so only
    whole bolts count as independent. The result is s·√(1 + 1/n)·t/2, with their standard deviation
    s and Student's t for 95 %. It holds for normally distributed ratios. Below three bolts, this
    project assumes 2 in place of t/2, and a result of at least `unmeasured`.

    >>> round(lot_spread([0.99, 1.00, 1.01]), 4)  # 0.01 · 1.1547 · 4.303 / 2
    0.0248
    """
    count = len(ratios)
    seen = stdev(ratios) * math.sqrt(1 + 1 / count) if count > 1 else 0.0
    if count < ENOUGH_BOLTS:
        return max(unmeasured, 2 * seen)
    return seen * small_sample_factor(count - 1)


def fitted_line(
    pairs: Sequence[Pair], through_zero: bool, unmeasured: float = _UNMEASURED_SPREAD
) -> LoadLine:
    """Returns the least-squares line of the known loads, in N, against what was measured.

    known = slope·measured + offset. These are the regression and, with no offset, the vector
    calibration of Resonic Instruments, "Ultrasonic Measurement of Fasteners". A regression needs
    three points, the highest load at least 1.2 times the lowest. The misfit is the standard
    deviation of the points about the line, after it is scaled to each bolt's own ratio.

    >>> pairs = [("a", 50e3, 57e3), ("a", 100e3, 112e3), ("a", 150e3, 167e3)]
    >>> line = fitted_line(pairs, through_zero=False)
    >>> round(line.slope, 3), round(line.offset)
    (1.1, 2000)
    """
    measured, known = [pair[1] for pair in pairs], [pair[2] for pair in pairs]
    if not through_zero and (len(pairs) < 3 or max(known) < 1.2 * min(known)):
        raise InputError("A regression needs three loaded points, at loads well apart.")
    if min(measured) < 0 or max(measured) == (0 if through_zero else min(measured)):
        raise InputError("A loaded point reads no more than an unloaded one. Check the values.")
    line = fit_line(measured, known, through_zero)
    plotted = [Plotted(name, x, y, line.at(x)) for name, x, y in pairs]
    if line.slope <= 0 or min(point.fitted for point in plotted) <= 0:
        raise InputError("The values run the wrong way. Check them.")
    ratios = {
        name: sum(p.y * p.fitted for p in own) / sum(p.fitted**2 for p in own)
        for name, own in by_specimen(plotted).items()
    }
    unknowns = len(ratios) if through_zero else len(ratios) + 1
    spare = max(len(plotted) - unknowns, 1)
    misfit = math.sqrt(sum((p.y - ratios[p.specimen] * p.fitted) ** 2 for p in plotted) / spare)
    span = (0.0 if through_zero else min(known), max(known))
    spread = lot_spread(list(ratios.values()), unmeasured)
    return LoadLine(line.slope, line.intercept, misfit, span, spread, plotted)
