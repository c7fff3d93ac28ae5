"""A small section through each type of joint, with its end allowances."""

from boltwright.core.bolt.geometry import JointType

DRAWINGS = {
    JointType.STUD: (
        "    ┌──┬──────┬──────┬──┐",
        " ═══╪══╪══════╪══════╪══╪═══",
        "    └──┴──────┴──────┴──┘",
        "   D/2 │<── clamp ──>│ D/2",
    ),
    JointType.THROUGH_BOLT: (
        "    ███┬──────┬──────┬──┐",
        "    ███╪══════╪══════╪══╪═══",
        "    ███┴──────┴──────┴──┘",
        "   D/3 │<── clamp ──>│ D/2",
    ),
    JointType.TAPPED_BOLT: (
        "    ███┬─────────────┬░░░░░░░░",
        "    ███╪═════════════╪═════ ░░",
        "    ███┴─────────────┴░░░░░░░░",
        "   D/3 │<── clamp ──>│ D/2",
    ),
    JointType.TAPPED_STUD: (
        "    ┌──┬─────────────┬░░░░░░░░",
        " ═══╪══╪═════════════╪═════ ░░",
        "    └──┴─────────────┴░░░░░░░░",
        "   D/2 │<── clamp ──>│ D/2",
    ),
}
