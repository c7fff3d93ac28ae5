"""Drawing torque-angle and displacement curves with what was found on them."""

import math

from rich.text import Text

from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.observation import CurveFacts
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.methods.displacement.travel_source import TravelView
from boltwright.jobs.methods.torque_angle.curve_source import CurveView
from boltwright.tui import palette
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

Installation = tuple[TorqueCurve, CurveFacts]


def curve_lines(
    view: CurveView, installation: Installation | None, units: Units, width: int, height: int
) -> list[Text]:
    """Angles count from the elastic origin once it is known, which lines two curves up."""
    curve, facts, scale = view.curve, view.facts, units.unit(Measure.TORQUE).scale
    origin = facts.origin if facts else 0.0
    angles, top = curve.angles - origin, float(curve.torques.max()) / scale
    end, drawn = float(angles.max()), []
    if facts is not None and installation is not None:
        earlier, its = installation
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
    across = axis_over([start, end], 6)
    across = Axis(start, end, [tick for tick in across.ticks if start <= tick[0] <= end])
    return plot_lines(drawn, across, axis_over([0, top], 3), width, height)


def travel_lines(view: TravelView, units: Units, width: int, height: int) -> list[Text]:
    scale = units.unit(Measure.TRAVEL).scale
    travels = [travel / scale for travel in view.travels]
    if len(travels) < 2:
        return []
    measured = any(map(math.isfinite, view.resistances))
    # With no resistance to show, the travel is drawn as it came.
    x, y = (travels, view.resistances) if measured else (range(len(travels)), travels)
    across, up = axis_over(x, 5, least_span=5), axis_over(y, 3, least_span=0.5)
    drawn = [Series(x, y)]
    if view.snug is not None:
        at = view.snug.at / scale
        ends = ([at, at], [up.low, up.high]) if measured else ([across.low, across.high], [at, at])
        drawn.insert(0, Series(*ends, "green"))
    return plot_lines(drawn, across, up, width, height)
