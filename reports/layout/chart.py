"""The geometry of a joint's load chart and bolt map, for any renderer to draw."""

import math
from dataclasses import dataclass

from boltwright.core.records import BoltState
from boltwright.core.units.display import Measure, Units
from boltwright.reports.model import GroupReport

_MOST_LABELS = 32
_MOST_ON_A_CIRCLE = 60


@dataclass(frozen=True, slots=True)
class ChartPoint:
    """Holds one bolt's load and its interval. Positions run from 0 to 1, rightwards and upwards."""

    x: float
    y: float
    y_low: float
    y_high: float
    state: BoltState


@dataclass(frozen=True, slots=True)
class LoadChart:
    points: list[ChartPoint]
    band: tuple[float, float, float]
    x_labels: list[tuple[float, str]]
    y_labels: list[tuple[float, str]]
    unit: str


def round_step(span: float, most_ticks: int) -> float:
    """Returns the smallest step of 1, 2 or 5 times a power of ten that needs no more ticks."""
    power = 10.0 ** math.floor(math.log10(span / most_ticks))
    return next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= most_ticks)


def load_chart(group: GroupReport, units: Units) -> LoadChart | None:
    """Returns the chart of the group's loads, or None if no bolt has a load."""
    read = [(bolt, e) for bolt in group.statuses if (e := bolt.result.estimate) is not None]
    if not read:
        return None
    band, count = group.plan.band, group.plan.bolts
    unit = units.unit(Measure.LOAD)
    ends = [band.low, band.high, *(e.load + s * e.uncertainty for _, e in read for s in (-1, 1))]
    least, most = unit.from_si(min(ends)), unit.from_si(max(ends))
    step = round_step(most - least, 6)
    first, last = math.floor(least / step), math.ceil(most / step)

    def x(position: int) -> float:
        return (position - 0.5) / count

    def y(load: float) -> float:
        return (unit.from_si(load) / step - first) / (last - first)

    points = []
    for bolt, estimate in read:
        low, high = estimate.load - estimate.uncertainty, estimate.load + estimate.uncertainty
        points.append(ChartPoint(x(bolt.position), y(estimate.load), y(low), y(high), bolt.state))
    return LoadChart(
        points,
        (y(band.low), y(band.target), y(band.high)),
        [(x(b.position), b.name) for b in group.statuses[:: math.ceil(count / _MOST_LABELS)]],
        [((n - first) / (last - first), f"{n * step:.8g}") for n in range(first, last + 1)],
        unit.symbol,
    )


@dataclass(frozen=True, slots=True)
class PlacedBolt:
    """Holds a bolt's place in a drawing that is 500 wide, with y counting downwards."""

    x: float
    y: float
    label_at: tuple[float, float]
    name: str
    state: BoltState


@dataclass(frozen=True, slots=True)
class BoltMap:
    bolts: list[PlacedBolt]
    height: float
    radius: float


def bolt_map(group: GroupReport) -> BoltMap:
    """Places the bolts on a circle or in the joint's own rows, or else in rows that fit."""
    count, columns = group.plan.bolts, group.plan.columns
    placed = []
    if not columns and count <= _MOST_ON_A_CIRCLE:
        ring = max(36.0, 2.2 * count)
        for index, bolt in enumerate(group.statuses):
            across, down = math.sin(math.tau * index / count), -math.cos(math.tau * index / count)
            label = 250 + (ring + 15) * across, ring + 26 + (ring + 15) * down
            x, y = 250 + ring * across, ring + 24 + ring * down
            placed.append(PlacedBolt(x, y, label, bolt.name, bolt.state))
        return BoltMap(placed, 2 * ring + 46, 4)
    if not columns or columns > 25 or count > 25 * columns:
        columns = 25 if count <= 600 else 34
    step = min(490 / columns, 44)
    for index, bolt in enumerate(group.statuses):
        x, y = 250 + (index % columns - (columns - 1) / 2) * step, 10 + index // columns * 20
        placed.append(PlacedBolt(x, y, (x, y + 11), bolt.name, bolt.state))
    return BoltMap(placed, math.ceil(count / columns) * 20 + 6, 3)
