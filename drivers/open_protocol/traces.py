"""Torque and angle traces (MID 0900, revision 1)."""

import struct
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import clean
from boltwright.core.units.definitions import unit
from boltwright.drivers.open_protocol.frames import ProtocolMessage

ANGLE, TORQUE = 1, 2
# New data only, an unused time and index, and two kinds of trace: angle and torque.
SUBSCRIPTION = b"090000138" + b"0" * 30 + b"02001002"
_DIVIDE_BY, _MULTIPLY_BY = 2213, 2214
# These codes are not those of results.
_UNITS = {1: "N·m", 2: "lbf·ft", 3: "cN·m", 4: "kN·m", 6: "lbf·in", 7: "kp·m", 10: "ozf·in"}
_UNITS |= {11: "dN·m", 13: "kgf·cm", 50: "deg", 51: "rad"}
_SCALES = {code: unit(symbol).scale for code, symbol in _UNITS.items()}
# MN·m, mN·m, gf·cm and ozf·ft, and the MT Focus's own code for mN·m.
_SCALES |= {5: 1e6, 12: 1e-3, 14: _SCALES[13] / 1000, 15: _SCALES[2] / 16, 90: 1e-3}
_ANGLE_UNITS = (50, 51)
_MILLISECONDS = 202


class MalformedError(BoltwrightError):
    """A trace cannot be used. The text gives the reason, such as "it is cut short"."""


@dataclass(frozen=True, slots=True)
class RawTrace:
    # It is zero where the controller leaves it blank.
    result_id: int
    spindle: int
    time: str
    kind: int
    # SI for each count of a sample.
    scale: float
    samples: bytes
    # When each sample was taken, in seconds from the first.
    seconds: tuple[float, ...]

    def values(self, order: str) -> list[float]:
        counts = struct.unpack(f"{order}{len(self.samples) // 2}h", self.samples)
        return [count * self.scale for count in counts]


class _Reader:
    def __init__(self, data: bytes) -> None:
        self._data, self._at = data, 0

    def take(self, width: int) -> bytes:
        self._at += width
        if self._at > len(self._data):
            raise MalformedError("it is cut short")
        return self._data[self._at - width : self._at]

    def number(self, width: int) -> int:
        """Returns the next number. A blank one is zero."""
        if not (digits := self.take(width).strip() or b"0").isdigit():
            raise MalformedError("it has text where a number belongs")
        return int(digits)

    def variables(self) -> dict[int, bytes]:
        found = {}
        for _ in range(self.number(3)):
            name, width = self.number(5), self.number(3)
            self.take(9)  # data type, unit and step
            found[name] = self.take(width)
        return found

    def intervals(self) -> list[tuple[int, int, float]]:
        """Returns each run of samples: its first index, its last, and the seconds between them."""
        found = []
        for _ in range(self.number(3)):
            first, last, width = self.number(5), self.number(5), self.number(3)
            self.take(2)  # data type
            scale = 1e-3 if self.number(3) == _MILLISECONDS else 1.0
            found.append((first, last, _figure(self.take(width), "time step") * scale))
        return found


def decode_trace(message: ProtocolMessage) -> RawTrace | None:
    """Returns the trace in a message, or None if it is empty or of a kind that is not used."""
    if message.revision != 1:
        raise MalformedError(f"it has revision {message.revision}, which was not asked for")
    reader = _Reader(message.body)
    result_id, time = reader.number(10), clean(reader.take(19).decode(errors="replace"))
    variables, kind = reader.variables(), reader.number(2)
    reader.take(2)  # transducer
    code = reader.number(3)
    # Controllers differ in which of the two lists holds the coefficient.
    variables |= reader.variables()
    intervals, count = reader.intervals(), reader.number(5)
    samples = reader.take(1 + 2 * count)[1:]
    if kind not in (ANGLE, TORQUE) or count < 2:
        return None
    if code not in _SCALES or (kind == ANGLE) != (code in _ANGLE_UNITS):
        raise MalformedError(f"its unit (code {code:03d}) is not known for that kind of trace")
    coefficient = _figure(variables.get(_MULTIPLY_BY, variables.get(_DIVIDE_BY, b"")), "scale")
    if coefficient < 1e-12:
        raise MalformedError("its scale is zero")
    scale = _SCALES[code] * (coefficient if _MULTIPLY_BY in variables else 1 / coefficient)
    steps = (next((s for a, b, s in intervals if a <= n <= b), 1.0) for n in range(1, count))
    seconds = tuple(accumulate(steps, initial=0.0))
    return RawTrace(result_id, message.spindle_id, time, kind, scale, samples, seconds)


def _figure(text: bytes, what: str) -> float:
    with suppress(ValueError):
        if 0 <= (figure := float(text)) < 1e12:
            return figure
    raise MalformedError(f"its {what} is missing or impossible")
