"""The geometry of a joint's load chart and bolt map, for any renderer to draw."""

import math
from dataclasses import dataclass

from boltwright.core.records import BoltState
from boltwright.core.units.display import Measure, Units
from boltwright.reports.model import GroupReport

_MOST_LABELS = 32
_MOST_ON_A_CIRCLE = 60


@dataclass(frozen=True, slots=True)
class Point:
    """Positions run from 0 to 1, left to right and bottom to top."""

    x: float
    y: float
    y_low: float
    y_high: float
    state: BoltState


@dataclass(frozen=True, slots=True)
class LoadChart:
    points: list[Point]
    band: tuple[float, float, float]
    x_labels: list[tuple[float, str]]
    y_labels: list[tuple[float, str]]
    unit: str


def round_step(span: float, most_ticks: int) -> float:
    """The smallest step of 1, 2 or 5 times a power of ten that needs no more ticks than that."""
    power = 10.0 ** math.floor(math.log10(span / most_ticks))
    return next(m * power for m in (1, 2, 5, 10) if span / (m * power) <= most_ticks)


def load_chart(group: GroupReport, units: Units) -> LoadChart | None:
    read = [(bolt, e) for bolt in group.statuses if (e := bolt.result.estimate) is not None]
    if not read:
        return None
    band, unit, count = group.plan.band, units.unit(Measure.LOAD), group.plan.bolts
    ends = [band.low, band.high, *(e.load + s * e.uncertainty for _, e in read for s in (-1, 1))]
    least, most = unit.from_si(min(ends)), unit.from_si(max(ends))
    step = round_step(most - least, 6)
    first, last = math.floor(least / step), math.ceil(most / step)

    def x(position: int) -> float:
        return (position - 0.5) / count

    def y(load: float) -> float:
        return (unit.from_si(load) / step - first) / (last - first)

    return LoadChart(
        [
            Point(
                x(b.position),
                y(e.load),
                y(e.load - e.uncertainty),
                y(e.load + e.uncertainty),
                b.state,
            )
            for b, e in read
        ],
        (y(band.low), y(band.target), y(band.high)),
        [(x(b.position), b.name) for b in group.statuses[:: math.ceil(count / _MOST_LABELS)]],
        [((n - first) / (last - first), f"{n * step:.8g}") for n in range(first, last + 1)],
        unit.symbol,
    )


@dataclass(frozen=True, slots=True)
class Placed:
    """In a drawing 500 wide, with y counting downwards."""

    x: float
    y: float
    label_at: tuple[float, float]
    name: str
    state: BoltState


@dataclass(frozen=True, slots=True)
class BoltMap:
    bolts: list[Placed]
    height: float
    radius: float


def bolt_map(group: GroupReport) -> BoltMap:
    """A circle or the joint's own rows; where those would not fit, rows in number order."""
    count, columns, placed = group.plan.bolts, group.plan.columns, []
    if not columns and count <= _MOST_ON_A_CIRCLE:
        ring = max(36.0, 2.2 * count)
        for index, bolt in enumerate(group.statuses):
            across, down = math.sin(math.tau * index / count), -math.cos(math.tau * index / count)
            label = 250 + (ring + 15) * across, ring + 26 + (ring + 15) * down
            placed.append(
                Placed(250 + ring * across, ring + 24 + ring * down, label, bolt.name, bolt.state)
            )
        return BoltMap(placed, 2 * ring + 46, 4)
    if not columns or columns > 25 or count > 25 * columns:
        columns = 25 if count <= 600 else 34
    step = min(490 / columns, 44)
    for index, bolt in enumerate(group.statuses):
        x, y = 250 + (index % columns - (columns - 1) / 2) * step, 10 + index // columns * 20
        placed.append(Placed(x, y, (x, y + 11), bolt.name, bolt.state))
    return BoltMap(placed, math.ceil(count / columns) * 20 + 6, 3)
