"""The live A-scan, with its gate and the reference laid over it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.ultrasonic.echo.gating import Echo
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.records import Stage
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.terminal import traffic
from boltwright.tui.widgets.canvas import Canvas, spread
from boltwright.tui.widgets.meters import signal_meter
from boltwright.tui.widgets.plot import Axis, Series, axis_over, plot_lines

_REFERENCE_STYLE = "yellow"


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

    def body(self) -> ComposeResult:
        yield self._meter
        yield self._whole
        yield Horizontal(*self._echoes)

    def commands(self) -> Sequence[Key]:
        session, demo = self.session, self.main.demo
        placing = partial(self.main.start_calibration, session.group.id, Procedure.PLACEMENT)
        return [
            Key(
                "enter",
                "capture",
                lambda: session.intake.capture(self.seen_value),
                "Save this waveform's reading and move on.",
            ),
            *([Key("space", "turn nut", partial(demo.turn_nut, 1), "", False)] if demo else []),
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
        self.set_heading(
            session.group.plan.name, view.stage.title(), f"Bolt {view.status.name}", "A-scan"
        )
        warnings = (note.text for note in view.live.result.findings if note.code != "light-load")
        if view.picture is None:
            self.show_note(
                "This needs a gauge that sends waveforms; i connects one.", view.live.problem
            )
        else:
            self.show_note(view.instruction, view.live.problem, *warnings)
        if plots:
            self._draw_plots(view)

    def _draw_plots(self, view: ScreenState) -> None:
        scope = view.picture if isinstance(view.picture, Scope) else None
        seen, units = view.live.observation, self.session.job.units
        figure = wording.load(view.live.result, units) or (
            wording.gauge_value(seen, units) if seen else ""
        )
        cue = f" {view.live.cue}" if view.live.cue and view.stage is Stage.TIGHTEN else ""
        state = Text(f"{figure}{cue}  {view.live.signal}", "bold")
        meter = signal_meter(seen.echo if seen else None)
        self._meter.paint(lambda width, height: [spread(meter, state, width)])
        self._whole.set_title("Waveform and gate, µs")
        self._whole.paint(partial(_whole_lines, scope))
        overlaid = scope is not None and scope.anchor is not None and bool(scope.anchor.reading_id)
        for number, canvas in enumerate(self._echoes, 1):
            canvas.set_title(f"Echo {number}{', reference in dots' if overlaid else ''}")
            canvas.paint(partial(_echo_lines, scope, number, overlaid))


def _series(trace: Trace, early: float, late: float, shift: float = 0.0) -> Series:
    """Scaled to ±1, so that a change of gain does not hide a change of shape."""
    samples = trace.between(early, late)
    first = trace.start + max(trace.index(early), 0) * trace.step
    if len(samples):
        samples = samples - samples.mean()
        samples = samples / (np.abs(samples).max() or 1)
    times = (first + shift + trace.step * np.arange(len(samples))) * 1e6
    return Series(times, samples)


def _time_axis(early: float, late: float, ticks: int) -> Axis:
    low, high = early * 1e6, late * 1e6
    return Axis(low, high, [t for t in axis_over([low, high], ticks).ticks if low <= t[0] <= high])


def _whole_lines(scope: Scope | None, width: int, height: int) -> list[Text]:
    if scope is None:
        return []
    trace = scope.trace
    heights = np.linspace(-1, 1, 2 * height)
    bars = [
        Series(np.full(len(heights), at * 1e6), heights, "green", "|") for at in scope.gate.span
    ]
    axis = _time_axis(trace.start, trace.end, 10)
    return plot_lines(
        [_series(trace, trace.start, trace.end), *bars], axis, Axis(-1, 1, []), width, height
    )


def _echo_lines(
    scope: Scope | None, number: int, overlaid: bool, width: int, height: int
) -> list[Text]:
    if scope is None:
        return []
    scan, timing = scope.anchor.scan if scope.anchor else None, scope.timing
    echo: Echo | None = None if scan is None else (scan.first, scan.second)[number - 1]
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
    return plot_lines(drawn, _time_axis(early, late, 4), Axis(-1, 1, []), width, height)
