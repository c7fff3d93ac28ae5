"""The work screen's part for torque-angle. Its curves need numpy, and are imported late."""

from boltwright.core.methods.torque_angle.method import TORQUE_ANGLE
from boltwright.core.units.display import Units
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.panel import Panel, Plot, WorkPage, file_key


class TorqueAnglePanel(Panel):
    method = TORQUE_ANGLE
    repeats_value = True

    def keys(self, page: WorkPage) -> list[Key]:
        def open_curve() -> None:
            from boltwright.tui.screens.methods.torque_angle.curve import CurveScreen

            page.main.open_page(CurveScreen(page.session))

        curve = Key("a", "curve", open_curve, "The curve at full size; move its points.")
        return [curve, file_key(page)]

    def plot(self, view: ScreenState, units: Units, low_bandwidth: bool) -> Plot:
        from boltwright.tui.screens.methods.torque_angle.curve_plot import curve_plot

        return curve_plot(view, units)
