"""The fields of Setup that belong to a method, and the figures that follow from them."""

from collections.abc import Callable, Iterator

from boltwright.core.bolt.plates import ComplianceSource, cone_compliance
from boltwright.core.methods import rates
from boltwright.core.methods.ultrasonic import time_to_load
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import GAUGE_QUANTITIES
from boltwright.jobs.methods.clamped_parts import RECOMMEND
from boltwright.tui.widgets.form import FormField, Values

_YES_NO = (("no", "no"), ("yes", "yes"))
_BY_CALIBRATION = "Leave it empty to calibrate instead."


def method_fields(units: Units) -> list[FormField]:
    def using(*methods: str) -> Callable[[Values], bool]:
        return lambda values: values["method"] in methods

    def field(
        key: str,
        label: str,
        hint: str,
        shown_if: Callable[[Values], bool],
        measure: Measure | None = None,
    ) -> FormField:
        return FormField(
            key, label, hint, (), units.unit(measure).symbol if measure else "", shown_if=shown_if
        )

    def clamped(*sources: str) -> Callable[[Values], bool]:
        return lambda values: by_nut(values) and values["clamped"] in sources

    asking, waves, travel = using(RECOMMEND), using(Method.TWO_WAVE), using(Method.DISPLACEMENT)
    by_nut = using(Method.TORQUE_ANGLE, Method.DISPLACEMENT)
    stack = clamped(ComplianceSource.CONE, ComplianceSource.FINITE_ELEMENTS)
    methods = [*((method.value, method.label) for method in Method), (RECOMMEND, "recommend one")]
    sources = [("", "not described"), *((s.value, s.replace("-", " ")) for s in ComplianceSource)]
    return [
        FormField("method", "Method", "← and → choose. Recommend one asks two questions.", methods),
        FormField(
            "tight",
            "Already tight",
            "Are the bolts tight, with no reference?",
            _YES_NO,
            shown_if=asking,
        ),
        FormField(
            "flat",
            "Flat ends",
            "Are both ends flat and square? The grip's length is taken from above.",
            _YES_NO[::-1],
            shown_if=asking,
        ),
        FormField(
            "gauge_shows",
            "Gauge shows",
            "What you will type from the gauge's display. A compensated length, an elongation "
            "or a load is already corrected for temperature.",
            [(quantity.value, quantity.label) for quantity in GAUGE_QUANTITIES],
            shown_if=using(Method.ULTRASONIC),
        ),
        field(
            "beta_long",
            "β long.",
            f"Change of time for each MPa, like 2.27e-5. {_BY_CALIBRATION}",
            waves,
        ),
        field(
            "beta_shear",
            "β shear",
            "The same for the shear wave. Both must be of this steel.",
            waves,
        ),
        field(
            "shear_temperature_factor",
            "Shear temp.",
            "The shear time's growth with temperature. The longitudinal one is under More.",
            waves,
            Measure.TEMPERATURE_FACTOR,
        ),
        field(
            "unloaded_ratio",
            "Ratio",
            f"Shear ÷ longitudinal time, loose, at 20 °C. {_BY_CALIBRATION}",
            waves,
        ),
        field("ratio_spread", "Its spread", "The ratio's standard deviation over the lot.", waves),
        field("shape_factor", "Shape K", "Leave it empty to take it from the bolt model.", waves),
        field(
            "coefficient",
            "Coefficient",
            f"Load for each degree of clamp angle. {_BY_CALIBRATION} With none, bolts are ranked.",
            using(Method.TORQUE_ANGLE),
            Measure.PER_DEGREE,
        ),
        field(
            "snug_force", "Snug force", f"The load at snug. {_BY_CALIBRATION}", travel, Measure.LOAD
        ),
        field(
            "sensitivity",
            "Sensitivity",
            "Load for each unit of travel past snug. Leave it empty to calibrate or calculate it.",
            travel,
            Measure.SENSITIVITY,
        ),
        field(
            "snug_torque",
            "Snug torque",
            "Marks snug where no resistance is measured.",
            travel,
            Measure.TORQUE,
        ),
        FormField(
            "clamped",
            "Clamped parts",
            "For a joint that is not calibrated: where their compliance comes from.",
            sources,
            shown_if=by_nut,
        ),
        field(
            "compliance",
            "Compliance",
            "Of the clamped parts.",
            clamped(ComplianceSource.TYPED),
            Measure.COMPLIANCE,
        ),
        field("hole", "Hole", "Its diameter; 1.1 D if left empty.", stack, Measure.LENGTH),
        field(
            "bearing",
            "Nut face",
            "The bearing face's diameter; 1.5 D if left empty.",
            stack,
            Measure.LENGTH,
        ),
        field(
            "outside",
            "Plate width",
            "As a ring around one bolt; 5 D if left empty.",
            stack,
            Measure.LENGTH,
        ),
        field(
            "plates",
            "Plates",
            "Thickness x modulus, like 60 x 205; 120 x 70. All steel if empty.",
            stack,
        ),
    ]


def method_figures(plan: Plan, units: Units) -> Iterator[tuple[str, str]]:
    show = units.show
    if plan.method in (Method.ULTRASONIC, Method.TWO_WAVE):
        loads = time_to_load.loads_by_model(plan.bolt, plan.band.target)
        others = (
            f"{model.split('-')[0].replace('two', '2-sect.')} "
            f"{(load / plan.band.target - 1) * 100:+.1f}%"
            for model, load in loads.items()
            if model is not plan.bolt.model
        )
        yield "Models", ", ".join(others)
    if plan.method is Method.TWO_WAVE:
        yield "Shape factor K", f"{plan.coefficients.shape_factor or plan.bolt.shape_factor:.3f}"
    if (clamped := plan.coefficients.clamped) is not None:
        compliance = show(clamped.compliance, Measure.COMPLIANCE)
        if clamped.source is ComplianceSource.FINITE_ELEMENTS and clamped.stack:
            compliance += (
                f" (cone {units.number(cone_compliance(clamped.stack), Measure.COMPLIANCE)})"
            )
        yield "Plates", compliance
    if plan.method is Method.TORQUE_ANGLE and (rate := rates.load_per_degree(plan)):
        yield (
            "Clamp angle",
            f"{plan.band.target / rate.value:.0f}° at {show(rate.value, Measure.PER_DEGREE)}",
        )
    if plan.method is Method.DISPLACEMENT and (rate := rates.sensitivity(plan)):
        yield "Sensitivity", show(rate.value, Measure.SENSITIVITY)
