"""The pic0rick open pulser-receiver, with its text firmware or its binary firmware 1.5."""

import re
import struct
import time
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.text import clean
from boltwright.drivers.base import Driver, Option, Role, whole_number
from boltwright.drivers.line_based.lines import LineFramer, line_text, not_understood
from boltwright.drivers.link import Link, PortSettings
from boltwright.drivers.samples import Notice, Sample, Waveform

SAMPLE_RATE = 60e6
TEXT_SAMPLES = 8000
MAGIC = b"P0RK"
# Magic, version, payload kind, flags, sequence, samples, rate, payload bytes, 36 unused, CRC-32.
HEADER = struct.Struct("<4sBBHIIII36xI")
_RAW = 1
_MOST_FRAME_SAMPLES = 16384
_FULL_SCALE = 1023
_DATA_LINE = re.compile(rb"(?:[0-9A-F]{1,3},){50}")
_CHATTER = re.compile(
    r"(run> *)*(status|write dac \d+|start acq [\d ]+|read"
    r"|-+Start of ACQ-+|Acquisition of.*|ADC timeout.*)?"
)
_REPLY_SECONDS = 2.0


class Pic0rick(Driver):
    name = "pic0rick"
    note = (
        "It records from the pulse on, with no delay: 133 µs with the text firmware and 68 µs with "
        "the binary one. In steel that holds two echoes of a bolt up to 190 or 95 mm long, and "
        "one up to 385 or 195 mm."
    )
    roles = (Role.GAUGE,)
    port_settings = PortSettings(baud=115200)
    interval = 0.2
    options = (
        Option("gain", "Gain", "As the converter's code, 0 to 1023; not decibels."),
        Option("firmware", "Firmware", "Found by itself unless given.", ("text", "binary")),
    )

    def __init__(self) -> None:
        self.configure({})

    def configure(self, settings: Mapping[str, str]) -> None:
        self._gain = whole_number(settings, "gain", 0, _FULL_SCALE, -1)
        self._pinned = settings.get("firmware", "").lower()

    def start(self, link: Link) -> None:
        self._lines = LineFramer()
        self._buffer = b""
        self._firmware = ""
        self._ask_at = 0.0
        if self._pinned:
            self._begin(link, self._pinned)

    def stop(self, link: Link) -> None:
        if self._firmware == "binary":
            link.write(b"pulser disarm\n")

    def poll(self, link: Link) -> Iterator[Sample]:
        if time.monotonic() >= self._ask_at:
            self._ask_at = time.monotonic() + _REPLY_SECONDS
            # Only the binary firmware knows "status"; the other says so.
            shots = {"": b"status\n", "text": b"start acq 200 200 2000\n", "binary": b"acq raw\n"}
            link.write(shots[self._firmware])
        self._buffer += link.read()
        for piece in self._pieces():
            sample = self._read_line(piece, link) if isinstance(piece, bytes) else piece
            if isinstance(sample, Waveform):
                self._ask_at = time.monotonic() + self.interval / 2
            if sample is not None:
                yield sample

    def _begin(self, link: Link, firmware: str) -> None:
        if not self._firmware:
            self._firmware, self._ask_at = firmware, 0.0
            if firmware == "binary":
                link.write(b"pulser arm\n")
            if self._gain >= 0:
                command = b"dac write %d\n" if firmware == "binary" else b"write dac %d\n"
                link.write(command % self._gain)

    def _pieces(self) -> Iterator[bytes | Sample]:
        """Yields the lines of text, and a sample for each binary frame between them."""
        while True:
            start = self._buffer.find(MAGIC)
            if start < 0:
                held = next((n for n in (3, 2, 1) if self._buffer.endswith(MAGIC[:n])), 0)
                start = len(self._buffer) - held
            text, self._buffer = self._buffer[:start], self._buffer[start:]
            yield from self._lines.cut(text)
            if len(self._buffer) < HEADER.size:
                return
            _, version, kind, _, _, count, rate, size, check = HEADER.unpack_from(self._buffer)
            sound = version == 1 and kind == _RAW and size == 2 * count <= 2 * _MOST_FRAME_SAMPLES
            if sound and len(self._buffer) < HEADER.size + size:
                return
            payload = self._buffer[HEADER.size : HEADER.size + size]
            sound = sound and zlib.crc32(payload) == check
            self._buffer = self._buffer[HEADER.size + size if sound else len(MAGIC) :]
            self._lines = LineFramer()
            yield _waveform(np.frombuffer(payload, "<u2"), rate) if sound else _damaged()

    def _read_line(self, line: bytes, link: Link) -> Sample | None:
        text = line_text(line)
        if _DATA_LINE.match(line):
            *codes, last = text.split(",")
            with suppress(ValueError, OverflowError):
                if len(codes) == TEXT_SAMPLES and not last:
                    return _waveform(np.array([int(code, 16) for code in codes]), SAMPLE_RATE)
            return _damaged()
        if text.startswith("OK"):
            self._begin(link, "binary")
        elif "Unknown command" in text:
            self._begin(link, "text")
        elif text.endswith("Acquisition ended"):
            link.write(b"read\n")
        elif text.startswith("ERR"):
            return Notice(f"The pic0rick says: {clean(text[:100])}", line[:200])
        elif "End of ACQ" not in text and not _CHATTER.fullmatch(text[:200]):
            return not_understood(line)
        return None


def _waveform(codes: NDArray[np.integer[Any]], rate: float) -> Sample:
    with suppress(InputError, TypeError):
        if rate and len(codes) and codes.min() >= 0 and codes.max() <= _FULL_SCALE:
            return Waveform(Trace(codes / 512.0 - 1, 1 / rate))
    return _damaged()


def _damaged() -> Notice:
    return Notice("A waveform arrived damaged, and was dropped. Check the USB cable.", garbled=True)
