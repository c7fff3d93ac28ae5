"""The live A-scan, with its gate and the reference laid over it."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text
from textual.containers import Horizontal

from boltwright.core.calibration.saved import Procedure
from boltwright.core.records import Stage
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope
from boltwright.reports import wording
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.ultrasonic.scan_file import scan_file_key
from boltwright.tui.screens.methods.ultrasonic.scan_plots import echo_lines, whole_lines
from boltwright.tui.terminal import traffic
from boltwright.tui.widgets.canvas import Canvas, spread
from boltwright.tui.widgets.meters import signal_meter


class ScopeScreen(LivePage[GroupSession, None]):
    HELP_TEXT = (
        "The top plot is the whole waveform. The bars mark the gate: where the length in Setup "
        "says the far end's echo should be.\n\n"
        "Below, each echo is drawn as a line and the same echo of the reference as dots, moved to "
        "where it was found. Dots on the line mean a good match.\n\n"
        "Move and turn the transducer for the highest signal. Lower the gain if the echo is "
        "clipped. With two echoes, couplant and cable cancel; with one, they do not."
    )

    RATE = traffic.WITH_A_SCAN

    def __init__(self, session: GroupSession) -> None:
        super().__init__(session)
        self._meter = Canvas(id="tabs")
        self._whole = Canvas(id="whole", classes="panel")
        self._echoes = [Canvas(classes="panel echo") for _ in range(2)]
        self.body = [self._meter, self._whole, Horizontal(*self._echoes)]

    def commands(self) -> Sequence[Key]:
        session, demo = self.session, self.main.demo
        placing = partial(self.main.start_calibration, session.group.id, Procedure.PLACEMENT)
        capture = partial(session.intake.capture, self.seen_value)
        return [
            Key("enter", "capture", capture, "Save this waveform's reading and move on."),
            *([Key("space", "turn nut", partial(demo.turn_nut, 1), "", False)] if demo else []),
            scan_file_key(self),
            Key("u", "undo", session.decisions.undo, "Void the last reading."),
            Key("←→", "bolt", help="Choose another bolt."),
            Key("p", "lift and replace", placing, "Measure how much placing the probe scatters."),
        ]

    def shown(self) -> None:
        self.session.reload()
        super().shown()

    def urgency(self) -> object:
        view = self.session.view()
        return view.live.cue, view.feedback

    def step(self, by: int) -> None:
        self.session.navigator.select(self.session.navigator.position + by)

    def draw(self, plots: bool) -> None:
        session, view = self.session, self.session.view()
        bolt = f"Bolt {view.status.name}"
        self.set_heading(session.group.plan.name, view.stage.title(), bolt, "A-scan")
        warnings = (note.text for note in view.live.result.findings if note.code != "light-load")
        if view.picture is None:
            advice = "f opens a scan from a file, and i connects a gauge that sends waveforms."
            self.show_note(advice, view.live.problem)
        else:
            self.show_note(view.instruction, view.live.problem, *warnings)
        if plots:
            self._draw_plots(view)

    def _draw_plots(self, view: ScreenState) -> None:
        scope = view.picture if isinstance(view.picture, Scope) else None
        seen, units = view.live.observation, self.session.job.units
        value = wording.gauge_value(seen, units) if seen else ""
        figure = wording.load(view.live.result, units) or value
        cue = f" {view.live.cue}" if view.live.cue and view.stage is Stage.TIGHTEN else ""
        state = Text(f"{figure}{cue}  {view.live.signal}", "bold")
        meter = signal_meter(seen.echo if seen else None)
        self._meter.paint(lambda width, height: [spread(meter, state, width)])
        self._whole.paint(partial(whole_lines, scope), "Waveform and gate, µs")
        overlaid = scope is not None and scope.anchor is not None and bool(scope.anchor.reading_id)
        for number, canvas in enumerate(self._echoes, 1):
            title = f"Echo {number}, reference in dots" if overlaid else f"Echo {number}"
            canvas.paint(partial(echo_lines, scope, number, overlaid), title)
