"""The saved calibrations, and which of them a group uses."""

from collections.abc import Mapping, Sequence

from rich.text import Text
from textual.containers import Vertical

from boltwright.core.calibration.fitting import Fit
from boltwright.core.calibration.saved import Calibration, Procedure
from boltwright.core.errors import InputError
from boltwright.core.methods import calibrating
from boltwright.core.methods.registry import method_of
from boltwright.core.plans.plan import Plan
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.calibration import calibrations
from boltwright.jobs.methods.registry import ADVICE
from boltwright.jobs.review.lists import judge_group
from boltwright.reports import wording
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.base.list_page import ListPage
from boltwright.tui.screens.base.page import Key, Page
from boltwright.tui.screens.calibration.fit_plots import draw_fit
from boltwright.tui.screens.calibration.specimens import SpecimensForm
from boltwright.tui.widgets.canvas import Canvas, Lines
from boltwright.tui.widgets.form import FormField, Values
from boltwright.tui.widgets.listing import Column


class CalibrationsScreen(ListPage[Calibration, None]):
    COLUMNS = (Column("", 7), Column("Name"), Column("Of", 18), Column("Made", 10))
    HAS_DETAILS = True
    HELP_TEXT = (
        "On table constants a load is good to ±17 % at best. A load calibration on three bolts of "
        "the lot narrows that the most.\n\n"
        "A group uses one calibration of each kind. Applying one, or taking it off, works the "
        "group's readings out anew, and the history keeps the loads they showed before."
    )

    def __init__(self, group_id: str) -> None:
        super().__init__()
        self._group_id = group_id

    def keys(self) -> Sequence[Key]:
        toggle = self.with_chosen(self._toggle)
        return [
            Key("enter", "apply or take off", toggle, "Use it for this group, or stop."),
            Key("n", "new", self._new, "Make a calibration."),
            Key("v", "view", self.with_chosen(self._view), "Its points and residuals."),
            *super().keys(),
        ]

    def shown(self) -> None:
        self._group = self.workspace.group(self._group_id)
        self._units = self.workspace.job(self._group.job_id).units
        applied = self._group.plan.bolt.calibrations
        others = (c for c in calibrations.saved_calibrations(self.workspace) if c not in applied)
        chosen, listed = self.listing.selected, [*applied, *others]
        empty = "No calibrations yet. Press n to make one."
        self.listing.fill(listed, empty, listed.index(chosen) if chosen in listed else 0)
        self.show_frame(self._group.plan.name, "Calibrations")
        self.describe()
        expected = method_of(self._group.plan).expected_at_target(self._group.plan)
        share = self._units.show(expected.uncertainty / expected.load, Measure.PERCENT)
        load = self._units.show_load(expected.load, expected.uncertainty)
        judgement = judge_group(self.workspace, self._group)
        self.show_paragraphs(
            f"As it stands, a reading on target would be {load} ({share}).",
            Text(f"The joint now: {judgement.words}.", palette.WARN if judgement.faults else ""),
        )

    def cells(self, calibration: Calibration) -> Lines:
        used = calibration in self._group.plan.bolt.calibrations
        made = calibration.provenance
        day = f"{made.time:%Y-%m-%d}" if made else ""
        state = Text("applied" if used else "", palette.GOOD)
        return [state, calibration.name, calibration.subject, day]

    def describe(self) -> None:
        if (chosen := self.listing.selected) is not None:
            summary = Text(calibrating.calibration_summary(chosen, self._units), "bold")
            origin = f"Made {wording.calibration_origin(chosen, self._units)}."
            self.details.show_wrapped(summary, origin, title=chosen.procedure.label.capitalize())

    def _toggle(self, chosen: Calibration) -> None:
        used = chosen in self._group.plan.bolt.calibrations
        change = calibrations.remove_calibration if used else calibrations.apply_calibration
        change(self.workspace, self._group, chosen)
        self.shown()

    def _new(self) -> None:
        def start(procedure: Procedure) -> None:
            if procedure is Procedure.TWO_SPECIMENS:
                self.main.open_page(SpecimensForm(self._group, self._units))
            else:
                self.main.start_calibration(self._group_id, procedure)

        if not method_of(self._group.plan).calibrators:
            raise InputError("This group's method has nothing to calibrate.")
        self.main.open_page(_ProcedureForm(self._group.plan), start)

    def _view(self, chosen: Calibration) -> None:
        if not (points := calibrations.points_of(self.workspace, chosen)):
            raise InputError("This one was worked out from figures, so it has no points.")
        fit = calibrating.fit(chosen.procedure, self._group.plan, points)
        self.main.open_page(_FitPage(chosen.name, fit, self._units))


class _ProcedureForm(FormPage[Procedure]):
    SUBMIT_LABEL = "start"
    HELP_TEXT = "\n\n".join(f"{p.label.capitalize()}. {why}" for p, (why, _) in ADVICE.items())

    def __init__(self, plan: Plan) -> None:
        offered = [calibrator.procedure for calibrator in method_of(plan).calibrators]
        choices = [(procedure.value, procedure.label) for procedure in offered]
        field = FormField("procedure", "Calibrate", "← and → choose; Enter starts.", choices)
        super().__init__([plan.name, "New calibration"], [field], {})
        self._guide = Canvas(id="guide", classes="panel")
        self.body = [self.form, self._guide]

    def check(self, values: Values) -> Mapping[str, str]:
        why, how = ADVICE[Procedure(values["procedure"])]
        self._guide.show_wrapped(Text(why, "bold"), "", how)
        return {}

    def submit(self, values: Values) -> Procedure:
        return Procedure(values["procedure"])


class _FitPage(Page[None]):
    HELP_TEXT = (
        "The points this calibration was fitted to, worked out for this group's bolts. Each digit "
        "is a point of that bolt, and the residuals are what the fitted line leaves over."
    )

    def __init__(self, name: str, fit: Fit, units: Units) -> None:
        super().__init__()
        self._name_shown, self._fit, self._units = name, fit, units
        self._plots = Canvas(classes="panel plot"), Canvas(classes="panel plot")
        self.body = [Vertical(*self._plots)]

    def shown(self) -> None:
        self.show_frame("Calibrations", self._name_shown)
        draw_fit(*self._plots, self._fit, self._units)
        self.say(" ".join(self._fit.warnings), palette.WARN)
