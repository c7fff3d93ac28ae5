"""Torque and angle traces (MID 0900, revision 1), and pairing them into a curve."""

import math
import struct
from bisect import bisect_left
from dataclasses import dataclass
from itertools import accumulate

from boltwright.core.units.definitions import unit
from boltwright.drivers.open_protocol.frames import ProtocolMessage
from boltwright.drivers.open_protocol.layouts import MalformedError
from boltwright.drivers.samples import Curve, Torque

ANGLE, TORQUE = 1, 2
# New data only, an unused time and index, and two kinds of trace: angle and torque.
SUBSCRIPTION = b"090000138" + b"0" * 30 + b"02001002"
_DIVIDE_BY, _MULTIPLY_BY = 2213, 2214
# These codes are not those of results.
_UNITS = {1: "N·m", 2: "lbf·ft", 3: "cN·m", 4: "kN·m", 6: "lbf·in", 7: "kp·m", 10: "ozf·in"}
_UNITS |= {11: "dN·m", 13: "kgf·cm", 50: "deg", 51: "rad"}
_SCALES = {code: unit(symbol).scale for code, symbol in _UNITS.items()} | {12: 1e-3, 90: 1e-3}
_ANGLE_UNITS = (50, 51)
_MILLISECONDS = 202
_PEAK_AGREEMENT = (0.8, 1.6)


@dataclass(frozen=True, slots=True)
class RawTrace:
    result_id: int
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
            raise ValueError("cut short")
        return self._data[self._at - width : self._at]

    def number(self, width: int) -> int:
        if not (digits := self.take(width)).isdigit():
            raise ValueError("no number")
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
            found.append((first, last, float(self.take(width)) * scale))
        return found


def decode_trace(message: ProtocolMessage) -> RawTrace | None:
    """Returns the trace in a message, or None if it is of a kind that was not asked for."""
    if message.revision != 1:
        raise MalformedError(f"revision {message.revision}, which was not asked for")
    reader = _Reader(message.body)
    try:
        result_id, time = reader.number(10), reader.take(19).decode("ascii")
        variables, kind = reader.variables(), reader.number(2)
        reader.take(2)  # transducer
        code = reader.number(3)
        # Controllers differ in which of the two lists holds the coefficient.
        variables |= reader.variables()
        intervals, count = reader.intervals(), reader.number(5)
        samples = reader.take(1 + 2 * count)[1:]
        if kind not in (ANGLE, TORQUE):
            return None
        if _MULTIPLY_BY in variables:
            scale = _SCALES[code] * float(variables[_MULTIPLY_BY])
        else:
            scale = _SCALES[code] / float(variables[_DIVIDE_BY])
        if not 0 < scale < 1e6 or (kind == ANGLE) != (code in _ANGLE_UNITS):
            raise ValueError("an impossible scale")
    except (ValueError, KeyError, ZeroDivisionError):
        raise MalformedError("a trace that cannot be read") from None
    steps = (next((s for a, b, s in intervals if a <= n <= b), 1.0) for n in range(1, count))
    return RawTrace(result_id, time, kind, scale, samples, tuple(accumulate(steps, initial=0.0)))


def curve_of(angle: RawTrace, torque: RawTrace, result: Torque, orders: str) -> Curve | None:
    """Pairs two traces into a curve, or returns None if their peak is not the result's torque.

    The specification leaves the byte order open, so each of `orders` is tried in turn.
    """
    assert result.result is not None
    low, high = (share * result.torque for share in _PEAK_AGREEMENT)
    for order in orders:
        torques, angles = torque.values(order), angle.values(order)
        if len(torques) > 1 and len(angles) > 1 and 0 < low <= max(map(abs, torques)) <= high:
            paired = [_interpolated(angle.seconds, angles, second) for second in torque.seconds]
            if all(map(math.isfinite, paired)):
                return Curve(result.result.key, paired, torques)
    return None


def _interpolated(times: tuple[float, ...], values: list[float], time: float) -> float:
    after = min(max(bisect_left(times, time), 1), len(times) - 1)
    span = times[after] - times[after - 1]
    share = min((time - times[after - 1]) / span, 1.0) if span > 0 else 1.0
    return values[after - 1] + share * (values[after] - values[after - 1])
