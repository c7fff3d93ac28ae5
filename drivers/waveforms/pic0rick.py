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
from boltwright.core.text import clean, quoted
from boltwright.core.units.parsing import parse_number
from boltwright.drivers.base import Driver, Option, Role, whole_number
from boltwright.drivers.line_based.lines import LineFramer, line_text
from boltwright.drivers.link import Link, PortSettings
from boltwright.drivers.samples import Notice, Sample, Waveform

SAMPLE_RATE = 60e6
TEXT_SAMPLES = 8000
MAGIC = b"P0RK"
# Magic, version, payload kind, flags, sequence, samples, rate, payload bytes, 36 unused, CRC-32.
HEADER = struct.Struct("<4sBBHIIII36xI")
# These are bits of a frame's flags.
SELF_TEST, ARMED = 1 << 3, 1 << 4
_RAW = 1
_LONGEST_PAYLOAD = 32768
_FULL_SCALE = 1023
# The pulser counts in steps of 8 ns, and its shortest stage is 40 ns.
_STEP_NS = 8
_LOWEST_MHZ, _HIGHEST_MHZ = 0.5, 12.5
_DAMPING_NS = 6000
_DATA_START = re.compile(rb"(?:[0-9A-F]{1,3},){50}")
_CODE = re.compile(r"[0-9A-F]{1,3}")
_CHATTER = re.compile(
    r"(run> *)*(status|write dac \d+|start acq [\d ]+|read|DAC writing (started|ended)"
    r"|-+(Start|End) of ACQ-+|Acquisition of.*|ADC timeout.*)?"
)
_REPLY_SECONDS = 2.0
_BROKEN_OFF_SECONDS = 1.0
_DAMAGED = Notice("A waveform arrived damaged, and was dropped. Check the USB cable.", garbled=True)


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
        Option("frequency", "Probe frequency", "In MHz. It sets the pulse's length. Default: 5."),
        Option("firmware", "Firmware", "Found by itself unless given.", ("text", "binary")),
    )

    def __init__(self) -> None:
        self.configure({})

    def configure(self, settings: Mapping[str, str]) -> None:
        self._gain = whole_number(settings, "gain", 0, _FULL_SCALE, -1)
        self._pinned = settings.get("firmware", "").lower()
        try:
            megahertz = parse_number(settings.get("frequency", "5"))
        except InputError as error:
            raise InputError(str(error), "frequency") from None
        if not _LOWEST_MHZ <= megahertz <= _HIGHEST_MHZ:
            limits = f"{_LOWEST_MHZ} to {_HIGHEST_MHZ} MHz"
            raise InputError(f"The frequency must be from {limits}.", "frequency")
        # Each half of the pulse lasts half a period of the probe.
        self._pulse_ns = int(500 / megahertz) // _STEP_NS * _STEP_NS

    def start(self, link: Link) -> None:
        self._lines = LineFramer()
        self._buffer = b""
        self._firmware = self._pinned
        self._ask_at = self._heard_at = 0.0
        self._is_set_up = False
        # The rest of a damaged frame must not be reported as text as well.
        self._after_damage = False

    def stop(self, link: Link) -> None:
        if self._firmware == "binary":
            link.write(b"pulser disarm\n")

    def poll(self, link: Link) -> Iterator[Sample]:
        if (now := time.monotonic()) >= self._ask_at:
            if self._buffer.startswith(MAGIC) and now - self._heard_at > _BROKEN_OFF_SECONDS:
                self._buffer = b""
                yield _DAMAGED
            self._ask_at, self._after_damage = now + _REPLY_SECONDS, False
            link.write(self._request().encode())
        if data := link.read():
            self._buffer, self._heard_at = self._buffer + data, time.monotonic()
        for piece in self._pieces():
            sample = self._read_line(piece, link) if isinstance(piece, bytes) else piece
            if isinstance(sample, Waveform):
                self._ask_at = time.monotonic() + self.interval / 2
            if sample is not None:
                yield sample

    def _request(self) -> str:
        """Returns the commands for the next shot, with the settings if the board lacks them."""
        if not self._firmware:
            return "status\n"  # only the binary firmware knows it; the other says so
        half = self._pulse_ns
        if self._firmware == "binary":
            settings = [f"pulse config {half} {_DAMPING_NS} {half} neg-first", "pulser arm"]
            gain, shot = f"dac write {self._gain}", "acq raw"
        else:
            settings = []
            gain, shot = f"write dac {self._gain}", f"start acq {half} {half} {_DAMPING_NS}"
        if self._gain >= 0:
            settings.append(gain)
        commands = [shot] if self._is_set_up else [*settings, shot]
        self._is_set_up = True
        return "".join(f"{command}\n" for command in commands)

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
            *_, size, check = HEADER.unpack_from(self._buffer)
            end = HEADER.size + size
            possible = size <= _LONGEST_PAYLOAD
            if possible and len(self._buffer) < end:
                return
            sound = possible and zlib.crc32(self._buffer[HEADER.size : end]) == check
            sample = self._read_frame(self._buffer[:end]) if sound else _DAMAGED
            self._buffer = self._buffer[end if sound else len(MAGIC) :]
            self._lines, self._after_damage = LineFramer(), not sound
            yield sample

    def _read_frame(self, frame: bytes) -> Sample:
        _, version, kind, flags, _, count, rate, size, _ = HEADER.unpack_from(frame)
        if version != 1:
            return Notice(f"The pic0rick sends frames of version {version}. Only 1 is supported.")
        if flags & SELF_TEST:
            return Notice("The pic0rick sends its self-test signal, which is not used.")
        if kind != _RAW:
            return Notice("The pic0rick sends an envelope, not the raw echo. Plug it in again.")
        if not flags & ARMED:
            self._is_set_up = False
            return Notice("The pic0rick's pulser was off. Boltwright arms it again.")
        if size != 2 * count or not count or not rate:
            return _DAMAGED
        return _waveform(np.frombuffer(frame, "<u2", offset=HEADER.size), rate)

    def _read_line(self, line: bytes, link: Link) -> Sample | None:
        text = line_text(line)
        if _DATA_START.match(line):
            *codes, last = text.split(",")
            if len(codes) != TEXT_SAMPLES or last or not all(map(_CODE.fullmatch, codes)):
                return _DAMAGED
            return _waveform(np.array([int(code, 16) for code in codes]), SAMPLE_RATE)
        if text.startswith("ERR "):
            # It disarms itself after a fault, and refuses settings while it is busy.
            self._is_set_up = False
            return Notice(f"The pic0rick says: {clean(text[:100])}", line[:200])
        if text == "OK" or text.startswith("OK "):
            return self._note_firmware("binary")
        if "Unknown command" in text:
            return self._note_firmware("text")
        if text.endswith("Acquisition ended"):
            link.write(b"read\n")
        elif not self._after_damage and not _CHATTER.fullmatch(text[:200]):
            # A USB port has no baud rate to get wrong.
            advice = "Check that this port is the pic0rick's, and check its firmware."
            return Notice(f"Cannot read {quoted(text)}. {advice}", line[:200], garbled=True)
        return None

    def _note_firmware(self, firmware: str) -> Notice | None:
        if not self._firmware:
            self._firmware, self._ask_at = firmware, 0.0
        if self._pinned in ("", firmware):
            return None
        return Notice(f"This pic0rick has the {firmware} firmware. Change the firmware setting.")


def _waveform(codes: NDArray[np.integer[Any]], rate: float) -> Sample:
    with suppress(InputError):
        if codes.max() <= _FULL_SCALE:
            return Waveform(Trace(codes / 512.0 - 1, 1 / rate))
    return _DAMAGED
