"""β from two specimens that differ only in their shanks."""

from collections.abc import Mapping

from boltwright.core.bolt.models import StretchedSpecimen
from boltwright.core.calibration.saved import Calibration
from boltwright.core.methods.calibrating import calibration_summary
from boltwright.core.methods.ultrasonic.specimens import two_specimens
from boltwright.core.records import Group
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.calibration import calibrations
from boltwright.jobs.forms.fields import Fields
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField, Values


class SpecimensForm(FormPage[bool]):
    HELP_TEXT = (
        "Load two bolts of one steel to the same shank stress. They should be alike but for the "
        "length of their shanks, so that the ends' share of the change cancels.\n\n"
        "Give each one's change of time as a share of its unloaded time. The shear changes are "
        "needed only for two waves. The result is saved and applied to this group."
    )

    def __init__(self, group: Group, units: Units) -> None:
        length, stress = (units.unit(m).symbol for m in (Measure.LENGTH, Measure.STRESS))
        fields = [FormField("stress", "Shank stress", "The same in both.", placeholder=stress)]
        for n in (1, 2):
            fields += [
                FormField(f"length_{n}", f"Bolt {n}: length", "End to end.", placeholder=length),
                FormField(f"shank_{n}", "  shank", "Its length.", placeholder=length),
                FormField(f"long_{n}", "  longitudinal", "Change of time.", placeholder="%"),
                FormField(f"shear_{n}", "  shear", "Change of time, if measured.", placeholder="%"),
            ]
        fields.append(FormField("name", "Name", "Something to know this calibration by."))
        super().__init__([group.plan.name, "β from two specimens"], fields, {})
        self._group, self._units = group, units
        self._result: Calibration | None = None

    def check(self, values: Values) -> Mapping[str, str]:
        fields = Fields(values, self._units)
        self._result = None

        def needed(key: str, measure: Measure) -> float:
            return fields.quantity(key, measure, required=True) or 0.0

        def specimen(wave: str, n: int) -> StretchedSpecimen:
            length = needed(f"length_{n}", Measure.LENGTH)
            shank = needed(f"shank_{n}", Measure.LENGTH)
            return StretchedSpecimen(length, shank, needed(f"{wave}_{n}", Measure.PERCENT))

        stress = needed("stress", Measure.STRESS)
        long = specimen("long", 1), specimen("long", 2)
        sheared = values["shear_1"] or values["shear_2"]
        shear = (specimen("shear", 1), specimen("shear", 2)) if sheared else None
        if not fields.errors:
            with fields.blaming("long_2"):
                self._result = two_specimens(self._group.plan.bolt, long, shear, stress)
        if self._result is not None:
            summary = calibration_summary(self._result, self._units)
            self.form.set_hint("name", f"Stress factor {summary}. Name it.")
        # A refusal of the result names a constant, which is no field here.
        return {key if key in values else "long_2": text for key, text in fields.errors.items()}

    def submit(self, values: Values) -> bool:
        assert self._result is not None
        calibrations.save_and_apply(self.workspace, self._group, values["name"], self._result)
        return True
