"""A tightening result, live or fetched afterwards, as a sample."""

from collections.abc import Iterator
from dataclasses import dataclass

from boltwright.core.units.definitions import unit
from boltwright.drivers.open_protocol.frames import Message, Mid
from boltwright.drivers.open_protocol.layouts import MalformedError, Values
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
class Decoded:
    key: str
    tightening_id: int
    time: str
    unit: int | None
    sample: Torque | Notice | None


def decode_result(
    message: Message, controller: str, program: int | None = None, usual_unit: int = 1
) -> Decoded:
    values = Values(message)
    number, time = values.number("id"), values.text("time")
    if number is None:
        raise MalformedError("no tightening ID")
    # Two stations can share an ID, and a controller that is reset starts its IDs again.
    key = f"{controller}|{message.instruments}|{number}|{time}"
    if values.number("type") not in _TURNED_A_BOLT:
        return Decoded(key, number, time, None, None)
    hundredths, code, angle = values.number("torque"), values.number("unit"), values.number("angle")
    if hundredths is None or (code is not None and code not in _UNITS):
        why = "no torque" if hundredths is None else "its torque in percent or an unknown unit"
        text = f"Result {number} has {why}, so it was not used. Set the program to a torque unit."
        return Decoded(key, number, time, None, Notice(text, message.raw))
    loosening = (
        values.number("type") == _LOOSENING or values.number("strategy") in _REVERSE_STRATEGIES
    )
    remarks = tuple(_remarks(values, program))
    result = ToolResult(key, number, time, message.mid == Mid.OLD_RESULT, remarks, code is None)
    torque = unit(_UNITS[code or usual_unit]).to_si(hundredths / 100)
    turned = None if angle is None else float(angle)
    return Decoded(
        key, number, time, code, Torque(torque, turned, message.raw, True, loosening, result)
    )


def error_names(bits: int) -> list[str]:
    return [_ERROR_BITS.get(n, f"error {n}") for n in range(1, 35) if bits >> (n - 1) & 1]


def _remarks(values: Values, program: int | None) -> Iterator[str]:
    if values.number("torque") == 0:
        yield "The torque is zero, which is suspect; check the controller's licence."
    if values.number("status") == 0:
        errors = ", ".join(error_names(values.number("error_bits") or 0))
        yield f"The controller judged it not OK{f': {errors}' if errors else ''}."
    used = values.number("program")
    if program is not None and used not in (None, program):
        yield f"It was made with program {used}, not {program}."
