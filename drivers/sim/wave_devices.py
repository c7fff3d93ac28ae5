"""The simulated pic0rick and oscilloscopes."""

import zlib

from boltwright.drivers.sim.line_devices import CommandDevice
from boltwright.drivers.waveforms import pic0rick


class _Pic0rick(CommandDevice):
    def codes(self, count: int) -> list[int]:
        trace = self.rig.joint.scan(count, pic0rick.SAMPLE_RATE)
        return [min(round(512 * (value + 1)), 1023) for value in trace.samples.tolist()]


class Pic0rickText(_Pic0rick):
    _captured = ""

    def answer(self, command: str) -> str:
        if command.startswith("start acq"):
            self._captured = "".join(f"{code:X}," for code in self.codes(pic0rick.TEXT_SAMPLES))
            lines = ["Acquisition of 8000 samples started", "Acquisition ended"]
        elif command == "read":
            lines = [f"{'Start of ACQ':-^32}", self._captured, f"{'End of ACQ':-^32}"]
        elif command.startswith("write dac"):
            lines = ["DAC writing started", "DAC writing ended"]
        else:
            lines = [f"Unknown command: {command}"]
        return "".join(f"{line}\r\n" for line in (command, *lines)) + "run> "


class Pic0rickBinary(_Pic0rick):
    _SAMPLES = 4096
    _sequence = 0
    armed = False

    def answer(self, command: str) -> str:
        if command.startswith("pulser "):
            self.armed = command == "pulser arm"
        elif command == "acq raw":
            self._sequence += 1
            codes = self.codes(self._SAMPLES) if self.armed else [512] * self._SAMPLES
            payload = b"".join(code.to_bytes(2, "little") for code in codes)
            sizes = self._SAMPLES, int(pic0rick.SAMPLE_RATE), len(payload), zlib.crc32(payload)
            flags = pic0rick.ARMED if self.armed else 0
            header = pic0rick.HEADER.pack(pic0rick.MAGIC, 1, 1, flags, self._sequence, *sizes)
            return (header + payload).decode("latin-1")
        elif command != "status" and not command.startswith(("dac write", "pulse config")):
            return "ERR 1 unknown command\n"
        return "OK\n"


class _Oscilloscope(CommandDevice):
    """Samples ±1 V over 8 bits at 100 MS/s. Its memory is filled each time it is stopped."""

    POINTS = 24_000
    preamble: str
    digits: int
    _memory = b""
    _running = True

    def answer(self, command: str) -> str:
        if command == ":STOP" and self._running:
            samples = self.rig.joint.scan(self.POINTS, 100e6).samples
            self._memory = (128 + 125 * samples).round().astype("u1").tobytes()
        if command in (":STOP", ":RUN"):
            self._running = command == ":RUN"
        if command == ":WAV:DATA?":
            header = f"#{self.digits}{len(self._memory):0{self.digits}d}"
            return f"{header}{self._memory.decode('latin-1')}\n"
        replies = {
            "*OPC?": "1",
            ":TRIG:SWE?": "NORM",
            ":ACQ:MDEP?": str(self.POINTS),
            ":WAV:PRE?": self.preamble,
        }
        return f"{replies[command]}\n" if command in replies else ""


class SimulatedRigol(_Oscilloscope):
    preamble = "0,2,1200,1,1.000000e-08,0.000000e+00,0,8.000000e-03,1,127"
    digits = 9


class SimulatedKeysight(_Oscilloscope):
    preamble = "+0,+0,+24000,+1,+1.0E-08,+0.0E+00,+0,+8.0E-03,+8.0E-03,+129"
    digits = 8
