"""A torque-angle curve at full size, with its two points to move."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text
from textual import events

from boltwright.core.units.display import Measure
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.methods.torque_angle.curve_source import CurveSource
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.methods.torque_angle.curve_plot import curve_plot
from boltwright.tui.widgets.canvas import Canvas


class CurveScreen(LivePage[GroupSession, None]):
    HELP_TEXT = (
        "The straight part of the curve lies between points 1 and 2. Its line leads back to the "
        "elastic origin O, at the prevailing torque; angles are counted from there. The clamp "
        "angle runs from O to the end, or in an audit to the residual point R. Y marks yield.\n\n"
        "In an audit, the bolt's installation curve is drawn faintly behind.\n\n"
        "Move the points if they are not on the straight part. The reading records that you did."
    )

    def __init__(self, session: GroupSession) -> None:
        super().__init__(session)
        self._figures = Canvas(id="figures")
        self._plot = Canvas(classes="panel plot")
        self.body = [self._figures, self._plot]
        self._point = 0

    def commands(self) -> Sequence[Key]:
        automatic = partial(self.session.adjust, CurveSource, CurveSource.find_points)
        capture = partial(self.session.intake.capture, self.seen_value)
        move = f"move point {self._point + 1}"
        return [
            Key("enter", "capture", capture, "Save this curve's reading and move on."),
            Key("←→", move, help="Move the chosen point along the curve."),
            Key("tab", "other point", self._other_point, "Choose the other point."),
            Key("o", "automatic", automatic, "Let Boltwright find the points again."),
        ]

    def step(self, by: int) -> None:
        self.session.adjust(CurveSource, lambda source: source.move_point(self._point, by))

    def take_key(self, event: events.Key) -> None:
        demo = self.main.demo
        if demo is not None and event.key == "space":
            demo.pull(self.session)
        super().take_key(event)

    def draw(self, plots: bool) -> None:
        session, view, units = self.session, self.session.view(), self.session.job.units
        bolt = f"Bolt {view.status.name}"
        self.set_heading(session.group.plan.name, view.stage.title(), bolt, "Curve")
        result, seen = view.live.result, view.live.observation
        first, torques = Text(view.live.problem, palette.WARN), ""
        if seen is not None and (facts := seen.curve) is not None:
            angle = f"Clamp angle {wording.gauge_value(seen, units)}"
            first = Text(f"{angle}  {wording.load(result, units)}  {result.verdict_words}", "bold")
            named = facts.torques.items()
            torques = ", ".join(f"{name} {units.number(t, Measure.TORQUE)}" for name, t in named)
        self._figures.show_wrapped(first, torques.capitalize())
        warnings = (result.refusal, *(note.text for note in result.findings))
        self.show_note(view.instruction, *warnings)
        if plots:
            plot = curve_plot(view, units)
            self._plot.paint(plot.painter, plot.title)

    def _other_point(self) -> None:
        self._point = 1 - self._point
