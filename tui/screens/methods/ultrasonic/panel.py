"""The work screen's part for ultrasound."""

from functools import partial

from rich.text import Text

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.methods.ultrasonic.method import ULTRASONIC
from boltwright.core.observation import Observation
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.methods.signal import Signal
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.panel import Panel, Plot, WorkPage
from boltwright.tui.screens.methods.time_plot import time_plot
from boltwright.tui.screens.methods.ultrasonic.scan_file import scan_file_key
from boltwright.tui.widgets.meters import signal_meter


class SoundPanel(Panel):
    """Holds what is the same for every method that reads a gauge's transducer."""

    def keys(self, page: WorkPage) -> list[Key]:
        def open_scope() -> None:
            from boltwright.tui.screens.methods.ultrasonic.scope import ScopeScreen

            page.main.open_page(ScopeScreen(page.session))

        scanning = page.session.view().picture is not None
        return [Key("a", "A-scan", open_scope, "The waveform, if the gauge sends it.", scanning)]

    def reference_lines(self, bolt: Bolt, seen: Observation, units: Units) -> list[Text]:
        length = units.show(time_to_load.ultrasonic_length(bolt, seen), Measure.LENGTH)
        return [
            signal_meter(seen.echo) if seen.echo else Text(seen.quantity.label),
            Text(f"Reads {length} long; Setup has {units.show(bolt.length, Measure.LENGTH)}"),
        ]

    def plot(self, view: ScreenState, units: Units, low_bandwidth: bool) -> Plot:
        least_span = 0.0
        if (seen := view.live.observation) is not None:
            per_unit = time_to_load.load_per_unit(seen.quantity, view.queue.plan.bolt)
            least_span = 0.05 * view.aim.band.target / per_unit
        return time_plot(view, units, low_bandwidth, least_span)


class UltrasonicPanel(SoundPanel):
    method = ULTRASONIC
    repeats_value = False

    def keys(self, page: WorkPage) -> list[Key]:
        # A crew with a gauge seldom needs it, so it leaves the footer to the other keys.
        return [*super().keys(page), scan_file_key(page)._replace(in_bar=False)]

    def plot(self, view: ScreenState, units: Units, low_bandwidth: bool) -> Plot:
        is_streaming = view.trail and view.live.signal is not Signal.RECORDED
        if is_streaming or view.picture is None:
            return super().plot(view, units, low_bandwidth)
        # With no stream of values to draw, as for a scan from a file, the scan itself is drawn.
        from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope
        from boltwright.tui.screens.methods.ultrasonic.scan_plots import whole_lines

        scope = view.picture if isinstance(view.picture, Scope) else None
        return Plot("Waveform and gate, µs", partial(whole_lines, scope))
