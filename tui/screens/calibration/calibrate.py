"""Making a calibration, point by point."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text
from textual.containers import Horizontal, Vertical

from boltwright.core.calibration.saved import Procedure, Subject
from boltwright.core.errors import InputError
from boltwright.core.methods.calibrating import calibration_summary
from boltwright.core.methods.registry import typed_quantity
from boltwright.core.observation import Observation
from boltwright.core.units.display import Units
from boltwright.jobs.calibration.session import CalibrationSession, CalibrationView
from boltwright.jobs.methods.registry import ADVICE
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.live_page import LivePage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.calibration.fit_plots import draw_fit
from boltwright.tui.screens.calibration.saving import SaveCalibrationForm
from boltwright.tui.screens.files.imports import points_form
from boltwright.tui.widgets.canvas import Canvas, wrapped

_OTHER_FIT = {
    Procedure.LOAD_REGRESSION: Procedure.LOAD_VECTOR,
    Procedure.LOAD_VECTOR: Procedure.LOAD_REGRESSION,
}


class CalibrateScreen(LivePage[CalibrationSession, str]):
    """Takes a calibration's points, and finishes with a sentence on what was saved."""

    HELP_TEXT = (
        "Type the known value, a space and the gauge's value, with its temperature if you like. "
        "Leave out whatever a connected gauge, load cell or thermometer supplies; if they supply "
        "everything, just press Enter.\n\n"
        "Points are kept as you go, so you can leave and come back. Residuals that bend or fan "
        "out, or one bolt apart from the rest, mean that something needs checking.\n\n"
        "A file has the columns bolt, known load (kN) or known length (mm), time of flight (us) "
        "and temperature (C)."
    )

    def __init__(self, session: CalibrationSession) -> None:
        super().__init__(session)
        self._points = Canvas(id="points", classes="panel")
        self._line = Canvas(classes="panel plot")
        self._residuals = Canvas(classes="panel plot")
        self._result = Canvas(id="tabs")
        self.body = [self._result, Horizontal(self._points, Vertical(self._line, self._residuals))]
        self._drawn: object = ()

    def commands(self) -> Sequence[Key]:
        session, demo = self.session, self.main.demo
        keys = [Key("enter", "add", self._add, "Add a point.")]
        if demo is not None:
            label, action = demo.calibration_step(session.procedure)
            keys.append(Key("space", label, action, f"Demo: {label}."))
        keys += [
            Key("←→", "bolt", help="Go on to another bolt or bar."),
            Key("u", "undo", session.undo, "Take the last point back."),
            Key("s", "save", self._save, "Name the calibration, and apply it to this group."),
            Key("f", "file", self._read_file, "Read the points from a file."),
        ]
        if session.calibrator.load_by_ultrasound:
            hint = "Read the loose bolt by ultrasound."
            keys.append(Key("z", "loose", session.take_unloaded, hint))
        if session.calibrator.along_one_pull:
            keys.append(Key("z", "loose", session.mark_loose, "The bolt is loose: start afresh."))
        if other := _OTHER_FIT.get(session.procedure):
            switch = partial(session.refit_as, other)
            keys.append(Key("m", other.label.split()[-1], switch, ADVICE[other].purpose))
        return keys

    def leave(self) -> None:
        self.session.close()
        super().leave()

    def step(self, by: int) -> None:
        self.session.select(self.session.specimen + by)

    def start_figure(self, text: str) -> None:
        session, view = self.session, self.session.view()
        known, quantity = session.procedure.known, typed_quantity(session.group.plan)
        wanted = []
        if known and not session.known_by_gauge:
            wanted.append(f"known {session.units.unit(known).symbol}")
        if not view.gauge.signal.streaming or not wanted:
            wanted.append(f"{quantity.label} {session.units.unit(quantity.measure).symbol}")
        self.ask(f"{self._noun} {view.specimen}: {', then '.join(wanted)}:", session.enter, text)

    def draw(self, plots: bool) -> None:
        session, view = self.session, self.session.view()
        self.set_heading(session.group.plan.name, "Calibrate", session.procedure.label)
        self._points.paint(partial(self._point_lines, view), f"{self._noun} {view.specimen}")
        if view.fit is not self._drawn:
            self._drawn = view.fit
            draw_fit(self._line, self._residuals, view.fit, session.units)
        if view.fit is None:
            advice = ADVICE[session.procedure]
            self._line.show_wrapped(advice.steps, advice.purpose)
            self._result.show([Text(view.lacking, palette.QUIET)])
        else:
            summary = calibration_summary(view.fit.calibration, session.units)
            self._result.show([Text.assemble("Result: ", (summary, "bold"))])
        self.show_note(self._instruction(view), *(view.fit.warnings if view.fit else ()))

    @property
    def _noun(self) -> str:
        return "Bar" if self.session.procedure.subject is Subject.ZERO else "Bolt"

    def _instruction(self, view: CalibrationView) -> str:
        if view.fit is not None and not view.fit.warnings:
            return "That is enough for a good result: s saves it."
        if self.session.procedure is Procedure.PLACEMENT:
            return "Lift the transducer, put it back, and add another point."
        if self._fully_supplied(view):
            return "Press Enter when the values are steady; → goes to the next bolt."
        gauge = "" if view.gauge.signal.streaming else " and the gauge's value"
        return f"Type the known value{gauge}, then Enter; → goes to the next bolt."

    def _fully_supplied(self, view: CalibrationView) -> bool:
        """Returns whether instruments give every value of a point, so that none is typed."""
        has_known = view.known is not None or self.session.procedure.known is None
        return has_known and (view.gauge.signal.streaming or view.gauge.capture is not None)

    def _point_lines(self, view: CalibrationView, width: int, height: int) -> list[Text]:
        units, measure = self.session.units, self.session.procedure.known

        def row(name: str, known: float | None, gauge: str, style: str = "") -> Text:
            shown = units.show(known, measure) if measure and known is not None else ""
            return Text(f"{name[:4]:<4}{shown:>12}{gauge:>13}", style)

        live: list[Text] = []
        if view.gauge.capture is not None:
            value = _brief(view.gauge.capture.observation, units)
            live.append(row("now", view.known, value, palette.KEY))
            live.append(Text(view.gauge.signal, palette.QUIET))
        elif view.gauge.problem:
            live = wrapped([Text(view.gauge.problem, "yellow")], width)
        room = max(height - len(live) - 1, 1)
        rows = [row(p.specimen, p.known, _brief(p.seen, units)) for p in view.points[-room:]]
        titles = Text(f"{'':4}{'known' if measure else '':>12}{'gauge':>13}", palette.QUIET)
        return [titles, *rows, *live]

    def _add(self) -> None:
        if self._fully_supplied(self.session.view()):
            self.session.enter("", self.seen_value)
        else:
            self.start_figure("")

    def _read_file(self) -> None:
        self.main.open_page(points_form(self.session, self.HELP_TEXT.split("\n\n")[-1]))

    def _save(self) -> None:
        view = self.session.view()
        if view.fit is None:
            self.news = ""
            raise InputError(view.lacking)
        self.main.open_page(SaveCalibrationForm(self.session), self.finish)


def _brief(seen: Observation, units: Units) -> str:
    return f"{seen.shear / seen.value:.5f}" if seen.shear else wording.gauge_value(seen, units)
