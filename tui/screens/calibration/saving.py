"""Naming a calibration, and saying what its bolts were clamped in."""

from collections.abc import Iterator

from boltwright.core.units.display import Measure
from boltwright.jobs.calibration.session import CalibrationSession
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import when
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField, Values

_RIGS = [
    ("", "not known"),
    ("joint", "this joint, as it is"),
    ("washer", "this joint, with a load washer or spacer"),
    ("rig", "a separate rig"),
]


class SaveCalibrationForm(FormPage[str]):
    HELP_TEXT = (
        "A calibration is saved under its name, with the date and your name, for any group of the "
        "same material.\n\nApplying it works this group's readings out anew. The history keeps "
        "the loads they showed before.\n\nA load washer makes the grip longer, so the bolt "
        "stretches more than it will in the joint. Say how the bolts were clamped, and the result "
        "is corrected for that."
    )

    def __init__(self, session: CalibrationSession) -> None:
        name = session.group.plan.name
        choices = [("yes", "yes"), ("no", "no, only save it")]
        fields = [
            FormField("name", "Name", "Something to know it by later, such as the bolts' lot."),
            *(_rig_fields(session) if session.calibrator.for_joint else ()),
            FormField("apply", "Apply", f"Use it for {name} now.", choices),
        ]
        super().__init__([name, "Save the calibration"], fields, {})
        self._session = session

    def submit(self, values: Values) -> str:
        applied, rig = values["apply"] == "yes", values.get("rig", "")
        self._session.finish(values["name"], applied, self._added(rig, values), rig != "rig")
        return f"Saved {values['name']}{', and worked out the readings anew' if applied else ''}."

    def _added(self, rig: str, values: Values) -> float | None:
        """Returns how much longer the rig was than the joint, or None if that is not known."""
        if rig in ("", "joint"):
            return 0.0 if rig else None
        fields = Fields(values, self._session.units)
        key = "added" if rig == "washer" else "rig_length"
        length = fields.quantity(key, Measure.LENGTH, required=True) or 0.0
        fields.raise_first_error()
        return (
            length if rig == "washer" else length - self._session.group.plan.bolt.effective_length
        )


def _rig_fields(session: CalibrationSession) -> Iterator[FormField]:
    bolt, units = session.group.plan.bolt, session.units
    symbol = units.unit(Measure.LENGTH).symbol
    hint = "← and → choose what the bolts were clamped in. If it is not known, loads are less sure."
    yield FormField("rig", "Clamped in", hint, _RIGS)
    hint = "How much the load washer and any spacers added to the clamp length."
    yield FormField(
        "added", "Added length", hint, placeholder=symbol, shown_if=when("rig", "washer")
    )
    own = units.show(bolt.effective_length, Measure.LENGTH)
    hint = f"The rig's own effective length: {bolt.type.rule}. This joint has {own}."
    yield FormField(
        "rig_length", "Eff. length", hint, placeholder=symbol, shown_if=when("rig", "rig")
    )
