"""The plot of the last seconds, for a method whose instrument gives a steady stream of values."""

from functools import partial

from rich.text import Text

from boltwright.core.units.definitions import Unit
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.live.limits import TRAIL_SECONDS
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.tui.screens.methods.panel import Plot
from boltwright.tui.widgets.canvas import wrapped
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

_TIME_AXIS = Axis(-TRAIL_SECONDS, 0, [(-20, "-20 s"), (-10, "-10 s"), (0, "now")])


def time_plot(
    view: ScreenState, units: Units, low_bandwidth: bool, least_span: float = 0.0
) -> Plot:
    """Returns the load over time, or the instrument's own value where no load can be given.

    The axis of such a value covers at least `least_span`, so that noise does not fill it.
    """
    if low_bandwidth:
        words = ["No trend plot; Ctrl+D changes that."]
        return Plot("Slow link", lambda width, height: wrapped(words, width))
    seen, name, measure = view.live.observation, "load", Measure.LOAD
    if seen is not None and not view.shows_load:
        name, measure = seen.quantity.label, seen.quantity.measure
    unit = units.unit(measure)
    return Plot(f"{name.capitalize()}, {unit.symbol}", partial(_lines, view, unit, least_span))


def _lines(view: ScreenState, unit: Unit, least_span: float, width: int, height: int) -> list[Text]:
    if view.live.observation is None or not view.trail:
        return []
    line = Series([at - view.now for at, _ in view.trail], [unit.from_si(v) for _, v in view.trail])
    if not view.shows_load:
        scale = axis_over(line.y, 2, least_span=least_span / unit.scale)
        return plot_lines([line], _TIME_AXIS, scale, width, height)
    low, high = unit.from_si(view.aim.band.low), unit.from_si(view.aim.band.high)
    ticks = [(0.0, "0"), (low, f"{low:.0f}"), (high, f"{high:.0f}")]
    limits = [Series([-TRAIL_SECONDS, 0], [at, at], "green") for at in (low, high)]
    return plot_lines([*limits, line], _TIME_AXIS, Axis(0, 1.15 * high, ticks), width, height)
