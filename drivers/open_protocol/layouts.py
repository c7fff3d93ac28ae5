"""The fixed layouts: each field is a two-digit number, counting from 01, and then its value."""

from collections.abc import Mapping

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import clean
from boltwright.drivers.open_protocol.frames import Mid, ProtocolMessage


class MalformedError(BoltwrightError):
    """A message cannot be read. The text names the flaw, such as "no tightening ID"."""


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
# Up to this, later revisions only append. From 9 on, results scale their angles.
_LAST_PLAIN_REVISION = 8


class MessageFields:
    """Gives a message's fields by name. A blank field is missing, not zero."""

    def __init__(self, message: ProtocolMessage) -> None:
        layouts = LAYOUTS[message.mid]
        if message.revision > _LAST_PLAIN_REVISION:
            raise MalformedError(f"revision {message.revision}, which was not asked for")
        self._values: dict[str, bytes] = {}
        body, at = message.body, 0
        for number, (name, width) in enumerate(layouts[min(message.revision, max(layouts))], 1):
            if body[at : at + 2] != b"%02d" % number or len(body) < at + 2 + width:
                raise MalformedError(f"field {number:02d} out of place")
            self._values[name] = body[at + 2 : at + 2 + width].strip()
            at += 2 + width

    def text(self, name: str) -> str:
        return clean(self._values.get(name, b"").decode(errors="replace"))

    def number(self, name: str) -> int | None:
        if not (digits := self._values.get(name)):
            return None
        if not digits.isdigit():
            raise MalformedError(f"a {name.replace('_', ' ')} that is no number")
        return int(digits)
