"""Messages on the wire."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

HEADER_BYTES = 20
_HEADER = re.compile(rb"(\d{4})(\d{4})(\d{3}| {3})[01 ][\d ]{8}")
_PREAMBLE, _STX, _ETX = b"\x07\t\x07\t", b"\x02", b"\x03"
_BETWEEN_MESSAGES = b"\x00\x02\x03\x07\t"


class Mid(IntEnum):
    """A MID is the number that says what kind of message this is."""

    START = 1
    STARTED = 2
    STOP = 3
    REFUSED = 4
    ACCEPTED = 5
    SUBSCRIBE = 8
    SELECT_PROGRAM = 18
    LOCK = 42
    UNLOCK = 43
    SUBSCRIBE_RESULTS = 60
    RESULT = 61
    RESULT_ACK = 62
    ASK_OLD_RESULT = 64
    OLD_RESULT = 65
    TRACE = 900
    TRACE_LIMITS = 901
    OPERATION_RESULT = 1201
    OPERATION_RESULT_DATA = 1202
    KEEP_ALIVE = 9999


@dataclass(frozen=True, slots=True)
class ProtocolMessage:
    """Holds one message. `raw` is header and body, and is not text: a trace is binary."""

    mid: int
    revision: int
    raw: bytes

    @property
    def body(self) -> bytes:
        return self.raw[HEADER_BYTES:]

    @property
    def station_id(self) -> int:
        return int(self.raw[12:14].replace(b" ", b"0")) or 1

    @property
    def is_numbered(self) -> bool:
        return bool(self.raw[16:18].strip(b" 0"))


def encode(mid: int, body: bytes = b"", revision: int = 1) -> bytes:
    message = b"%04d%04d%03d0        %b" % (HEADER_BYTES + len(body), mid, revision, body)
    return message if mid == Mid.TRACE else message + b"\x00"


def wrap_for_serial(message: bytes, from_client: bool = True) -> bytes:
    wrapped = _STX + message + _ETX
    return _PREAMBLE + wrapped if from_client else wrapped


class Framer:
    """Cuts bytes into messages by the length field, as a trace holds NULs and ends without one."""

    def __init__(self) -> None:
        self._buffer = b""

    def cut(self, data: bytes) -> Iterator[ProtocolMessage | bytes]:
        """Yields each whole message, and as bytes whatever was passed over between messages."""
        self._buffer += data
        while True:
            header = _HEADER.search(self._buffer)
            start = header.start() if header else max(len(self._buffer) - HEADER_BYTES + 1, 0)
            passed, self._buffer = self._buffer[:start], self._buffer[start:]
            if passed.strip(_BETWEEN_MESSAGES):
                yield passed
            if header is None:
                return
            length, mid = int(header[1]), int(header[2])
            # A text message ends at its first NUL. One that comes early or late shows a false
            # header, or a message that was cut off, and what follows must be looked at again.
            early = mid != Mid.TRACE and b"\x00" in self._buffer[:length]
            late = self._buffer[length : length + 1].strip(b"\x00")
            cut_off = early or (late and mid not in (Mid.TRACE, Mid.TRACE_LIMITS))
            if length < HEADER_BYTES or cut_off:
                self._buffer = self._buffer[1:]
                continue
            if len(self._buffer) < length:
                return
            raw, self._buffer = self._buffer[:length], self._buffer[length:]
            yield ProtocolMessage(mid, int(header[3].strip() or 1) or 1, raw)
