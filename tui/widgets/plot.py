"""The only way into plotext, which aborts the whole process on a NaN or a far-off point."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

from rich.text import Text

from boltwright.reports.layout.chart import round_step
from boltwright.tui import palette

if TYPE_CHECKING:
    from boltwright.core.series import Floats

_BLANKS = " \u2800"


@dataclass(frozen=True, slots=True)
class Series:
    x: "Sequence[float] | Floats"
    y: "Sequence[float] | Floats"
    style: str = palette.ACCENT
    # A character draws the points alone; None joins them with a fine line.
    marker: str | None = None


@dataclass(frozen=True, slots=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]


def axis_over(values: Iterable[float], most_ticks: int, least_span: float = 0.0) -> Axis:
    """Returns an axis with round ticks that holds every finite value."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    margin = max(least_span - (high - low), 0) / 2 or (0 if high > low else abs(low) / 100 or 1)
    step = round_step(high - low + 2 * margin, most_ticks)
    first, last = math.floor((low - margin) / step), math.ceil((high + margin) / step)
    ticks = [(n * step, f"{n * step:.9g}") for n in range(first, last + 1)]
    return Axis(first * step, last * step, ticks)


def axis_between(low: float, high: float, most_ticks: int) -> Axis:
    """Returns an axis with exactly these ends, and round ticks between them."""
    ticks = axis_over([low, high], most_ticks).ticks
    return Axis(low, high, [(at, label) for at, label in ticks if low <= at <= high])


def plot_lines(series: Sequence[Series], x: Axis, y: Axis, width: int, height: int) -> list[Text]:
    """Draws the series with their axes. Later series cover earlier ones."""
    margin = max((len(label) for _, label in y.ticks), default=0) + 1
    columns, rows = width - margin, height - 1
    if columns < 4 or rows < 2 or not (x.low < x.high and y.low < y.high):
        return []
    cells = [[(" ", "")] * columns for _ in range(rows)]
    for one in series:
        for row, line in zip(cells, _draw(one, x, y, columns, rows), strict=False):
            for column, char in enumerate(line[:columns]):
                if char not in _BLANKS:
                    row[column] = (char, one.style)
    labels = {rows - 1 - _cell(at, y, rows): label for at, label in y.ticks}
    lines = []
    for number, row in enumerate(cells):
        text = Text.assemble((labels.get(number, "").rjust(margin - 1), palette.QUIET), " ")
        for style, run in groupby(row, key=lambda cell: cell[1]):
            text.append("".join(char for char, _ in run), style)
        lines.append(text)
    return [*lines, Text(" " * margin + _ruler(x, columns), palette.QUIET)]


def _cell(value: float, axis: Axis, cells: int) -> int:
    return round((value - axis.low) / (axis.high - axis.low) * (cells - 1))


def _ruler(axis: Axis, columns: int) -> str:
    ruler = ""
    for at, label in axis.ticks:
        start = min(max(_cell(at, axis, columns) - len(label) // 2, 0), columns - len(label))
        if not ruler or start > len(ruler):
            ruler = ruler.ljust(start) + label
    return ruler


def _draw(series: Series, x: Axis, y: Axis, columns: int, rows: int) -> list[str]:
    import numpy as np
    import plotext

    across = (np.asarray(series.x, dtype=float) - x.low) / (x.high - x.low)
    up = (np.asarray(series.y, dtype=float) - y.low) / (y.high - y.low)
    keep = np.isfinite(across) & np.isfinite(up) & (across >= 0) & (across <= 1)
    across, up = across[keep], np.clip(up[keep], 0, 1)
    if not len(across):
        return []
    buckets = 2 * columns
    if series.marker is None and len(across) > 2 * buckets:
        # The least and greatest of each stretch, so that no peak is lost.
        edges = np.linspace(0, len(across), buckets + 1).astype(int)
        picks = (np.argmin, np.argmax)
        picked = sorted({a + int(pick(up[a:b])) for a, b in pairwise(edges) for pick in picks})
        across, up = across[picked], up[picked]
    plotext.terminal.limit(False, False)
    figure = plotext.figure
    figure.clear()
    figure.plot_size(columns, rows)
    figure.axes(False)
    signal = figure.signal(across.tolist(), up.tolist(), marker=series.marker or "braille")
    figure.draw(signal if series.marker else signal.lines())
    for name in "xy":
        figure.ruler(name).lim(0, 1)
        figure.ruler(name).frequency(0)
    return str(figure.build().string(colorless=True)).split("\n")
