"""The panel below the big figure: a plot of what is coming in, or what to type."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods import registry
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.observation import Observation
from boltwright.core.plans.coefficients import Method
from boltwright.core.records import Stage
from boltwright.core.units.display import Measure
from boltwright.jobs.live.limits import TRAIL_SECONDS
from boltwright.jobs.methods.live_source import Signal
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.work.readout import Readout
from boltwright.tui.widgets.canvas import Painter, wrapped
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

if TYPE_CHECKING:
    from boltwright.tui.screens.methods.torque_angle.curve_plot import Installation

_BY_TORQUE = "Its load is estimated from the measured bolts' friction, and reported as an estimate."
_TIME_AXIS = Axis(-TRAIL_SECONDS, 0, [(-20, "-20 s"), (-10, "-10 s"), (0, "now")])


def trend(
    readout: Readout, installation: "Installation | None", low_bandwidth: bool
) -> tuple[str, Painter]:
    """The panel's title, and what draws it."""
    view, units = readout.view, readout.units
    if view.aim.by_torque:
        return "By torque", lambda width, height: wrapped([_BY_TORQUE], width)
    if not view.live.signal.streaming:
        return "Typed readings", lambda width, height: wrapped(_typing_advice(readout), width)
    if readout.plan.method in (Method.TORQUE_ANGLE, Method.DISPLACEMENT):
        from boltwright.tui.screens.methods.torque_angle.curve_plot import curve_lines, travel_lines

        if view.travel is not None:
            title = f"Resistance by travel, {units.unit(Measure.TRAVEL).symbol}; the line is snug"
            return title, partial(travel_lines, view.travel, units)
        title = f"Torque, {units.unit(Measure.TORQUE).symbol}, by angle"
        if view.curve is None:
            return title, lambda width, height: []
        return title, partial(curve_lines, view.curve, installation, units)
    if low_bandwidth:
        return "Slow link", lambda width, height: wrapped(
            ["No trend plot; Ctrl+D changes that."], width
        )
    seen = view.live.observation
    name, measure = "load", Measure.LOAD
    if seen is not None and not view.shows_load:
        name, measure = seen.quantity.label, seen.quantity.measure
    return f"{name.capitalize()}, {units.unit(measure).symbol}", partial(
        _over_time, readout, measure
    )


def _over_time(readout: Readout, measure: Measure, width: int, height: int) -> list[Text]:
    view, band, unit = readout.view, readout.view.aim.band, readout.units.unit(measure)
    if (seen := view.live.observation) is None or not view.trail:
        return []
    now = view.now
    line = Series([at - now for at, _ in view.trail], [unit.from_si(v) for _, v in view.trail])
    if not view.shows_load:
        span = 0.05 * band.target / time_to_load.load_per_unit(seen.quantity, readout.plan.bolt)
        scale = axis_over(line.y, 2, least_span=span / unit.scale)
        return plot_lines([line], _TIME_AXIS, scale, width, height)
    low, high = unit.from_si(band.low), unit.from_si(band.high)
    ticks = [(0.0, "0"), (low, f"{low:.0f}"), (high, f"{high:.0f}")]
    limits = [Series([-TRAIL_SECONDS, 0], [at, at], "green") for at in (low, high)]
    return plot_lines([*limits, line], _TIME_AXIS, Axis(0, 1.15 * high, ticks), width, height)


def _typing_advice(readout: Readout) -> list[Text | str]:
    """Where no load is shown live, the crew watches the instrument: say what to watch for."""
    view, units, quantity = readout.view, readout.units, readout.plan.quantity
    advice: list[Text | str] = []
    if view.stage is not Stage.REFERENCE and (marks := _band_as_read(readout)):
        low, target, high = (units.number(seen.value, quantity.measure) for seen in marks)
        at = wording.temperature(marks[1], units) if quantity.needs_temperature else ""
        aim = f"{target} {units.unit(quantity.measure).symbol}{f' at {at}' if at else ''}"
        lead = Text.assemble("On target the gauge shows ", (aim, "bold"))
        advice += [lead, f"({low} to {high} is in band).", ""]
    if view.live.signal is Signal.ON_KEY:
        return [*advice, "Press the gauge's send key to save a reading, or type it."]
    then = ", the shear time" * (readout.plan.method is Method.TWO_WAVE)
    then += ", a space, and the bolt's temperature" * quantity.needs_temperature
    advice.append(f"Type the {quantity.label}{then}. Enter saves it.")
    if quantity.needs_temperature and view.held_temperature is not None:
        held = units.show(view.held_temperature, Measure.TEMPERATURE)
        advice.append(f"Leave the temperature out to keep {held}.")
    return [*advice, Text("i connects an instrument instead.", palette.QUIET)]


def _band_as_read(readout: Readout) -> list[Observation]:
    """The lower limit, the target and the upper limit as readings, where they can be told."""
    plan, view, typed = readout.plan, readout.view, readout.live.observation
    loads = view.aim.band.low, view.aim.band.target, view.aim.band.high
    base = view.status.reference.observation if view.status.reference else None
    warmth = typed.temperature if typed else view.held_temperature
    like = Observation(plan.quantity, 0.0, base.temperature if base and warmth is None else warmth)
    try:
        if plan.method is Method.ULTRASONIC:
            values = (time_to_load.gauge_value_at(plan.bolt, load, like, base) for load in loads)
            return [replace(like, value=value) for value in values]
        registry.expected_at_target(plan)
        return [registry.reading_at(plan, load) for load in loads] * (
            plan.method is not Method.TWO_WAVE
        )
    except UnusableReadingError:
        return []
