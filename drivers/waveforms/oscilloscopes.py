"""An oscilloscope on a SCPI socket, behind any pulser that triggers it."""

import math
import re
import time
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.series import Floats
from boltwright.drivers.base import Driver, Option, Role, whole_number
from boltwright.drivers.line_based.lines import LONGEST_LINE, not_understood
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Waveform

MOST_POINTS = 250_000
_BYTE_FORMAT = 0
_SLOWEST_STEP = 1 / 20e6
_REPLY_SECONDS = 3.0
_BLOCK = re.compile(rb"#([1-9])")


@dataclass(frozen=True, slots=True)
class Preamble:
    """A preamble is the oscilloscope's description of the block of samples that follows."""

    format: float
    type: float
    points: float
    count: float
    x_increment: float
    x_origin: float
    x_reference: float
    y_increment: float
    y_origin: float
    y_reference: float


class Oscilloscope(Driver):
    """Stops the scope, reads its memory, and lets it run again for the next shot."""

    roles = (Role.GAUGE,)
    interval = 0.4
    options = (Option("channel", "Channel", "The one the receiver is on. Default: 1."),)
    setup: bytes
    _channel = 1

    @abstractmethod
    def volts(self, codes: Floats, preamble: Preamble) -> Floats: ...

    def data_request(self, preamble: Preamble) -> bytes:
        return b":WAV:DATA?\n"

    def unusable(self, preamble: Preamble) -> str:
        """Returns why such a block cannot be used, or "" if it can."""
        if preamble.format != _BYTE_FORMAT:
            return "The oscilloscope did not switch to byte data. Check that it is this model."
        if not 0 < preamble.x_increment <= _SLOWEST_STEP:
            return "The oscilloscope samples too slowly. Set it to 25 MS/s or more."
        if not 0 < preamble.points <= MOST_POINTS:
            return f"Set the oscilloscope's memory depth to {MOST_POINTS:,} points or fewer."
        return ""

    def configure(self, settings: Mapping[str, str]) -> None:
        self._channel = whole_number(settings, "channel", 1, 4, 1)

    def start(self, link: Link) -> None:
        self._buffer = self._last_block = b""
        self._ask_at = 0.0
        self._preamble: Preamble | None = None
        link.write(b":WAV:SOUR CHAN%d\n:WAV:FORM BYTE\n" % self._channel)

    def stop(self, link: Link) -> None:
        link.write(b":RUN\n")

    def poll(self, link: Link) -> Iterator[Sample]:
        if time.monotonic() >= self._ask_at:
            self._buffer, self._preamble = b"", None
            self._ask_at = time.monotonic() + _REPLY_SECONDS
            link.write(b":STOP\n" + self.setup + b":WAV:PRE?\n")
        if data := link.read():
            self._buffer += data
            if self._preamble is not None:
                self._ask_at = time.monotonic() + _REPLY_SECONDS  # a long block is still coming
            while (sample := self._next(link)) is not None:
                yield sample

    def _next(self, link: Link) -> Sample | None:
        while self._preamble is None:
            line, ended, rest = self._buffer.partition(b"\n")
            if not ended and len(line) <= LONGEST_LINE:
                return None
            self._buffer = rest
            if line.strip() and (problem := self._take_preamble(line, link)):
                return problem
        # The block is cut by its stated length, since the data may hold line ends.
        header = _BLOCK.search(self._buffer)
        if header is None:
            self._buffer = self._buffer[-1:]
            return None
        start = header.end() + int(header[1])
        digits = self._buffer[header.end() : start]
        self._buffer = self._buffer[header.start() :]
        start -= header.start()
        if len(self._buffer) < start:
            return None
        sound = digits.isdigit() and int(digits) == self._preamble.points
        if sound and len(self._buffer) < start + int(digits):
            return None
        block = self._buffer[start : start + int(digits)] if sound else b""
        preamble = self._preamble
        self._finish_shot(link)
        return self._waveform(block, preamble)

    def _take_preamble(self, line: bytes, link: Link) -> Notice | None:
        try:
            figures = [float(figure) for figure in line.split(b",")]
            if not all(map(math.isfinite, figures)):
                return not_understood(line)
            preamble = Preamble(*figures)
        except (ValueError, TypeError):
            return not_understood(line)
        if problem := self.unusable(preamble):
            self._finish_shot(link)
            return Notice(problem, line)
        self._preamble = preamble
        link.write(self.data_request(preamble))
        return None

    def _finish_shot(self, link: Link) -> None:
        self._buffer, self._preamble = b"", None
        self._ask_at = time.monotonic() + self.interval / 2
        link.write(b":RUN\n")

    def _waveform(self, block: bytes, preamble: Preamble) -> Sample:
        if not block:
            return Notice("The oscilloscope's data did not match its preamble.", garbled=True)
        # Noise never repeats, so the same bytes are the same old shot.
        if block == self._last_block:
            return Notice("The oscilloscope is not triggering. Check the pulser and the trigger.")
        self._last_block = block
        start = preamble.x_origin - preamble.x_reference * preamble.x_increment
        try:
            with np.errstate(all="ignore"):
                volts = self.volts(np.frombuffer(block, np.uint8).astype(float), preamble)
            return Waveform(Trace(volts, preamble.x_increment, start))
        except InputError as error:
            return Notice(str(error))


class Rigol(Oscilloscope):
    name = "Rigol DS1000Z"
    note = "The port is socket://ADDRESS:5555. Trigger on the pulse, and show two echoes."
    setup = b":WAV:MODE RAW\n"

    def unusable(self, preamble: Preamble) -> str:
        if preamble.type != 2:
            return "The oscilloscope did not switch to raw mode, so its sample rate is not known."
        return super().unusable(preamble)

    def data_request(self, preamble: Preamble) -> bytes:
        return b":WAV:STAR 1\n:WAV:STOP %d\n:WAV:DATA?\n" % preamble.points

    def volts(self, codes: Floats, preamble: Preamble) -> Floats:
        return (codes - preamble.y_origin - preamble.y_reference) * preamble.y_increment


class Keysight(Oscilloscope):
    name = "Keysight InfiniiVision"
    note = "The port is socket://ADDRESS:5025. Trigger on the pulse, and show two echoes."
    setup = b":WAV:UNS 1\n:WAV:POIN:MODE RAW\n:WAV:POIN 100000\n"

    def unusable(self, preamble: Preamble) -> str:
        if preamble.type == 1:
            return "Peak detection sends pairs of extremes. Set the acquisition to normal."
        return super().unusable(preamble)

    def volts(self, codes: Floats, preamble: Preamble) -> Floats:
        if not codes.all():
            raise InputError("The waveform has gaps. Check the trigger and the time base.")
        return (codes - preamble.y_reference) * preamble.y_increment + preamble.y_origin
