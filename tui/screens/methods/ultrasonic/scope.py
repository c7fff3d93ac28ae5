"""The live A-scan, with its gate and the reference laid over it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from rich.text import Text
from textual.containers import Horizontal

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.records import Stage
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.ultrasonic.scan_file import scan_file_key
from boltwright.tui.terminal import traffic
from boltwright.tui.widgets.canvas import Canvas, spread
from boltwright.tui.widgets.meters import signal_meter
from boltwright.tui.widgets.plot import Axis, Series, axis_between, plot_lines

_REFERENCE_STYLE = "yellow"
_AMPLITUDE = Axis(-1, 1, [])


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
        self._whole.paint(partial(_whole_lines, scope), "Waveform and gate, µs")
        overlaid = scope is not None and scope.anchor is not None and bool(scope.anchor.reading_id)
        for number, canvas in enumerate(self._echoes, 1):
            title = f"Echo {number}, reference in dots" if overlaid else f"Echo {number}"
            canvas.paint(partial(_echo_lines, scope, number, overlaid), title)


def _series(trace: Trace, early: float, late: float, shift: float = 0.0) -> Series:
    """Returns part of a trace, scaled to ±1 so that a change of gain hides no change of shape."""
    samples = trace.between(early, late)
    first = trace.start + max(trace.index(early), 0) * trace.step
    if len(samples):
        samples = samples - samples.mean()
        samples = samples / (np.abs(samples).max() or 1)
    times = (first + shift + trace.step * np.arange(len(samples))) * 1e6
    return Series(times, samples)


def _whole_lines(scope: Scope | None, width: int, height: int) -> list[Text]:
    if scope is None:
        return []
    trace = scope.trace
    heights = np.linspace(-1, 1, 2 * height)
    drawn = [_series(trace, trace.start, trace.end)]
    for edge in scope.gate.span:
        drawn.append(Series(np.full(len(heights), edge * 1e6), heights, "green", "|"))
    times = axis_between(trace.start * 1e6, trace.end * 1e6, 10)
    return plot_lines(drawn, times, _AMPLITUDE, width, height)


def _echo_lines(
    scope: Scope | None, number: int, overlaid: bool, width: int, height: int
) -> list[Text]:
    if scope is None:
        return []
    scan, timing = scope.anchor.scan if scope.anchor else None, scope.timing
    echo = None if scan is None else (scan.first, scan.second)[number - 1]
    if scan is None or echo is None:
        if number == 2:
            return [Text(" not found", palette.QUIET)]
        early, late = scope.gate.span
        drawn = [_series(scope.trace, early, late)]
    else:
        shift = timing.first_shift + (number - 1) * timing.time if timing else 0.0
        margin = scan.band.period * (1 if timing else 5)
        early, late = echo.early - margin + shift, echo.late + margin + shift
        drawn = [_series(scope.trace, early, late)]
        if overlaid:
            reference = _series(scan.trace, early - shift, late - shift, shift)
            # Few enough dots that the line shows between them.
            every = max(len(reference.x) // width, 1)
            dots = Series(reference.x[::every], reference.y[::every], _REFERENCE_STYLE, "•")
            drawn.append(dots)
    return plot_lines(drawn, axis_between(early * 1e6, late * 1e6, 4), _AMPLITUDE, width, height)
