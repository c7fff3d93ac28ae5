"""Simulated instruments that speak lines of text."""

import base64
import binascii
import time

from boltwright.drivers.line_based.lines import LineFramer
from boltwright.drivers.sim.rig import Rig, WrenchPull
from boltwright.drivers.sim.server import Device


class CommandDevice(Device):
    """Answers commands that end in CR or LF."""

    def __init__(self, rig: Rig) -> None:
        self.rig = rig
        self._framer = LineFramer()

    def exchange(self, received: bytes) -> bytes:
        commands = (line for line in self._framer.cut(received) if isinstance(line, bytes))
        replies = [self.answer(command.decode("latin-1").strip()) for command in commands]
        return "".join([*replies, self.unprompted()]).encode("latin-1")

    def answer(self, command: str) -> str:
        """Returns the reply to one command, with one character for each byte."""
        return ""

    def unprompted(self) -> str:
        return ""


class Gauge(CommandDevice):
    def answer(self, command: str) -> str:
        joint = self.rig.joint
        if command != "?":
            return ""
        if not joint.coupled:
            return "SIM NO ECHO\r\n"
        return f"SIM {self.times()} us, {joint.measured_temperature():+.2f} C\r\n"

    def times(self) -> str:
        return f"TOF {self.rig.joint.measured_round_trip() * 1e6:.4f}"


class TwoWaveGauge(Gauge):
    def times(self) -> str:
        joint = self.rig.joint
        return f"L {joint.measured_round_trip() * 1e6:.4f} T {joint.measured_shear() * 1e6:.4f}"


class Scanner(CommandDevice):
    def answer(self, command: str) -> str:
        if command != "A":
            return ""
        trace = self.rig.joint.scan(most_samples=20_000)
        data = (trace.samples * 32767).round().astype("<i2").tobytes()
        head = f"SIM SCAN {1 / trace.step:.0f} {self.rig.joint.measured_temperature():+.2f}"
        return f"{head} {binascii.crc32(data):08x} {base64.b64encode(data).decode()}\r\n"


class LoadCell(CommandDevice):
    def answer(self, command: str) -> str:
        load = self.rig.joint.measured_load()
        return f"SIM LOAD {load / 1e3:+.3f} kN\r\n" if command == "?" else ""


class Wrench(CommandDevice):
    """Sends each pull that is made while it is connected."""

    _reported = 0

    def connected(self) -> None:
        self._reported = self.rig.last_finished

    def unprompted(self) -> str:
        lines = []
        for pull in self.rig.pulls_after(self._reported):
            lines += self.during(pull)
            if not pull.finished:
                break
            lines += self.after(pull)
            self._reported = pull.number
        return "".join(f"{line}\r\n" for line in lines)

    def during(self, pull: WrenchPull) -> list[str]:
        return []

    def after(self, pull: WrenchPull) -> list[str]:
        return []


class NorTronic(Wrench):
    _TARGET = "UNT0,SNG0,ANG0,TRQ400.0,ADT0,NUM8"
    _live = False
    _shown: WrenchPull | None = None

    def answer(self, command: str) -> str:
        if command in ("RE:1", "RE:2"):
            self._live = command == "RE:2"
            return f"OK:{command[-1]}\r\n"
        return f"OK:{self._TARGET}\r\n" if command == "TR:C" else ""

    def during(self, pull: WrenchPull) -> list[str]:
        shown, self._shown = self._shown, pull
        lines = [f"RE:T:{self._TARGET}"] if shown is None or shown.number != pull.number else []
        if self._live and pull != shown:
            lines.append(f"RE:D:{self._torque(pull)},{pull.degrees:.0f}")
        return lines

    def after(self, pull: WrenchPull) -> list[str]:
        return [f"RE:F:{self._torque(pull)},OK,{pull.degrees:.0f},OK,{pull.number},OK"]

    @staticmethod
    def _torque(pull: WrenchPull) -> str:
        return f"{pull.torque:.1f},{'A' if pull.loosening else 'C'}"


class Tohnichi(Wrench):
    """Sends each pull in the M-3 format, in N·m."""

    def after(self, pull: WrenchPull) -> list[str]:
        torque = min(pull.torque, 999.9)
        return [f"RE,{pull.number % 1000:03d},{torque:05.1f},{time.strftime('%y/%m/%d,%H:%M:%S')}"]


class Mark10Torque(CommandDevice):
    """Answers with the peak torque of the last pull."""

    def answer(self, command: str) -> str:
        if command != "?":
            return "*10\r\n"
        pulls = self.rig.pulls_after(0)
        torque = pulls[-1].torque * (-1 if pulls[-1].loosening else 1) if pulls else 0.0
        return f"{torque:.2f} Nm\r\n"


class Mark10Force(CommandDevice):
    def answer(self, command: str) -> str:
        if command != "?C":
            return "*10\r\n"
        return f"{self.rig.joint.measured_load() / 1e3:.3f} kN\r\n"


class WeighingIndicator(CommandDevice):
    """Streams the load in A&D's format."""

    _sent_at = 0.0

    def unprompted(self) -> str:
        if time.monotonic() - self._sent_at < 0.1:
            return ""
        self._sent_at = time.monotonic()
        return f"ST,GS,{self.rig.joint.measured_load() / 1e3:+08.2f}kN\r\n"


class Digimatic(CommandDevice):
    """Answers with the travel in millimetres, as the other indicators do."""

    def answer(self, command: str) -> str:
        return f"01A{self.rig.joint.measured_travel() * 1e3:+09.4f}\r" if command == "1" else ""


class Sylvac(CommandDevice):
    _greeted = False

    def answer(self, command: str) -> str:
        identity = "" if self._greeted else "SY233.1.1\r"
        self._greeted = True
        travel = f"{self.rig.joint.measured_travel() * 1e3:+09.4f}\r"
        return identity + (travel if command == "?" else "ERR1\r")


class Cdi(CommandDevice):
    def answer(self, command: str) -> str:
        travel = self.rig.joint.measured_travel() * 1e3
        return f"{'-' if travel < 0 else '+'}{abs(travel):8.3f}, MM\r\n" if command == "R" else ""


class Ohmmeter(CommandDevice):
    def answer(self, command: str) -> str:
        resistance = self.rig.joint.measured_resistance()
        return f"{resistance:+.8E}\r\n" if command.startswith("MEAS:RES?") else ""
