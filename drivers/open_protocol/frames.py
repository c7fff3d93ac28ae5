"""Messages on the wire."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

HEADER_BYTES = 20
_HEADER = re.compile(rb"(\d{4})(\d{4})(\d{3}| {3})[01 \0][\d \0]{8}")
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


_WITHOUT_NUL = (Mid.TRACE, Mid.TRACE_LIMITS)
# A body's digits often look like a header. So these starts, which may show that the message before
# was cut off, also hold the length that belongs to the MID, and the first bytes of the body.
_AFTER_MID = rb"(?:00\d| {3})[01 ][\d ]{8}"
_KNOWN_STARTS = (
    rb"00209999%b\0" % _AFTER_MID,
    rb"00240005%b\d{4}\0" % _AFTER_MID,
    rb"002[67]0004%b\d{6,7}\0" % _AFTER_MID,
    rb"0(?:057|062|[12]\d\d)0002%b01.{4}02..03" % _AFTER_MID,
    rb"0[2-6]\d\d0061%b01.{4}02..03" % _AFTER_MID,
    rb"0[1-4]\d\d0065%b01.{10}02" % _AFTER_MID,
)
_KNOWN_START = re.compile(b"|".join(_KNOWN_STARTS), re.DOTALL)
_LONGEST_START = 34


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
        return self._header_number(12) or 1

    @property
    def spindle_id(self) -> int:
        return self._header_number(14) or 1

    @property
    def is_numbered(self) -> bool:
        return bool(self._header_number(16))

    def _header_number(self, at: int) -> int:
        return int(re.sub(rb"\D", b"0", self.raw[at : at + 2]))


def encode(mid: int, body: bytes = b"", revision: int = 1) -> bytes:
    message = b"%04d%04d%03d0        %b" % (HEADER_BYTES + len(body), mid, revision, body)
    return message if mid == Mid.TRACE else message + b"\x00"


def wrap_for_serial(message: bytes, from_client: bool = True) -> bytes:
    wrapped = _STX + message + _ETX
    return _PREAMBLE + wrapped if from_client else wrapped


def begins_message(data: bytes) -> bool:
    return bool(_KNOWN_START.match(data.lstrip(_BETWEEN_MESSAGES)))


class Framer:
    """Cuts bytes into messages by the length field, as traces and some text fields hold NULs."""

    def __init__(self) -> None:
        self._buffer = b""

    def cut(self, data: bytes) -> Iterator[ProtocolMessage | bytes]:
        """Yields each whole message, and as bytes whatever was passed over between messages."""
        self._buffer += data
        while True:
            header = _HEADER.search(self._buffer)
            while header and self._is_false(header):
                header = _HEADER.search(self._buffer, header.start() + 1)
            start = header.start() if header else max(len(self._buffer) - HEADER_BYTES + 1, 0)
            whole = header is not None and self._is_whole(header, quiet=not data)
            passed, self._buffer = self._buffer[:start], self._buffer[start:]
            if passed.strip(_BETWEEN_MESSAGES):
                yield passed
            if header is None or not whole:
                return
            length, mid = int(header[1]), int(header[2])
            raw, self._buffer = self._buffer[:length], self._buffer[length:]
            yield ProtocolMessage(mid, int(header[3].strip() or 1) or 1, raw)

    def _is_false(self, header: re.Match[bytes]) -> bool:
        """Returns whether this only looks like a header, or its message was cut off."""
        buffer, end = self._buffer, _end_of(header)
        unclosed = buffer[end : end + 1].strip(b"\x00") and int(header[2]) not in _WITHOUT_NUL
        if int(header[1]) < HEADER_BYTES or unclosed:
            return True
        # A whole message that begins inside this one ends the wait, whatever the length says.
        return any(buffer[inner : inner + 1] == b"\x00" for inner in self._inner_ends(header))

    def _is_whole(self, header: re.Match[bytes], quiet: bool) -> bool:
        """Until the line is quiet, this waits for the bytes that could show the header as false."""
        end = _end_of(header)
        closing = [] if int(header[2]) in _WITHOUT_NUL else [end]
        awaited = [] if quiet else [*closing, *self._inner_ends(header)]
        return len(self._buffer) >= end and all(at < len(self._buffer) for at in awaited)

    def _inner_ends(self, header: re.Match[bytes]) -> list[int]:
        """Returns where each message would end that seems to begin inside this one."""
        end = _end_of(header)
        found = _KNOWN_START.finditer(self._buffer, header.start() + 1, end + _LONGEST_START)
        return [_end_of(inner) for inner in found if inner.start() < end]


def _end_of(header: re.Match[bytes]) -> int:
    return header.start() + int(header[0][:4])
