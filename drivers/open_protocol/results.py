"""A tightening result, live or fetched afterwards, as a sample."""

from collections.abc import Iterator
from dataclasses import dataclass

from boltwright.core.units.definitions import unit
from boltwright.drivers.open_protocol.frames import Mid, ProtocolMessage
from boltwright.drivers.open_protocol.layouts import MalformedError, MessageFields
from boltwright.drivers.samples import Notice, ToolResult, Torque

_UNITS = {1: "N·m", 2: "lbf·ft", 3: "lbf·in", 4: "kp·m", 5: "kgf·cm", 6: "ozf·in", 8: "N·cm"}
_LOOSENING = 2
# The other result types, such as a batch reset, turned no bolt.
_TURNED_A_BOLT = (None, 1, _LOOSENING, 7)
_REVERSE_STRATEGIES = (7, 8)
# Numbered from 1, lowest first.
_ERROR_BITS = {
    1: "rundown angle too large",
    2: "rundown angle too small",
    3: "torque too high",
    4: "angle too large",
    14: "trigger lost",
    15: "torque short of target",
    16: "tool hot",
    18: "rehit",
    24: "transducer lost",
    25: "transducer shorted",
    26: "transducer corrupt",
}


@dataclass(frozen=True, slots=True)
class DecodedResult:
    """Holds what identifies a result, and its sample if it turned a bolt."""

    key: str
    tightening_id: int
    time: str
    unit: int | None
    sample: Torque | Notice | None


def decode_result(
    message: ProtocolMessage, controller: str, program: int | None = None, usual_unit: int = 1
) -> DecodedResult:
    fields = MessageFields(message)
    number, time = fields.number("id"), fields.text("time")
    if number is None:
        raise MalformedError("no tightening ID")
    # Tools on one controller can share an ID, and a reset starts the IDs again.
    key = f"{controller}|{message.station_id}|{number}|{time}"
    result_type = fields.number("type")
    if result_type not in _TURNED_A_BOLT:
        return DecodedResult(key, number, time, None, None)
    hundredths, code, angle = fields.number("torque"), fields.number("unit"), fields.number("angle")
    if hundredths is None or (code is not None and code not in _UNITS):
        why = "no torque" if hundredths is None else "its torque in percent or an unknown unit"
        text = f"Result {number} has {why}, so it was not used. Set the program to a torque unit."
        return DecodedResult(key, number, time, None, Notice(text, message.raw))
    loosening = result_type == _LOOSENING or fields.number("strategy") in _REVERSE_STRATEGIES
    remarks = tuple(_remarks(fields, program))
    result = ToolResult(key, number, time, message.mid == Mid.OLD_RESULT, remarks, code is None)
    torque = unit(_UNITS[code or usual_unit]).to_si(hundredths / 100)
    turned = None if angle is None else float(angle)
    sample = Torque(torque, turned, message.raw, loosening=loosening, result=result)
    return DecodedResult(key, number, time, code, sample)


def error_names(bits: int) -> list[str]:
    return [_ERROR_BITS.get(n, f"error {n}") for n in range(1, 35) if bits >> (n - 1) & 1]


def _remarks(fields: MessageFields, program: int | None) -> Iterator[str]:
    if fields.number("torque") == 0:
        yield "The torque is zero, which is suspect; check the controller's licence."
    if fields.number("status") == 0:
        errors = ", ".join(error_names(fields.number("error_bits") or 0))
        yield f"The controller judged it not OK{f': {errors}' if errors else ''}."
    used = fields.number("program")
    if program is not None and used not in (None, program):
        yield f"It was made with program {used}, not {program}."
