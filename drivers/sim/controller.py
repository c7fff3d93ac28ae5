"""A simulated Open Protocol controller. It keeps its results while nobody is connected."""

import struct
import time
from collections.abc import Mapping

from boltwright.drivers.open_protocol import frames, traces
from boltwright.drivers.open_protocol.frames import Framer, Mid, ProtocolMessage, encode
from boltwright.drivers.open_protocol.layouts import LAYOUTS
from boltwright.drivers.sim.rig import Rig, WrenchPull
from boltwright.drivers.sim.server import Device

FIRST_ID = 1000
_TRACE_POINTS = 400
_RESEND_SECONDS = 3.0


def fixed_message(mid: int, revision: int, values: Mapping[str, int | str]) -> bytes:
    """Returns a message in its fixed layout. Fields that are not given are zero."""
    body = b""
    for number, (name, width) in enumerate(LAYOUTS[mid][revision], 1):
        value = values.get(name, 0)
        text = value.encode().ljust(width) if isinstance(value, str) else b"%0*d" % (width, value)
        body += b"%02d%b" % (number, text[:width])
    return encode(mid, body, revision)


def trace_message(result_id: int, stamp: str, kind: int, values: list[float]) -> bytes:
    coefficient = b"%.6e" % ((max(map(abs, values)) or 1) / 30000)
    counts = struct.pack(f">{len(values)}h", *(round(v / float(coefficient)) for v in values))
    unit = 50 if kind == traces.ANGLE else 1
    head = b"%010d%b000%02d01%03d" % (result_id, stamp.encode(), kind, unit)
    scale = b"00102214%03d030000000%b" % (len(coefficient), coefficient)
    interval = b"00100000%05d001032024" % (len(values) - 1)
    return encode(Mid.TRACE, head + scale + interval + b"%05d\x00" % len(values) + counts)


class Controller(Device):
    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self.program = 1
        self._wrapped = False
        self.connected()

    def connected(self) -> None:
        self._framer = Framer()
        self._started = self._sends_traces = False
        self._revision = self._acknowledged = 0
        self._sent_at: float | None = None

    def exchange(self, received: bytes) -> bytes:
        # It answers a client in the framing the client uses.
        self._wrapped |= b"\x02" in received
        messages = [m for m in self._framer.cut(received) if isinstance(m, ProtocolMessage)]
        replies = [reply for message in messages for reply in self.answer(message)] + self._pushed()
        if self._wrapped:
            replies = [frames.wrap_for_serial(reply, from_client=False) for reply in replies]
        return b"".join(replies)

    def answer(self, message: ProtocolMessage) -> list[bytes]:
        mid, revision = message.mid, message.revision
        if mid == Mid.START:
            if revision > 6:
                return self.refuse(mid, 97)
            self._started, self._revision = True, 0
            values: dict[str, int | str] = {"controller": "SIMULATED", "system_type": 3}
            return [fixed_message(Mid.STARTED, revision, values)]
        if not self._started or mid == Mid.ACCEPTED:
            return []
        if revision > 3:
            return self.refuse(mid, 97)
        match mid:
            case Mid.KEEP_ALIVE:
                return [encode(mid)]
            case Mid.RESULT_ACK:
                if self._sent_at is not None:
                    self._acknowledged += 1
                self._sent_at = None
                return []
            case Mid.ASK_OLD_RESULT:
                asked_id = int(message.body)
                wanted = asked_id - FIRST_ID if asked_id else self.rig.last_finished
                for pull in self.rig.pulls_after(0):
                    if pull.number == wanted and pull.finished:
                        return [self.result(Mid.OLD_RESULT, revision, pull)]
                return self.refuse(mid, 15)
            case Mid.SUBSCRIBE_RESULTS:
                self._revision, self._acknowledged = revision, self.rig.last_finished
            case Mid.SUBSCRIBE:
                self._sends_traces = True
            case Mid.SELECT_PROGRAM:
                self.program = int(message.body)
            case Mid.LOCK | Mid.UNLOCK:
                self.rig.locked = mid == Mid.LOCK
            case Mid.STOP:
                self._started, self._revision = False, 0
            case _:
                return self.refuse(mid, 99)
        return [encode(Mid.ACCEPTED, b"%04d" % mid)]

    @staticmethod
    def refuse(mid: int, code: int) -> list[bytes]:
        return [encode(Mid.REFUSED, b"%04d%02d" % (mid, code))]

    def result(self, mid: int, revision: int, pull: WrenchPull) -> bytes:
        values: dict[str, int | str] = {
            "controller": "SIMULATED",
            "id": FIRST_ID + pull.number,
            "time": _stamp(pull),
            "program": self.program,
            "status": 1,
            "strategy": 2,
            "torque": min(round(pull.torque * 100), 999_999),
            "angle": min(round(pull.degrees), 99_999),
            "unit": 1,
            "type": 2 if pull.loosening else 1,
        }
        return fixed_message(mid, revision, values)

    def _pushed(self) -> list[bytes]:
        """Returns the messages of the next result, and again later if it is not acknowledged."""
        due = [pull for pull in self.rig.pulls_after(self._acknowledged)[:1] if pull.finished]
        waiting = self._sent_at is not None and time.monotonic() - self._sent_at < _RESEND_SECONDS
        if not self._revision or not due or waiting:
            return []
        pull = due[0]
        first_time = self._sent_at is None
        self._sent_at = time.monotonic()
        messages = [self.result(Mid.RESULT, self._revision, pull)]
        if self._sends_traces and first_time and not pull.loosening:
            curve = pull.curve(_TRACE_POINTS)
            for kind, values in zip((traces.ANGLE, traces.TORQUE), curve, strict=True):
                messages.append(trace_message(FIRST_ID + pull.number, _stamp(pull), kind, values))
        return messages


def _stamp(pull: WrenchPull) -> str:
    return time.strftime("%Y-%m-%d:%H:%M:%S", time.localtime(pull.began))
