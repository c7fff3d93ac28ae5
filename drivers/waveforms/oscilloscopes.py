"""An oscilloscope on a SCPI socket, behind any pulser that triggers it."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.series import Floats
from boltwright.drivers.base import Driver, Option, Role, whole_number
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Waveform
from boltwright.drivers.waveforms.scpi import ScopeError, ScpiPort, Waiting, finite, positive

MOST_POINTS = 250_000
_BYTE_FORMAT = 0
_SLOWEST_STEP = 1 / 20e6
_SWEEPS = ("NORM", "AUTO", "SING")
_RIGOL_DIVISIONS = 12
_NOT_TRIGGERING = "The oscilloscope is not triggering. Check the pulser and the trigger."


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

    @classmethod
    def parse(cls, line: str) -> Self:
        figures = [finite(figure) for figure in line.split(",")]
        if len(figures) != len(fields(cls)):
            raise ValueError(line)
        return cls(*figures)


class Oscilloscope(Driver):
    """Stops the scope, reads its memory, and lets it run again for the next shot."""

    roles = (Role.GAUGE,)
    interval = 0.4
    options = (Option("channel", "Channel", "The one the receiver is on. Default: 1."),)
    # The commands that are sent each time it has stopped.
    setup: tuple[str, ...]
    _channel = 1

    @abstractmethod
    def volts(self, codes: Floats, preamble: Preamble) -> Floats: ...

    @abstractmethod
    def run(self, port: ScpiPort) -> Waiting[None]: ...

    @abstractmethod
    def read_memory(self, port: ScpiPort, preamble: Preamble) -> Waiting[bytes]: ...

    def unusable(self, preamble: Preamble) -> str:
        """Returns why such a block cannot be used, or "" if it can."""
        if preamble.format != _BYTE_FORMAT:
            return "The oscilloscope did not switch to byte data. Check that it is this model."
        if preamble.points < 1:
            return _NOT_TRIGGERING
        if preamble.x_increment <= 0 or preamble.y_increment <= 0:
            return "The oscilloscope gives no time step or no voltage step for its samples."
        if preamble.x_increment > _SLOWEST_STEP:
            return "The oscilloscope samples too slowly. Set it to 25 MS/s or more."
        return ""

    def configure(self, settings: Mapping[str, str]) -> None:
        self._channel = whole_number(settings, "channel", 1, 4, 1)

    def start(self, link: Link) -> None:
        self._port = ScpiPort(link)
        self._steps = self._shots(self._port)

    def stop(self, link: Link) -> None:
        link.write(b":RUN\n")

    def poll(self, link: Link) -> Iterator[Sample]:
        try:
            while (sample := next(self._steps)) is not None:
                yield sample
        except ScopeError as problem:
            self._steps = self._shots(self._port)
            yield Notice(str(problem))

    def _shots(self, port: ScpiPort) -> Iterator[Sample | None]:
        """Yields a sample for each shot, and None whenever it has to wait."""
        yield from port.pause(self.interval / 2)
        yield from port.tell(f":WAV:SOUR CHAN{self._channel}")
        yield from port.tell(":WAV:FORM BYTE")
        last_block = b""
        while True:
            yield from self.run(port)
            yield from port.pause(self.interval / 2)
            yield from port.tell(":STOP")
            if (yield from port.ask(":TRIG:SWE?", _sweep)) != "NORM":
                # On Auto it records with no trigger, so its times would not count from the pulse.
                yield from port.tell(":TRIG:SWE NORM")
                raise ScopeError("The oscilloscope's sweep was not Normal. It is told to change.")
            for command in self.setup:
                yield from port.tell(command)
            preamble = yield from port.ask(":WAV:PRE?", Preamble.parse)
            if problem := self.unusable(preamble):
                raise ScopeError(problem)
            block = yield from self.read_memory(port, preamble)
            # Noise never repeats, so the same bytes are the same old shot. The first block may be
            # of any age, and serves only to compare the next with.
            if block == last_block:
                yield Notice(_NOT_TRIGGERING)
            elif last_block:
                yield self._waveform(block, preamble)
            last_block = block

    def _waveform(self, block: bytes, preamble: Preamble) -> Sample:
        start = preamble.x_origin - preamble.x_reference * preamble.x_increment
        if not abs(start) < 1:
            return Notice("The waveform is far from its trigger. Set the horizontal position back.")
        try:
            with np.errstate(all="ignore"):
                volts = self.volts(np.frombuffer(block, np.uint8).astype(float), preamble)
            return Waveform(Trace(volts, preamble.x_increment, start))
        except InputError as error:
            return Notice(str(error))


def _sweep(reply: str) -> str:
    if reply[:4] not in _SWEEPS:
        raise ValueError(reply)
    return reply[:4]


def _depth(reply: str) -> float | None:
    return None if reply == "AUTO" else positive(reply)


def _checked_points(points: float) -> int:
    if points > MOST_POINTS:
        raise ScopeError(f"Set the oscilloscope's memory depth to {MOST_POINTS:,} points or fewer.")
    return round(points)


class Rigol(Oscilloscope):
    name = "Rigol DS1000Z"
    note = "The port is socket://ADDRESS:5555. Trigger on the pulse, and show two echoes."
    setup = (":WAV:MODE RAW", ":WAV:STAR 1")

    def unusable(self, preamble: Preamble) -> str:
        if preamble.type != 2:
            return "The oscilloscope did not switch to raw mode, so its sample rate is not known."
        return super().unusable(preamble)

    def run(self, port: ScpiPort) -> Waiting[None]:
        return port.tell(":RUN")

    def read_memory(self, port: ScpiPort, preamble: Preamble) -> Waiting[bytes]:
        # The preamble may say 1200 points, which is only what the screen shows.
        if (depth := (yield from port.ask(":ACQ:MDEP?", _depth))) is None:
            rate = yield from port.ask(":ACQ:SRAT?", positive)
            depth = rate * _RIGOL_DIVISIONS * (yield from port.ask(":TIM:SCAL?", positive))
        points = _checked_points(depth)
        yield from port.tell(f":WAV:STOP {points}")
        return (yield from port.block(":WAV:DATA?", points))

    def volts(self, codes: Floats, preamble: Preamble) -> Floats:
        return (codes - preamble.y_origin - preamble.y_reference) * preamble.y_increment


class Keysight(Oscilloscope):
    name = "Keysight InfiniiVision"
    note = "The port is socket://ADDRESS:5025. Trigger on the pulse, and show two echoes."
    setup = (":WAV:UNS 1", ":WAV:POIN:MODE RAW", ":WAV:POIN 100000")

    def run(self, port: ScpiPort) -> Waiting[None]:
        # *OPC? is left out here, in case it waits for a trigger that never comes.
        port.send(":RUN")
        yield

    def read_memory(self, port: ScpiPort, preamble: Preamble) -> Waiting[bytes]:
        return port.block(":WAV:DATA?", _checked_points(preamble.points))

    def unusable(self, preamble: Preamble) -> str:
        if preamble.type == 1:
            return "Peak detection sends pairs of extremes. Set the acquisition to normal."
        return super().unusable(preamble)

    def volts(self, codes: Floats, preamble: Preamble) -> Floats:
        if not codes.all():
            raise InputError("The waveform has gaps. Check the trigger and the time base.")
        return (codes - preamble.y_reference) * preamble.y_increment + preamble.y_origin
