"""Drawing a torque-angle curve with what was found on it."""

from functools import partial

from rich.text import Text

from boltwright.core.units.display import Measure, Units
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.methods.torque_angle.curve_source import CurveView
from boltwright.tui import palette
from boltwright.tui.screens.methods.panel import Plot
from boltwright.tui.widgets.plot import Series, axis_between, axis_over, plot_lines


def _curve_lines(view: CurveView, units: Units, width: int, height: int) -> list[Text]:
    """Draws the curve. Angles count from the elastic origin once known, so two curves line up."""
    curve, facts, scale = view.curve, view.facts, units.unit(Measure.TORQUE).scale
    origin = facts.origin if facts else 0.0
    angles, top = curve.angles - origin, float(curve.torques.max()) / scale
    end = float(angles.max())
    drawn = []
    if facts is not None and view.installation is not None:
        earlier, its = view.installation
        drawn.append(Series(earlier.angles - its.origin, earlier.torques / scale, palette.QUIET))
        end = max(end, float(earlier.angles[-1]) - its.origin)
        top = max(top, its.peak_torque / scale)
    if facts is not None and view.clamp_angle is not None:
        base, rate = facts.prevailing_torque / scale, facts.slope / scale
        reach = min(end, (top - base) / rate)
        drawn.append(Series([0, reach], [base, base + rate * reach], "green"))
    drawn.append(Series(angles, curve.torques / scale))
    marks = {str(n): at - origin for n, at in enumerate(view.points or (), 1)}
    if facts is not None:
        if facts.residual_torque is not None:
            marks["R"] = (facts.residual_torque - facts.prevailing_torque) / facts.slope
        if facts.yield_torque is not None:
            marks["Y"] = float(angles[(curve.torques >= facts.yield_torque).argmax()])
        drawn.append(Series([0], [facts.prevailing_torque / scale], palette.WARN, "O"))
    for symbol, at in marks.items():
        torque = facts.residual_torque if facts and symbol == "R" else None
        torque = torque or float(curve.torques[abs(angles - at).argmin()])
        drawn.append(Series([at], [torque / scale], palette.WARN, symbol))
    start = -0.3 * end if facts else float(angles.min())
    return plot_lines(drawn, axis_between(start, end, 6), axis_over([0, top], 3), width, height)


def curve_plot(view: ScreenState, units: Units) -> Plot:
    title = f"Torque, {units.unit(Measure.TORQUE).symbol}, by angle"
    if not isinstance(view.picture, CurveView):
        return Plot(title, lambda width, height: [])
    return Plot(title, partial(_curve_lines, view.picture, units))
