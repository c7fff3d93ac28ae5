"""Pairing traces with each other and with their result, to give a curve."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from boltwright.drivers.open_protocol.keys import ResultKey
from boltwright.drivers.open_protocol.traces import ANGLE, TORQUE, RawTrace
from boltwright.drivers.samples import Curve


class _Awaiting(NamedTuple):
    key: ResultKey
    spindle: int
    torque: float


class CurveMaker:
    """Keeps the last few results and traces, as they may come in any order."""

    def __init__(self) -> None:
        self.traces: deque[RawTrace] = deque(maxlen=8)
        self._results: deque[_Awaiting] = deque(maxlen=4)
        self._keys: deque[ResultKey] = deque(maxlen=8)

    def expect(self, key: ResultKey, spindle: int, torque: float) -> None:
        self._results.append(_Awaiting(key, spindle, torque))
        self._keys.append(key)

    def curves(self, orders: str) -> Iterator[Curve]:
        """Yields a curve for each result that has both its traces, in one of these byte orders."""
        for result in list(self._results):
            own = {trace.kind: trace for trace in self.traces if self._owner(trace) is result}
            if len(own) == 2:
                self._results.remove(result)
                for trace in own.values():
                    self.traces.remove(trace)
                angle, torque = own[ANGLE], own[TORQUE]
                order = min(orders, key=lambda order: _misfit(angle, torque, order, result.torque))
                angles = angle.values(order)
                paired = [_interpolated(angle.seconds, angles, time) for time in torque.seconds]
                yield Curve(str(result.key), paired, torque.values(order))

    def _owner(self, trace: RawTrace) -> _Awaiting | None:
        """Returns the result that a trace belongs to, if it has come."""
        named = [r for r in self._results if trace.result_id and r.key.number == trace.result_id]
        if sum(key.number == trace.result_id for key in self._keys) > 1:
            named = [result for result in named if result.key.time == trace.time]
        # Nothing promises that a trace's ID is its result's, so the latest time serves as well.
        if not named and trace.time and self._keys and trace.time == self._keys[-1].time:
            named = [result for result in self._results if result.key.time == trace.time]
        return max(reversed(named), key=lambda one: one.spindle == trace.spindle, default=None)


def _misfit(angle: RawTrace, torque: RawTrace, order: str, final_torque: float) -> float:
    """Returns how unlikely a byte order is. The specification leaves the order open.

    The wrong order makes a trace jump about, or moves its peak far from the result's torque.
    """
    torques = torque.values(order)
    peak = max(map(abs, torques))
    off = max(peak / final_torque, final_torque / peak) if peak and final_torque else 1.0
    return off * (_roughness(torques) + _roughness(angle.values(order)))


def _roughness(values: list[float]) -> float:
    """Returns the sum of all steps up and down, in units of the largest value."""
    return sum(abs(b - a) for a, b in pairwise(values)) / (max(map(abs, values)) or 1.0)


def _interpolated(times: tuple[float, ...], values: list[float], time: float) -> float:
    after = min(max(bisect_left(times, time), 1), len(times) - 1)
    span = times[after] - times[after - 1]
    share = min((time - times[after - 1]) / span, 1.0) if span > 0 else 1.0
    return values[after - 1] + share * (values[after] - values[after - 1])
