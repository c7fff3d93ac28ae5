"""The simulated gauge and NorTronic wrench."""

import base64
import binascii
from collections.abc import Callable

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.lines import LineFramer
from boltwright.drivers.sim.rig import Rig, WrenchPull
from boltwright.drivers.sim.server import Device


class CommandDevice(Device):
    """An instrument that answers commands ending in CR or LF."""

    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self._framer = LineFramer()

    def exchange(self, received: bytes) -> bytes:
        commands = (line for line in self._framer.feed(received) if isinstance(line, bytes))
        replies = [self.answer(command.decode("latin-1").strip()) for command in commands]
        return "".join([*replies, self.unprompted()]).encode("latin-1")

    def answer(self, command: str) -> str:
        return ""

    def unprompted(self) -> str:
        return ""


class SimulatedGauge(CommandDevice):
    def answer(self, command: str) -> str:
        joint = self.rig.joint
        if command != "?":
            return ""
        if not joint.coupled:
            return "SIM NO ECHO\r\n"
        microseconds = joint.measured_round_trip() * 1e6
        return f"SIM TOF {microseconds:.4f} us, {joint.measured_temperature():+.2f} C\r\n"


class SimulatedScanner(CommandDevice):
    def answer(self, command: str) -> str:
        if command != "A":
            return ""
        trace = self.rig.joint.scan(most_samples=20_000)
        data = (trace.samples * 32767).round().astype("<i2").tobytes()
        head = f"SIM SCAN {1 / trace.step:.0f} {self.rig.joint.measured_temperature():+.2f}"
        return f"{head} {binascii.crc32(data):08x} {base64.b64encode(data).decode()}\r\n"


class SimulatedLoadCell(CommandDevice):
    def answer(self, command: str) -> str:
        return f"SIM LOAD {self.rig.joint.measured_load() / 1e3:+.3f} kN\r\n" * (command == "?")


class SimulatedNorTronic(CommandDevice):
    _TARGET = "UNT0,SNG0,ANG0,TRQ400.0,ADT0,NUM8"

    def __init__(self, rig: Rig) -> None:
        super().__init__(rig)
        self._mode = 1
        self._reported = 0
        self._shown: WrenchPull | None = None

    def connected(self) -> None:
        self._reported, self._shown = self.rig.last_finished, None

    def answer(self, command: str) -> str:
        if command in ("RE:1", "RE:2"):
            self._mode = int(command[-1])
            return f"OK:{self._mode}\r\n"
        return f"OK:{self._TARGET}\r\n" if command == "TR:C" else ""

    def unprompted(self) -> str:
        lines = []
        for pull in self.rig.pulls_after(self._reported):
            torque = f"{pull.torque:.1f},{'A' if pull.loosening else 'C'}"
            if self._shown is None:
                lines.append(f"RE:T:{self._TARGET}")
            if pull != self._shown and self._mode == 2:
                lines.append(f"RE:D:{torque},{pull.degrees:.0f}")
            self._shown = pull
            if not pull.finished:
                break
            lines.append(f"RE:F:{torque},OK,{pull.degrees:.0f},OK,{pull.number},OK")
            self._reported, self._shown = pull.number, None
        return "".join(f"{line}\r\n" for line in lines)


DEVICES: dict[str, Callable[[Rig], Device]] = {
    "sim-gauge": SimulatedGauge,
    "sim-scan": SimulatedScanner,
    "sim-load-cell": SimulatedLoadCell,
    "nortronic": SimulatedNorTronic,
}


def make_device(driver: str, rig: Rig) -> Device:
    if (device := DEVICES.get(driver.strip().lower())) is None:
        raise InputError(f"There is no simulator {quoted(driver)}. Use {', '.join(DEVICES)}.")
    return device(rig)
