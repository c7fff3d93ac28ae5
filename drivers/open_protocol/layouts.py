"""The fixed layouts: each field is a two-digit number, counting from 01, and then its value."""

import re
from collections.abc import Mapping
from itertools import takewhile

from boltwright.core.text import clean
from boltwright.drivers.open_protocol.frames import Mid, ProtocolMessage

# The name and the width of each field.
MessageLayout = tuple[tuple[str, int], ...]


def _fields(text: str) -> MessageLayout:
    return tuple((name, int(width)) for name, width in (item.split(":") for item in text.split()))


def _growing(*additions: str) -> dict[int, MessageLayout]:
    """Returns the layouts of revisions from 1 upwards, each of which extends the one before."""
    return {n: _fields(" ".join(additions[:n])) for n in range(1, len(additions) + 1)}


def _reordered(first: str, *later: str) -> dict[int, MessageLayout]:
    """Returns the layouts of a result, whose revision 2 starts anew and does not extend 1."""
    return _growing("", *later) | {1: _fields(first)}


_STATUSES = (
    "rundown_status:1 current_status:1 selftap_status:1 prevailing_status:1 compensation_status:1"
)
LAYOUTS: Mapping[int, Mapping[int, MessageLayout]] = {
    Mid.STARTED: _growing(
        "cell:4 channel:2 controller:25",
        "supplier:3",
        "protocol_version:19 controller_version:19 tool_version:19",
        "rbu_type:24 controller_serial:10",
        "system_type:3 system_subtype:3",
        "sequence_support:1 linking_support:1 station_id:10 station_name:25 client_id:1",
    ),
    Mid.RESULT: _reordered(
        "cell:4 channel:2 controller:25 vin:25 job:2 program:3 batch_size:4 batch_counter:4 "
        "status:1 torque_status:1 angle_status:1 torque_min:6 torque_max:6 torque_target:6 "
        "torque:6 angle_min:5 angle_max:5 angle_target:5 angle:5 time:19 program_time:19 "
        "batch_status:1 id:10",
        "cell:4 channel:2 controller:25 vin:25 job:4 program:3 strategy:2 strategy_options:5 "
        "batch_size:4 batch_counter:4 status:1 batch_status:1 torque_status:1 angle_status:1 "
        f"{_STATUSES} "
        "error_bits:10 torque_min:6 torque_max:6 torque_target:6 torque:6 angle_min:5 angle_max:5 "
        "angle_target:5 angle:5 rundown_min:5 rundown_max:5 rundown:5 current_min:3 current_max:3 "
        "current:3 selftap_min:6 selftap_max:6 selftap:6 prevailing_min:6 prevailing_max:6 "
        "prevailing:6 id:10 job_sequence:5 sync_id:5 tool_serial:14 time:19 program_time:19",
        "program_name:25 unit:1 type:2",
    ),
    Mid.OLD_RESULT: _reordered(
        "id:10 vin:25 program:3 batch_counter:4 status:1 torque_status:1 angle_status:1 "
        "torque:6 angle:5 time:19 batch_status:1",
        "id:10 vin:25 job:4 program:3 strategy:2 strategy_options:5 batch_size:4 batch_counter:4 "
        f"status:1 batch_status:1 torque_status:1 angle_status:1 {_STATUSES} error_bits:10 "
        "torque:6 angle:5 rundown:5 current:3 selftap:6 prevailing:6 job_sequence:5 sync_id:5 "
        "tool_serial:14 time:19",
        "unit:1 type:2",
    ),
}
_NUMBER = re.compile(rb" *(?:0*([+-]) *)?(\d+) *")


class MessageFields:
    """Gives a message's fields by name. A blank field is missing, not zero.

    A value that cannot be read costs only itself, never the other fields.
    """

    def __init__(self, message: ProtocolMessage) -> None:
        self._layout = layout = _layout_of(message)
        found = _fields_at(layout, message.body, 0)
        if extra := len(message.body) - _size(layout):
            # After a field of the wrong width, the others still have their places from the end.
            from_end = reversed(_fields_at(layout, message.body, extra))
            found = [*takewhile(bool, from_end), *takewhile(bool, found)]
        self._values = dict(filter(None, found))

    def text(self, name: str) -> str:
        return clean(self._values.get(name, b"").decode(errors="replace"))

    def number(self, name: str) -> int | None:
        """Returns None if the field is missing, or is no number."""
        found = _NUMBER.fullmatch(self._values.get(name, b""))
        return int((found[1] or b"") + found[2]) if found else None

    def is_unreadable(self, name: str) -> bool:
        """Returns whether the message should hold this number, and it is neither one nor blank."""
        if name not in self._values:
            return name in dict(self._layout)
        return self.number(name) is None and bool(self._values[name].strip(b" \x00"))


def _layout_of(message: ProtocolMessage) -> MessageLayout:
    """Returns the layout that the message really has. Some name the wrong revision."""
    layouts, body = LAYOUTS[message.mid], message.body
    last = max(layouts)
    for revision, layout in layouts.items():
        # Later revisions only append to the last one here.
        fits = len(body) == _size(layout) or revision == last
        if fits and all(_fields_at(layout, body, 0)):
            return layout
    return layouts[min(message.revision, last)]


def _fields_at(layout: MessageLayout, body: bytes, at: int) -> list[tuple[str, bytes] | None]:
    """Returns each field's name and value, or None where it is out of place. They begin `at`.

    A value counts only if it stands between its own number and the next field's.
    """
    found: list[tuple[str, bytes] | None] = []
    for number, (name, width) in enumerate(layout, 1):
        end = at + 2 + width
        opened = at >= 0 and body[at : at + 2] == b"%02d" % number
        is_last = end == len(body) or (number == len(layout) and end < len(body))
        closed = is_last or body[end : end + 2] == b"%02d" % (number + 1)
        found.append((name, body[at + 2 : end]) if opened and closed else None)
        at = end
    return found


def _size(layout: MessageLayout) -> int:
    return sum(2 + width for _, width in layout)
