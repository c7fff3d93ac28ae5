"""A tightening result, live or fetched afterwards, as a sample."""

import re
import zlib
from collections.abc import Iterator

from boltwright.core.units.definitions import unit
from boltwright.drivers.open_protocol.frames import Mid, ProtocolMessage
from boltwright.drivers.open_protocol.keys import ResultKey
from boltwright.drivers.open_protocol.layouts import MessageFields
from boltwright.drivers.samples import Notice, ToolResult, Torque

_UNITS = {1: "N·m", 2: "lbf·ft", 3: "lbf·in", 4: "kp·m", 5: "kgf·cm", 6: "ozf·in", 8: "N·cm"}
_PERCENT = 7
_LOOSENING = 2
_TURNED_A_BOLT = (1, _LOOSENING, 7)
# These result types, such as a batch reset, turned no bolt.
_BOOKKEEPING = (3, 4, 5, 6, 8, 9, 10)
_REVERSE_STRATEGIES = (7, 8)
# From this revision on, a result may scale its angles. None of these is asked for.
_SCALED_ANGLES = 9
# Only a live result has these. They tell two tools apart, and two pulls within a second.
_TOOL_FIELDS = ("channel", "tool_serial", "batch_counter", "type")
# The fields that a result can do without, but whose loss the user should know of.
_WANTED = {"angle": "angle", "status": "verdict", "strategy": "direction", "type": "kind"}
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


class DecodedResult:
    """Holds what can be read of a result. No content of the message makes it fail."""

    def __init__(self, message: ProtocolMessage, controller: str) -> None:
        self._message = message
        self._fields = fields = MessageFields(message)
        self._hundredths, self._angle = fields.number("torque"), fields.number("angle")
        if message.revision >= _SCALED_ANGLES:
            self._angle = None
        self._type, self._unit_code = fields.number("type"), fields.number("unit")
        self._loosening = (
            self._type == _LOOSENING
            or fields.number("strategy") in _REVERSE_STRATEGIES
            or (self._hundredths or 0) < 0
        )
        self.key = self._key(controller)

    @property
    def turned_a_bolt(self) -> bool:
        return self._type not in _BOOKKEEPING

    @property
    def unit(self) -> int | None:
        """Returns the code of the torque unit that it names, if it names one."""
        return self._unit_code if self.turned_a_bolt and self._unit_code in _UNITS else None

    @property
    def is_garbled(self) -> bool:
        """Returns whether its torque is lost in a way that noise on the line could explain."""
        return self._fields.is_unreadable("torque") or self._fields.is_unreadable("unit")

    def torque(self, usual_unit: int) -> float:
        """Returns the torque without its sign, or zero if it cannot be used."""
        figure = 0.0 if self._fault() else abs(self._hundredths or 0) / 100
        return unit(_UNITS[self.unit or usual_unit]).to_si(figure)

    def samples(self, program: int | None = None, usual_unit: int = 1) -> list[Torque | Notice]:
        """Returns the pull, and after it a Notice if its torque cannot be used.

        Such a pull has a torque of zero, so it is stored with its bytes and never used.
        """
        if not self.turned_a_bolt:
            return []
        fault, key, raw = self._fault(), self.key, self._message.raw
        remarks = tuple(filter(None, (fault, *self._remarks(program))))
        recovered = self._message.mid == Mid.OLD_RESULT
        assumed = self.unit is None and not fault
        result = ToolResult(str(key), key.number, key.time, recovered, remarks, assumed)
        angle = None if self._angle is None or self._turned_back else float(abs(self._angle))
        pull = Torque(self.torque(usual_unit), angle, raw, loosening=self._loosening, result=result)
        return [pull, Notice(fault, raw)] if fault else [pull]

    @property
    def _turned_back(self) -> bool:
        """Returns whether a tightening has an angle below zero, which is no angle gained."""
        return (self._angle or 0) < 0 and not self._loosening

    def _key(self, controller: str) -> ResultKey:
        message, fields = self._message, self._fields
        number = fields.number("id") or 0
        time = re.sub("[|#]", " ", fields.text("time"))
        details = " ".join([str(message.spindle_id), *map(fields.text, _TOOL_FIELDS)])
        return ResultKey(
            f"{controller}|{message.station_id}",
            number if number > 0 else None,
            # A clock that gives only zeros gives no time.
            time if re.search("[1-9]", time) else "",
            f"{self._hundredths}/{fields.number('angle')}",
            f"{zlib.crc32(details.encode()):08x}" if message.mid == Mid.RESULT else "",
        )

    def _fault(self) -> str:
        """Returns why the torque cannot be used, with what could be read, or else nothing."""
        fields, advice = self._fields, "Look it up on the controller."
        if fields.is_unreadable("torque"):
            why = "a torque that cannot be read"
        elif self._hundredths is None:
            why = "no torque"
        elif self._unit_code == _PERCENT:
            why, advice = "its torque in percent", "Set the program to a torque unit."
        elif self.unit is None and (self._unit_code is not None or fields.is_unreadable("unit")):
            why = "its torque in an unknown unit"
        else:
            return ""
        known = [f"time {self.key.time}"] if self.key.time else []
        if self._hundredths is not None:
            known.append(f"torque figure {self._hundredths / 100:.2f}")
        if self._angle is not None:
            known.append(f"angle {self._angle}°")
        name = f"Result {self.key.number}" if self.key.number else "A result"
        read = f" It gives: {', '.join(known)}." if known else ""
        return f"{name} has {why}, so it was not used.{read} {advice}"

    def _remarks(self, program: int | None) -> Iterator[str]:
        """Yields what the user should know, and the most serious first."""
        fields = self._fields
        if self._hundredths == 0:
            yield "The torque is zero, which is suspect; check the controller's licence."
        if fields.number("status") == 0:
            errors = ", ".join(error_names(abs(fields.number("error_bits") or 0)))
            yield f"The controller judged it not OK{f': {errors}' if errors else ''}."
        used = fields.number("program")
        if program is not None and used not in (None, program):
            yield f"It was made with program {used}, not {program}."
        if (self._hundredths or 0) < 0:
            yield "Its torque is below zero, so it counts as a loosening."
        if self._turned_back:
            yield f"Its angle is {self._angle}°, which is below zero and was not used."
        if self._type not in (None, *_TURNED_A_BOLT):
            yield f"Its result type ({self._type:02d}) is not known. It counts as a pull."
        if lost := [words for name, words in _WANTED.items() if fields.is_unreadable(name)]:
            yield f"Its {' and '.join(lost)} cannot be read."
        if self.key.number is None:
            yield "It has no tightening ID, so check the controller's list if the link drops."


def error_names(bits: int) -> list[str]:
    return [_ERROR_BITS.get(n, f"error {n}") for n in range(1, 35) if bits >> (n - 1) & 1]
