"""The work screen's part for displacement. Its live source needs numpy, and is imported late."""

import math
from functools import partial
from typing import TYPE_CHECKING, cast

from rich.text import Text

from boltwright.core.methods.displacement.method import DISPLACEMENT
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.panel import Panel, Plot, WorkPage, file_key
from boltwright.tui.widgets.plot import Series, axis_over, plot_lines

if TYPE_CHECKING:
    from boltwright.jobs.methods.displacement.travel_source import TravelView


class DisplacementPanel(Panel):
    method = DISPLACEMENT
    repeats_value = True

    def keys(self, page: WorkPage) -> list[Key]:
        from boltwright.jobs.methods.displacement.travel_source import TravelSource

        mark_snug = partial(page.session.adjust, TravelSource, TravelSource.mark_snug)
        mark_loose = partial(page.session.adjust, TravelSource, TravelSource.mark_loose)
        return [
            Key("n", "snug", mark_snug, "Mark snug by hand, here."),
            Key("z", "loose", mark_loose, "The bolt is loose: start afresh here."),
            file_key(page),
        ]

    def plot(self, view: ScreenState, units: Units, low_bandwidth: bool) -> Plot:
        title = f"Resistance by travel, {units.unit(Measure.TRAVEL).symbol}; the line is snug"
        return Plot(title, partial(_travel_lines, cast("TravelView", view.picture), units))


def _travel_lines(view: "TravelView", units: Units, width: int, height: int) -> list[Text]:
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
