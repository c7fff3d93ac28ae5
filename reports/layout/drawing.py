"""The load chart and the bolt map as plain shapes, for any renderer. y counts downwards."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.records import BoltState
from boltwright.reports.layout.chart import BoltMap, LoadChart

WIDTH = 500
GOOD, BAD, QUIET = "#14652f", "#b3261e", "#666666"
_PALE, _BAND = "#d8d8d8", "#e3f1e6"


@dataclass(frozen=True, slots=True)
class Outline:
    """An outline is a line if it has two points, and a filled shape if it has more."""

    points: tuple[float, ...]
    colour: str


@dataclass(frozen=True, slots=True)
class Dot:
    x: float
    y: float
    radius: float
    colour: str
    filled: bool


@dataclass(frozen=True, slots=True)
class Label:
    x: float
    y: float
    text: str
    anchor: str = "middle"


Shape = Outline | Dot | Label


class Picture(NamedTuple):
    height: float
    shapes: list[Shape]


def picture(figure: BoltMap | LoadChart) -> Picture:
    if isinstance(figure, LoadChart):
        return Picture(160, list(_chart(figure)))
    key = "Filled: in band. Diamond: needs attention. Open: no verdict."
    drawn: list[Shape] = [Label(WIDTH / 2, figure.height + 10, key)]
    for bolt in figure.bolts:
        drawn.append(_mark(bolt.x, bolt.y, bolt.state, figure.radius))
        drawn.append(Label(*bolt.label_at, bolt.name))
    return Picture(figure.height + 18, drawn)


def _mark(x: float, y: float, state: BoltState, size: float) -> Outline | Dot:
    if state.needs_attention:
        size *= 1.5
        return Outline((x, y - size, x + size, y, x, y + size, x - size, y), BAD)
    return Dot(x, y, size, GOOD if state is BoltState.OK else QUIET, state is BoltState.OK)


def _chart(chart: LoadChart) -> Iterator[Shape]:
    left, right, top, bottom = 44, WIDTH - 4, 18, 130

    def at(x: float, y: float) -> tuple[float, float]:
        return round(left + (right - left) * x, 1), round(bottom - (bottom - top) * y, 1)

    low, target, high = chart.band
    yield Outline((*at(0, low), *at(1, low), *at(1, high), *at(0, high)), _BAND)
    for y, text in chart.y_labels:
        yield Outline((*at(0, y), *at(1, y)), _PALE)
        yield Label(left - 4, at(0, y)[1] + 2.5, text, "end")
    yield Outline((*at(0, target), *at(1, target)), GOOD)
    for point in chart.points:
        mark = _mark(*at(point.x, point.y), point.state, 2.4 if len(chart.points) < 90 else 1)
        yield Outline((*at(point.x, point.y_low), *at(point.x, point.y_high)), mark.colour)
        yield mark
    yield from (Label(at(x, 0)[0], bottom + 11, text) for x, text in chart.x_labels)
    yield Label(left - 4, 8, chart.unit, "end")
    yield Label(WIDTH / 2, 155, "Load by bolt. Shaded: the band. Bars: uncertainty.")
