"""The small forms."""

from collections.abc import Callable
from dataclasses import replace

from boltwright.core.records import Job, JobSettings
from boltwright.core.units.display import Units
from boltwright.jobs.forms.plan_field import when
from boltwright.jobs.review import signing
from boltwright.reports import wording
from boltwright.tui.screens.base.file_form import FileForm
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField, Values


class JobForm(FormPage[Job]):
    HELP_TEXT = (
        "A job is one piece of work, such as a pump or a tower. It holds one group of bolts for "
        "each joint.\n\nUnits only change how figures are shown and what a bare number means. "
        "Any field also takes a figure with its own unit, such as 7.5in."
    )

    def __init__(
        self, title: str, settings: JobSettings, save: Callable[..., Job], editing: bool = False
    ):
        systems = [(units.value, units.label) for units in Units]
        rules = [("value", "by the measured value"), ("guard", "with a guard band")]
        about_rules = (
            "With a guard band, a load passes only if its whole uncertainty interval is within "
            "the tolerance. That usually needs a calibration."
        )
        about_units = "For this job's screens and reports. ← and → choose."
        fields = [
            FormField("name", "Job name", "The equipment or work order, such as Pump P-101."),
            FormField("units", "Units", about_units, systems),
            FormField("acceptance", "Acceptance", about_rules, rules),
        ]
        if editing and settings.guard_band:
            hint = "Why the guard band is dropped. It is needed once loads were read."
            fields.append(FormField("reason", "Reason", hint, shown_if=when("acceptance", "value")))
        rule = "guard" if settings.guard_band else "value"
        values = {"name": settings.name, "units": settings.units, "acceptance": rule}
        super().__init__([title], fields, values)
        self._settings, self._save = settings, save

    def submit(self, values: Values) -> Job:
        settings = replace(self._settings, name=values["name"], units=Units(values["units"]))
        settings = replace(settings, guard_band=values["acceptance"] == "guard")
        return (
            self._save(settings, values["reason"]) if "reason" in values else self._save(settings)
        )


class OperatorForm(FormPage[bool]):
    HELP_TEXT = "This name is stored with every reading taken from now on, and printed in reports."

    def __init__(self, name: str) -> None:
        hint = "Your name or initials, stored with each reading."
        field = FormField("operator", "Operator", hint)
        super().__init__(["Who is measuring?"], [field], {"operator": name})

    def submit(self, values: Values) -> bool:
        self.workspace.set_operator(values["operator"])
        return True


class SignOffForm(FileForm[str]):
    SUBMIT_LABEL = "sign"
    HELP_TEXT = (
        "Records your name, the time, and a digest of the job's data. Reports print all three, and "
        "say so if anything is read or changed afterwards. It cannot be taken back."
    )

    def __init__(self, job: Job, standing: str) -> None:
        field = FormField("signer", "Signed by", f"Type your name. {standing}")
        super().__init__([job.name, "Sign off"], [field], {})
        self._job = job

    def submit(self, values: Values) -> None:
        self.work(
            lambda meter: signing.sign_off(self.workspace, self._job, values["signer"]),
            lambda signed: self.finish(wording.sign_off(signed, covers=True)),
        )
