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
        characters = [("", "Unicode"), ("yes", "ASCII only")]
        links = [("", "fast"), ("yes", "slow: under 1 kB/s")]
        about_characters = "Choose ASCII if frames, marks or plots come out wrong."
        about_links = (
            "On a slow link there is no trend plot, and live figures change less often. STOP "
            "and OVER still show at once."
        )
        fields = [
            FormField("colours", "Colours", "← and → choose.", colours),
            FormField("ascii", "Characters", about_characters, characters),
            FormField("low", "Link", about_links, links),
        ]
        values = {"ascii": "yes" if look.ascii else "", "low": "yes" if look.low_bandwidth else ""}
        super().__init__(["Display"], fields, {"colours": look.colours, **values})
        self._kept = look

    def check(self, values: Values) -> Mapping[str, str]:
        look = Look(Colours(values["colours"]), bool(values["ascii"]), bool(values["low"]))
        self.main.apply_look(look)
        return {}

    def submit(self, values: Values) -> bool:
        self._kept = self.main.look
        save_look(self.workspace, self._kept)
        return True

    def leave(self) -> None:
        self.main.apply_look(self._kept)
        super().leave()
