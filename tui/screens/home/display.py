"""Choosing how the screen looks."""

from collections.abc import Mapping

from boltwright.jobs.preferences import Colours, Look, save_look
from boltwright.tui.screens.base.form_page import FormPage
from boltwright.tui.widgets.form import FormField, Values


class DisplayForm(FormPage[bool]):
    HELP_TEXT = (
        "Each choice shows at once, and saving keeps it for your login. The flags --colours, "
        "--ascii and --low-bandwidth choose for one start."
    )

    def __init__(self, look: Look) -> None:
        colours = [("dark", "dark"), ("sunlight", "sunlight: black on white"), ("none", "none")]
        fields = [
            FormField("colours", "Colours", "← and → choose.", colours),
            FormField(
                "ascii",
                "Characters",
                "Choose ASCII if frames, marks or plots come out wrong.",
                [("", "Unicode"), ("yes", "ASCII only")],
            ),
            FormField(
                "low",
                "Link",
                "On a slow link there is no trend plot, and live figures change less often. STOP "
                "and OVER still show at once.",
                [("", "fast"), ("yes", "slow: under 1 kB/s")],
            ),
        ]
        values = {"ascii": "yes" * look.ascii, "low": "yes" * look.low_bandwidth}
        super().__init__(["Display"], fields, {"colours": look.colours, **values})
        self._kept = look

    def check(self, values: Values) -> Mapping[str, str]:
        self.main.apply_look(
            Look(Colours(values["colours"]), bool(values["ascii"]), bool(values["low"]))
        )
        return {}

    def submit(self, values: Values) -> bool:
        self._kept = self.main.look
        save_look(self.workspace, self._kept)
        return True

    def leave(self) -> None:
        self.main.apply_look(self._kept)
        super().leave()
