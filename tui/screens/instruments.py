"""Choosing the driver and port of each instrument."""

from boltwright.core.display import Measure, Units
from boltwright.jobs.fields import Fields
from boltwright.jobs.instrument import Assignment
from boltwright.jobs.station import Role, Station, drivers_for
from boltwright.tui.screens.form_page import FormPage
from boltwright.tui.screens.transfer import typed_path
from boltwright.tui.widgets.form import FormField, Values

_PROFILE = "profile"


class InstrumentsScreen(FormPage[bool]):
    SUBMIT_LABEL = "connect"
    HELP_TEXT = (
        "No instrument is needed: every reading can be typed.\n\n"
        "A gauge that sends lines of text is described by a profile file; the manual's page on "
        "instruments shows one. The choice is remembered, and a lost port is reopened by itself."
    )

    def __init__(self, station: Station) -> None:
        fields, values = [], {"transducer": station.transducer}
        for role in Role:
            names = drivers_for(role)
            fields += _role_fields(role, names)
            if chosen := station.assignments.get(role):
                listed = chosen.driver in names
                values[role] = chosen.driver if listed else _PROFILE
                values[f"{role}_profile"] = "" if listed else chosen.driver
                values[f"{role}_port"] = chosen.port
        hint = "Its serial number. You are warned when a bolt is read with another one."
        fields.append(FormField("transducer", "Transducer", hint))
        hint = "For a waveform gauge: the time through a wedge or delay line, if there is one."
        fields.append(FormField("delay", "Delay path", hint, placeholder="µs"))
        values["delay"] = Units.METRIC.editable(station.delay_path, Measure.TIME) * bool(
            station.delay_path
        )
        super().__init__(["Instruments"], fields, values)
        self._station = station

    def submit(self, values: Values) -> bool:
        assignments = {
            role: Assignment(
                str(typed_path(values[f"{role}_profile"]))
                if values[role] == _PROFILE
                else values[role],
                values[f"{role}_port"],
            )
            for role in Role
            if values[role]
        }
        fields = Fields(values, Units.METRIC)
        delay = fields.quantity("delay", Measure.TIME) or 0.0
        fields.raise_first_error()
        self._station.assign(assignments, values["transducer"], delay)
        return True


def _role_fields(role: Role, names: list[str]) -> list[FormField]:
    choices = [("", "none: type its values"), *((name, name) for name in names)]
    if role is not Role.WRENCH:
        choices.append((_PROFILE, "profile file"))
    return [
        FormField(role, role.title(), "← and → choose the driver.", choices),
        FormField(
            f"{role}_profile",
            "  Profile",
            "The path of the TOML file that describes it.",
            shown_if=lambda values: values[role] == _PROFILE,
        ),
        FormField(
            f"{role}_port",
            "  Port",
            "Such as /dev/ttyUSB0, COM3 or socket://HOST:PORT.",
            shown_if=lambda values: bool(values[role]),
        ),
    ]
