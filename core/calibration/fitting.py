"""Calibration points and fits, and the statistics that the procedures share."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean, linear_regression, stdev

from boltwright.core.calibration.saved import Calibration, Procedure, Specimen
from boltwright.core.errors import InputError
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
    specimen: str
    known: float | None
    seen: Observation
    # Standard, as a share, where the known load came from ultrasound and not from a load cell.
    known_doubt: float = 0.0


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


@dataclass(frozen=True, slots=True)
class LoadLine:
    slope: float
    offset: float
    misfit: float
    span: tuple[float, float]
    # Of each bolt's known loads to the line's.
    ratios: list[float]
    plotted: list[Plotted]

    def calibration(
        self,
        procedure: Procedure,
        specimen: Specimen,
        points: Sequence[Point],
        unmeasured: float = _UNMEASURED_SPREAD,
    ) -> Calibration:
        share = math.hypot(
            lot_spread(self.ratios, unmeasured), max(LOAD_CELL, *(p.known_doubt for p in points))
        )
        found = calibration_of(procedure, specimen, self.plotted, self.slope, self.slope * share)
        return replace(found, span=self.span, offset=self.offset, misfit=self.misfit)


Pair = tuple[str, float, float]


def known_of(point: Point) -> float:
    assert point.known is not None
    return point.known


def by_specimen(plotted: Sequence[Plotted]) -> dict[str, list[Plotted]]:
    found = defaultdict(list)
    for point in plotted:
        found[point.specimen].append(point)
    return found


def mean_ratio(
    pairs: Sequence[Pair], unmeasured: float = _UNMEASURED_SPREAD
) -> tuple[float, float, list[Plotted]]:
    """The mean of y/x, and the relative uncertainty of that for one more bolt."""
    ratio = fmean(y / x for _, x, y in pairs)
    if ratio <= 0:
        raise InputError("The values run the wrong way. Check them.")
    plotted = [Plotted(name, x, y, ratio * x) for name, x, y in pairs]
    ratios = [fmean(p.y / p.fitted for p in own) for own in by_specimen(plotted).values()]
    return ratio, lot_spread(ratios, unmeasured), plotted


def lot_spread(ratios: Sequence[float], unmeasured: float = _UNMEASURED_SPREAD) -> float:
    """Points on one bolt share its error, so only whole bolts count as independent."""
    count = len(ratios)
    seen = stdev(ratios) * math.sqrt(1 + 1 / count) if count > 1 else 0.0
    if count < ENOUGH_BOLTS:
        return max(unmeasured, 2 * seen)
    return seen * small_sample_factor(count - 1)


def calibration_of(
    procedure: Procedure,
    specimen: Specimen,
    plotted: Sequence[Plotted],
    value: float,
    uncertainty: float,
) -> Calibration:
    bolts = len(by_specimen(plotted))
    return Calibration(procedure, specimen, value, uncertainty, bolts, len(plotted))


def fitted_line(pairs: Sequence[Pair], through_zero: bool) -> LoadLine:
    """Known loads against what was measured."""
    measured, known = [pair[1] for pair in pairs], [pair[2] for pair in pairs]
    if not through_zero and (len(pairs) < 3 or max(known) < 1.2 * min(known)):
        raise InputError("A regression needs three loaded points, at loads well apart.")
    if min(measured) < 0 or max(measured) == (0 if through_zero else min(measured)):
        raise InputError("A loaded point reads no more than an unloaded one. Check the values.")
    # The origin makes no difference to a line through it, and lets one point be enough.
    through = [0.0] * through_zero
    slope, offset = linear_regression(
        through + measured, through + known, proportional=through_zero
    )
    plotted = [Plotted(name, x, y, slope * x + offset) for name, x, y in pairs]
    if slope <= 0 or min(point.fitted for point in plotted) <= 0:
        raise InputError("The values run the wrong way. Check them.")
    ratios = {
        name: sum(p.y * p.fitted for p in own) / sum(p.fitted**2 for p in own)
        for name, own in by_specimen(plotted).items()
    }
    spare = max(len(plotted) - len(ratios) - (not through_zero), 1)
    misfit = math.sqrt(sum((p.y - ratios[p.specimen] * p.fitted) ** 2 for p in plotted) / spare)
    span = (0.0 if through_zero else min(known), max(known))
    return LoadLine(slope, offset, misfit, span, list(ratios.values()), plotted)
