"""Setup: one group's bolts and target, with the figures that follow from them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from rich.text import Text
from textual.containers import Horizontal

from boltwright.core.assessment import findings
from boltwright.core.bolt.geometry import Bolt, JointType
from boltwright.core.bolt.materials import Material
from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.registry import METHODS, method_of
from boltwright.core.plans.plan import DEFAULT_METHOD, Plan, TargetKind
from boltwright.core.records import Group, Job
from boltwright.core.units.display import Measure, Units
from boltwright.jobs import planning
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import PlanField
from boltwright.jobs.methods.guide import Figures
from boltwright.jobs.methods.registry import guide_of
from boltwright.jobs.setup.bolt_fields import material_so_far, read_bolt
from boltwright.jobs.setup.method_fields import RECOMMEND, recommendation
from boltwright.jobs.setup.plan_form import PLAN_FIELDS, form_values, read_plan
from boltwright.jobs.setup.presets import templates
from boltwright.tui import palette
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.screens.base.page import Key
from boltwright.tui.screens.setup.presets import FlangeForm, TemplateChoice
from boltwright.tui.widgets.canvas import Canvas, spread, wrapped
from boltwright.tui.widgets.drawings import DRAWINGS
from boltwright.tui.widgets.form import FormField, Values

_DRAWN_FIELDS = ("joint", "clamp", "length")
_ABOUT_REASON = (
    "Why the setup changes. It is needed for a wider band. Readings are worked out anew, and "
    "history keeps both results."
)


class SetupScreen(FormPage[Group]):
    HELP_TEXT = (
        "Describe one joint. The figures on the right follow as you type.\n\n"
        "A bare number is in the job's units. Any field also takes a unit of its own: 7.5in, "
        '1 1/8" or 190,5 mm.\n\n'
        "The clamp length matters most: 5 % wrong there is about 5 % wrong in every load. The "
        "total length only checks that the gauge sees the far end of the bolt.\n\n"
        "Changing a group that has readings loses nothing. They are worked out again, and the "
        "history shows both results."
    )

    def __init__(self, job: Job, group: Group | None = None, has_readings: bool = False) -> None:
        values = form_values(group.plan, job.units) if group else {"tolerance": "10 %"}
        crumbs = [job.name, group.plan.name if group else "New group", "Setup"]
        fields = [_form_field(one, job.units) for one in PLAN_FIELDS]
        if has_readings:
            fields.append(FormField("reason", "Reason", _ABOUT_REASON))
        super().__init__(crumbs, fields, values)
        self._job, self._group = job, group
        self._plan: Plan | None = None
        self._preview = Canvas(id="preview", classes="panel")
        self.body = [Horizontal(self.form, self._preview)]

    def keys(self) -> Sequence[Key]:
        enter, *moving, save, cancel = super().keys()
        flange = Key("ctrl+f", "flange", self._choose_flange, "Bolts of an ASME B16.5 flange.")
        template = Key("ctrl+t", "template", self._choose_template, "Fill in from a template.")
        return [enter, save, flange, template, cancel, *moving]

    def _choose_flange(self) -> None:
        def use(values: Values) -> None:
            # An inch stud is not made in a metric class.
            metric = self.form.values["material"].replace(".", "").isdigit()
            self._fill_in({**values, "material": "A193 B7"} if metric else values)
            if metric:
                self.say("The material is set to A193 B7, the usual one. Check it.", palette.WARN)

        self.main.open_page(FlangeForm(), use)

    def _choose_template(self) -> None:
        def start_from(values: Values) -> None:
            kept = {"name": self.form.values["name"]}
            self._fill_in(dict.fromkeys(self.form.controls, "") | dict(values) | kept)

        if not (saved := templates(self.workspace)):
            raise InputError("There are no templates yet. t in a job saves a group as one.")
        self.main.open_page(TemplateChoice(saved, self._job.units), start_from)

    def _fill_in(self, values: Values) -> None:
        for key in values.keys() & self.form.controls.keys():
            self.form.controls[key].set(values[key])
        shown = self.form.values
        self.form.focus_field(self.form.current if self.form.current in shown else "name")
        self.recheck()

    def check(self, values: Values) -> Mapping[str, str]:
        """Reads the plan from the form, draws its preview, and returns the errors by field."""
        units = self._job.units
        fields = Fields(values, units)
        bolt = read_bolt(fields, self._group.plan.bolt.calibrations if self._group else ())
        plan = read_plan(fields, bolt)
        self._plan = plan = plan and replace(plan, guard_band=self._job.settings.guard_band)
        material = bolt.constants if bolt else material_so_far(Fields(values, units))
        figures = [
            *(_material_figures(material, units, bool(values["thread"])) if material else ()),
            *(_bolt_figures(bolt, units) if bolt else ()),
            *(_target_figures(plan, units) if plan else ()),
            *(guide_of(plan).setup_figures(plan, units) if plan else ()),
        ]
        notes = findings.about_plan(plan) if plan else ()
        if bolt and not plan:
            notes = findings.about_bolt(bolt, METHODS[DEFAULT_METHOD])
        errors = [Text(text, palette.BAD) for key, text in fields.errors.items() if values.get(key)]
        remarks = errors[:1] or [Text(note.text, "yellow") for note in notes]
        if bolt is not None and values["method"] == RECOMMEND:
            method, why = recommendation(fields, bolt)
            remarks.insert(0, Text(f"Use {method.label}. {why}", palette.GOOD))
        kind = JointType(values["joint"])

        def lines(width: int, height: int) -> list[Text]:
            rows = [line for name, value in figures for line in _figure_lines(name, value, width)]
            # The first figures are the table's constants, which give way to a warning.
            said = wrapped(remarks, width)[:height]
            rows = rows[max(len(rows) + len(said) - height, 0) :] + said
            drawing = [Text(line, palette.ACCENT) for line in DRAWINGS[kind]]
            # The drawing gives way to warnings, once the geometry it explains has been entered.
            crowded = len(drawing) + len(rows) > height and self.form.current not in _DRAWN_FIELDS
            return rows if crowded else drawing + rows

        self._preview.paint(lines, f"Effective = {bolt.rule if bolt else kind.rule}")
        return fields.errors

    def submit(self, values: Values) -> Group:
        assert self._plan is not None
        if self._group is None:
            return planning.add_group(self.workspace, self._job, self._plan)
        if not self.edited or self._plan == self._group.plan:
            return self._group
        reason = values.get("reason", "")
        return planning.revise_group(self.workspace, self._group, self._plan, reason)


def _form_field(declared: PlanField, units: Units) -> FormField:
    hint = declared.hint if isinstance(declared.hint, str) else declared.hint(units)
    placeholder = declared.placeholder
    if placeholder is None:
        placeholder = units.unit(declared.measure).symbol if declared.measure else ""
    field = FormField(declared.key, declared.label, hint, declared.choices, placeholder)
    return replace(field, shown_if=declared.shown_if)


def _figure_lines(name: str, value: str, width: int) -> list[Text]:
    label, figure = Text(name, palette.QUIET), Text(value)
    if label.cell_len + figure.cell_len < width:
        return [spread(label, figure, width)]
    return [label, spread(Text(), figure, width)]


def _material_figures(material: Material, units: Units, sized: bool) -> Figures:
    show = units.show
    per_degree = show(material.temperature_factor, Measure.TEMPERATURE_FACTOR)
    yield "Stress, temp. factor", f"{material.stress_factor:.3f}, {per_degree}"
    velocity = show(material.velocity, Measure.VELOCITY)
    yield "Velocity, E", f"{velocity}, {show(material.modulus, Measure.MODULUS)}"
    strengths = (material.yield_strength, material.tensile_strength)
    known = ", ".join("?" if s is None else units.number(s, Measure.STRESS) for s in strengths)
    unknown = "not in the table" if sized else "by thread size"
    symbol = units.unit(Measure.STRESS).symbol
    yield "Yield, tensile", f"{known} {symbol}" if any(strengths) else unknown


def _bolt_figures(bolt: Bolt, units: Units) -> Figures:
    if bolt.calibrations:
        yield "Calibrated", ", ".join(c.subject for c in bolt.calibrations)[:28]
    yield "Effective length", units.show(bolt.effective_length, Measure.LENGTH)
    factors = (Measure.LOAD_FACTOR, Measure.GAUGE_LOAD_FACTOR)
    yield "Load factor", ", ".join(dict.fromkeys(units.show(bolt.load_factor, m) for m in factors))


def _target_figures(plan: Plan, units: Units) -> Figures:
    bolt, band = plan.bolt, plan.band
    limits = f"{units.number(band.low, Measure.LOAD)}–{units.number(band.high, Measure.LOAD)}"
    yield "Target", f"{units.show(band.target, Measure.LOAD)} ({limits})"
    stress = units.show(band.target / bolt.stress_area, Measure.STRESS)
    if bolt.yield_load:
        stress += f", {units.show(band.target / bolt.yield_load, Measure.PERCENT)} of yield"
    yield "Stress", stress
    if plan.target.kind in (TargetKind.STRESS, TargetKind.ROOT_STRESS):
        root = band.target / bolt.root_area
        yield "  on the root area", units.show(root, Measure.STRESS)
    yield "Pattern", plan.pattern_name
    yield "Elongation", units.show(plan.target.elongation(bolt), Measure.FINE_LENGTH)
    with suppress(UnusableReadingError):
        uncertainty = method_of(plan).expected_at_target(plan).uncertainty
        share = units.show(uncertainty / band.target, Measure.PERCENT)
        yield "Uncertainty", f"± {units.show(uncertainty, Measure.LOAD)} ({share})"
        if not bolt.calibrations:
            yield "Not calibrated", "save, then press k"
