"""Drawing a calibration's points and residuals."""

from collections.abc import Sequence

from rich.text import Text

from boltwright.core.calibration.fitting import Fit
from boltwright.core.units.definitions import Unit, unit
from boltwright.core.units.display import Measure, Units
from boltwright.tui import palette
from boltwright.tui.widgets.canvas import Canvas
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

_FINER = {"µs": "ns", "mm": "µm", "in": "thou"}


def draw_fit(points: Canvas, residuals: Canvas, fit: Fit | None, units: Units) -> None:
    if fit is None:
        for canvas, title in ((points, "Points"), (residuals, "Residuals")):
            canvas.set_title(title)
            canvas.show([])
        return
    across, up = _unit(fit.x_axis[1], units), units.unit(fit.y_axis[1])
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
    against = f"{fit.x_axis[0]}{f', {across.symbol}' if fit.x_axis[1] else ''}"
    points.set_title(f"{fit.y_axis[0].capitalize()}, {up.symbol}, by {against}")
    residuals.set_title(f"Residuals, {fine.symbol}; each digit is a bolt")

    def fitted(width: int, height: int) -> list[Text]:
        drawn = [Series(x, line), *_by_bolt(names, x, y)]
        return plot_lines(drawn, x_axis, axis_over([*y, *line], 3), width, height)

    def left_over(width: int, height: int) -> list[Text]:
        drawn = [Series([x_axis.low, x_axis.high], [0, 0], palette.QUIET), *_by_bolt(names, x, off)]
        return plot_lines(drawn, x_axis, off_axis, width, height)

    points.paint(fitted)
    residuals.paint(left_over)


def _unit(measure: Measure | None, units: Units) -> Unit:
    return units.unit(measure) if measure else unit("1")


def _by_bolt(names: Sequence[str], x: Sequence[float], y: Sequence[float]) -> list[Series]:
    def marker(name: str) -> str:
        return name[-1] if name[-1].isascii() and name[-1].isalnum() else "o"

    return [
        Series(
            [at for at, own in zip(x, names, strict=True) if marker(own) == symbol],
            [at for at, own in zip(y, names, strict=True) if marker(own) == symbol],
            palette.WARN,
            symbol,
        )
        for symbol in dict.fromkeys(map(marker, names))
    ]
