"""What to set a wrench or a tensioner to."""

from typing import NamedTuple


class ToolSetting(NamedTuple):
    """Holds a torque in N·m or a load in N. It is `held_down` if more could yield the bolt."""

    value: float
    held_down: bool
