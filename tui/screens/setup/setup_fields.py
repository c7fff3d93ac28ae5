"""The fields of the Setup form."""

from collections.abc import Callable

from boltwright.core.bolt.geometry import AreaRule, JointType
from boltwright.core.bolt.materials import MATERIAL_NAMES
from boltwright.core.bolt.models import BoltModel
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.setup.plan_form import CONSTANTS, CUSTOM
from boltwright.tui.screens.setup.bolt_up_fields import bolt_up_fields
from boltwright.tui.screens.setup.method_fields import method_fields
from boltwright.tui.widgets.form import FormField, Values

_SHAPES = (
    ("thread", "all thread"),
    ("shank", "plain shank"),
    ("waist", "waisted"),
    ("segments", "list of segments"),
    ("mixed", "a mix of these"),
)
_GEOMETRY_EXTRAS = ("bore", "area", "effective_length")
_CONSTANT_HINTS = {
    "stress_factor": ("Stress factor", "True elongation ÷ ultrasonic elongation; 0.28 for steel."),
    "temperature_factor": ("Temp. factor", "Growth of the ultrasonic length with temperature."),
    "velocity": ("Velocity", "Speed of longitudinal sound in the unloaded bolt."),
    "modulus": ("Modulus", "Young's modulus."),
    "yield_strength": ("Yield", "Yield strength, from the bolt certificate."),
    "tensile_strength": ("Tensile", "Tensile strength, from the bolt certificate."),
}


def _is(key: str, *wanted: str) -> Callable[[Values], bool]:
    return lambda values: values[key] in wanted


def setup_fields(units: Units, ask_reason: bool) -> list[FormField]:
    length, load = units.unit(Measure.LENGTH).symbol, units.unit(Measure.LOAD).symbol
    examples = "25000, 50ksi, 70% of yield or 0.012in"
    examples = examples if units is Units.IMPERIAL else "120kN, 480MPa, 70% of yield or 0.47mm"
    more = _is("more", "yes")

    def size(
        key: str, label: str, hint: str, shown_if: Callable[[Values], bool] = lambda values: True
    ) -> FormField:
        return FormField(key, label, hint, placeholder=length, shown_if=shown_if)

    fields = [
        FormField("name", "Group name", "One joint with one kind of bolt, such as Casing."),
        FormField("bolts", "Bolts", "How many. They are numbered from 1, clockwise."),
        FormField("thread", "Thread", "Metric like M20 or M18x1.5; inch like 3/4-10 or 1-1/8-8."),
        FormField(
            "material",
            "Material",
            "← and → choose, or type a grade such as 10.9 or B7. Custom takes your own constants.",
            [(name, name) for name in (*MATERIAL_NAMES, CUSTOM)],
        ),
        FormField("material_name", "Its name", "For reports.", shown_if=_is("material", CUSTOM)),
        FormField(
            "joint",
            "Joint",
            "← and → choose. The drawing shows what the clamp length is.",
            [(kind.value, kind.label) for kind in JointType],
        ),
        size("clamp", "Clamp length", "Between the faces of nuts or head, washers included."),
        size("length", "Total length", "From one end of the bolt to the other, head included."),
        FormField("shape", "In the clamp", "What the bolt is like inside the clamp.", _SHAPES),
        size(
            "shank",
            "Shank",
            "Length of plain shank in the clamp.",
            _is("shape", "shank", "waist", "mixed"),
        ),
        size(
            "waist", "Waist length", "Length of the thinned part.", _is("shape", "waist", "mixed")
        ),
        size(
            "waist_diameter",
            "Waist diam.",
            "Leave empty for the usual 0.9 of the thread's minor diameter.",
            _is("shape", "waist", "mixed"),
        ),
        FormField(
            "segments",
            "Segments",
            "Each plain part as length x diameter, from the head: 60 x 20; 40 x 16. "
            "The rest of the clamp is thread.",
            shown_if=_is("shape", "segments", "mixed"),
        ),
        FormField(
            "target",
            "Target",
            f"A load, stress, share of yield or elongation: {examples}. "
            "A stress is on the stress area; add root for the root area.",
            placeholder=load,
        ),
        FormField("tolerance", "Tolerance", "Either side of the target, in %.", placeholder="%"),
        *method_fields(units),
        *bolt_up_fields(),
        FormField(
            "more",
            "More",
            "Yes offers a bore, other bolt models, and your own constants. Enter on no saves.",
            [("no", "no"), ("yes", "yes")],
        ),
        size("bore", "Bore", "Diameter of a hole along the whole bolt, if any.", more),
        FormField(
            "area_rule",
            "Area rule",
            "Series is exact. Averaged agrees with a gauge that averages the areas by length.",
            [(AreaRule.SERIES.value, "series"), (AreaRule.AVERAGE.value, "averaged")],
            shown_if=more,
        ),
        FormField(
            "model",
            "Bolt model",
            "How much of the head and nuts counts as stressed. The panel shows how they differ.",
            [(model.value, model.label) for model in BoltModel],
            shown_if=more,
        ),
        size(
            "nut_height",
            "Nut height",
            "One diameter if left empty.",
            lambda values: more(values) and values["model"] == BoltModel.SHAPE_FACTOR,
        ),
        FormField("area", "Stress area", "In place of the thread's own.", shown_if=more),
        size("effective_length", "Eff. length", "In place of the joint type's rule.", more),
        *(
            FormField(
                key,
                label,
                hint,
                placeholder=units.unit(CONSTANTS[key]).symbol if key in CONSTANTS else "",
                shown_if=lambda values: more(values) or values["material"] == CUSTOM,
            )
            for key, (label, hint) in _CONSTANT_HINTS.items()
        ),
    ]
    if ask_reason:
        hint = "Why the setup changes. Readings are worked out anew; history keeps both results."
        fields.append(FormField("reason", "Reason", hint))
    return fields


def with_toggles(values: dict[str, str]) -> dict[str, str]:
    """Adds the choices that reveal whichever optional fields hold a value."""
    shape = next((key for key in ("segments", "waist", "shank") if values.get(key)), "thread")
    if values["segments"] and (values["shank"] or values["waist"]):
        shape = "mixed"
    optional = _GEOMETRY_EXTRAS + (() if values["material"] == CUSTOM else tuple(_CONSTANT_HINTS))
    more = any(values.get(key) for key in optional) or values["area_rule"] != AreaRule.SERIES
    more = more or values["model"] != BoltModel.GUIDE
    return values | {"shape": shape, "more": "yes" if more else "no"}
