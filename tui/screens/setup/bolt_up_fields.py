"""The Setup fields for layout, passes, audits and notes."""

from boltwright.core.plans.bolt_up import Pattern, Tool
from boltwright.jobs.setup.bolt_up_fields import ONE_PASS
from boltwright.tui.widgets.form import FormField, Values

_NOTES = {
    "flange": ("Flange", "Its size and class. Ctrl+F chooses an ASME B16.5 one."),
    "tag": ("Tag", "The joint's number in the plant."),
    "location": ("Location", "Where to find it."),
    "gasket": ("Gasket", "Its kind and size."),
    "lubricant": ("Lubricant", "On threads and nut faces."),
    "lot": ("Bolt lot", "The heat or lot number."),
    "notes": ("Notes", "Printed in reports."),
}


def _own(values: Values) -> bool:
    return values["bolt_up"] == "own"


def _noted(values: Values) -> bool:
    return values["noted"] == "yes"


def bolt_up_fields() -> list[FormField]:
    def text(key: str, label: str, hint: str, empty: str) -> FormField:
        return FormField(key, label, hint, placeholder=empty, shown_if=_own)

    return [
        FormField(
            "bolt_up",
            "Bolt-up",
            "Usual is snug, 30, 70 and 100 % across, then check passes. One pass is for bolts that "
            "do not unload each other. My own also offers rows, names, tensioners and audits.",
            [("", "usual"), (ONE_PASS, "one pass"), ("own", "my own")],
        ),
        text("rows", "Rows", "How many, if the bolts lie in rows, numbered along them.", "circle"),
        text(
            "names", "Bolt names", "In their order on the joint, like A1, A2, B1, B2.", "1, 2, 3…"
        ),
        FormField(
            "pattern",
            "Pattern",
            "Cross is the published pattern where there is one, else a generated one.",
            [(pattern.value, pattern.value) for pattern in Pattern],
            shown_if=_own,
        ),
        FormField(
            "order",
            "Order",
            "Every bolt once, like 1, 5, 3, 7, 2, 6, 4, 8.",
            shown_if=lambda values: _own(values) and values["pattern"] == Pattern.OWN,
        ),
        text("passes", "Passes", "Per cent of the target, or none.", "snug, 30, 70, 100"),
        FormField(
            "tool",
            "Tool",
            "With a tensioner each bolt is read under pressure and after release.",
            [(tool.value, tool.value) for tool in Tool],
            shown_if=_own,
        ),
        text("measured", "Measured", "Like 4 spread, or 1, 5, 9. The rest go by torque.", "all"),
        text("audit_sample", "Audit sample", "How many bolts an audit starts with.", "all"),
        text("audit_days", "Audit every", "Days. Home lists the joints that are due.", "days"),
        FormField("noted", "Tag, notes", "Yes offers them.", [("no", "no"), ("yes", "yes")]),
        *(FormField(key, label, hint, shown_if=_noted) for key, (label, hint) in _NOTES.items()),
    ]
