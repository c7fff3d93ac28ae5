"""Boltwright's own simulated waveform gauge. No real instrument speaks this format."""

import binascii
import re
from contextlib import suppress

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.drivers.base import Role
from boltwright.drivers.line_based.lines import PollingDriver, not_understood
from boltwright.drivers.link import PortSettings
from boltwright.drivers.samples import Notice, Sample, Waveform

# Samples a second, °C, the CRC-32 of the samples, and the samples: 16-bit, little-endian, base64.
_LINE = re.compile(rb"SIM SCAN ([1-9]\d{0,10}) ([+-]\d{1,2}\.\d\d) ([0-9a-f]{8}) (\S+)")


class SimScan(PollingDriver):
    name = "Simulated waveform gauge"
    roles = (Role.GAUGE,)
    port_settings = PortSettings(baud=115200)
    simulated = True
    request = b"A\r"

    def decode(self, line: bytes) -> Sample | None:
        if match := _LINE.fullmatch(line):
            with suppress(ValueError, InputError):
                data = binascii.a2b_base64(match[4])
                if binascii.crc32(data) == int(match[3], 16):
                    trace = Trace(np.frombuffer(data, "<i2") / 32767, 1 / int(match[1]))
                    return Waveform(trace, float(match[2]))
        if line.startswith(b"SIM SCAN "):
            return Notice("A scan arrived damaged, and was dropped.", line[:200], garbled=True)
        return not_understood(line)
