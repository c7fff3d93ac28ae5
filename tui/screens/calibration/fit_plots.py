"""Drawing a calibration's points and residuals."""

from collections.abc import Sequence

from rich.text import Text

from boltwright.core.calibration.fitting import Fit
from boltwright.core.units.definitions import unit
from boltwright.core.units.display import Units
from boltwright.tui import palette
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

_FINER = {"µs": "ns", "mm": "µm", "in": "thou"}


def draw_fit(points: Canvas, residuals: Canvas, fit: Fit | None, units: Units) -> None:
    if fit is None:
        points.show_wrapped(title="Points")
        residuals.show_wrapped(title="Residuals")
        return
    (x_name, x_measure), (y_name, y_measure) = fit.x_axis, fit.y_axis
    across, up = units.unit(x_measure) if x_measure else unit("1"), units.unit(y_measure)
    fine = unit(_FINER.get(up.symbol, up.symbol))
    ordered = sorted(fit.plotted, key=lambda point: point.x)
    x = [across.from_si(point.x) for point in ordered]
    y = [up.from_si(point.y) for point in ordered]
    line = [up.from_si(point.fitted) for point in ordered]
    off = [(point.y - point.fitted) / fine.scale for point in ordered]
    names = [point.specimen for point in ordered]
    x_axis = axis_over(x, 4)
    reach = axis_over([max(1e-3, *map(abs, off)), 0], 2).high
    off_axis = Axis(-reach, reach, [(at, f"{at:g}") for at in (-reach, 0, reach)])
    against = f"{x_name}, {across.symbol}" if x_measure else x_name

    def fitted(width: int, height: int) -> list[Text]:
        drawn = [Series(x, line), *_by_bolt(names, x, y)]
        return plot_lines(drawn, x_axis, axis_over([*y, *line], 3), width, height)

    def left_over(width: int, height: int) -> list[Text]:
        drawn = [Series([x_axis.low, x_axis.high], [0, 0], palette.QUIET), *_by_bolt(names, x, off)]
        return plot_lines(drawn, x_axis, off_axis, width, height)

    points.paint(fitted, f"{y_name.capitalize()}, {up.symbol}, by {against}")
    residuals.paint(left_over, f"Residuals, {fine.symbol}; each digit is a bolt")


def _by_bolt(names: Sequence[str], x: Sequence[float], y: Sequence[float]) -> list[Series]:
    """Returns a series for each bolt's points, marked with the last character of its name."""
    marked: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        marker = name[-1] if name[-1].isascii() and name[-1].isalnum() else "o"
        marked.setdefault(marker, []).append(index)
    return [
        Series([x[at] for at in indexes], [y[at] for at in indexes], palette.WARN, marker)
        for marker, indexes in marked.items()
    ]
