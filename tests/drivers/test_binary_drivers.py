"""Bytes written out from the published formats, not taken from the simulators."""

import struct
import zlib

import pytest

from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Value, Waveform
from boltwright.drivers.sim.server import Device, SocketServer
from support import Listening, wait_for


class Answering(Device):
    def __init__(self, replies):
        self.replies, self.received = replies, b""

    def exchange(self, received):
        self.received += received
        return b"".join(reply for asked, reply in self.replies.items() if asked in received)


@pytest.fixture
def hear():
    opened = []

    def hear(driver, replies, **settings):
        opened.append(SocketServer(Answering(replies)))
        opened.append(Listening(make_driver(driver, settings), opened[0].port).__enter__())
        return opened[1], opened[0].device

    yield hear
    for thing in reversed(opened):
        thing.__exit__(None, None, None)


REQUEST = bytes.fromhex("01 04 00 01 00 01 60 0A")


@pytest.mark.parametrize(
    ("reply", "celsius"),
    [
        ("01 04 02 01 31 79 74", 30.5),
        ("01 04 02 FF 33 B8 D5", -20.5),
        (REQUEST.hex() + "01 04 02 01 31 79 74", 30.5),
    ],
)
def test_modbus_datasheet_frames(hear, reply, celsius):
    listening, _ = hear("modbus-temperature", {REQUEST: bytes.fromhex(reply)})
    assert listening.wait(Value)[0].value == pytest.approx(celsius)


@pytest.mark.parametrize(
    ("reply", "words"),
    [("01 04 02 01 31 74 79", "fails its check"), ("01 84 02 C2 C1", "no such register")],
)
def test_modbus_replies_that_are_no_temperature(hear, reply, words):
    listening, _ = hear("modbus-temperature", {REQUEST: bytes.fromhex(reply)})
    listening.notice(words)
    assert listening.of(Value) == []


def test_modbus_address_register_and_scale_are_settings(hear):
    replies = {bytes.fromhex("11 03 00 6B 00 01 F7 46"): bytes.fromhex("11 03 02 02 2B 38 F8")}
    settings = {"address": "17", "register": "0x6B", "table": "holding", "scale": "0,01"}
    assert hear("modbus-temperature", replies, **settings)[0].wait(Value)[0].value == pytest.approx(
        5.55
    )


# Every code from 1 to 200, line feeds and all.
CODES = bytes(range(1, 201))


@pytest.mark.parametrize(
    ("driver", "preamble", "header", "volts_at_10", "start"),
    [
        (
            "rigol",
            b"0,2,200,1,1.0e-09,-3.0e-03,0,4.132813e-01,5,122",
            b"#9000000200",
            -117 * 0.4132813,
            -3e-3,
        ),
        (
            "keysight",
            b"+0,+0,+200,+1,+2.0E-09,+1.6E-08,+0,+2.0E-02,+5.0E-01,+128",
            b"#800000200",
            -1.86,
            16e-9,
        ),
    ],
)
def test_each_oscilloscope_has_its_own_formula(hear, driver, preamble, header, volts_at_10, start):
    listening, device = hear(
        driver, {b"PRE?": preamble + b"\n", b"DATA?": header + CODES + b"\n"}, channel="2"
    )
    trace = listening.wait(Waveform)[0].trace
    assert (trace.samples[9], trace.start) == pytest.approx((volts_at_10, start))
    assert b":WAV:SOUR CHAN2" in device.received
    listening.notice("not triggering")
    assert len(listening.of(Waveform)) == 1


@pytest.mark.parametrize(
    ("driver", "preamble", "words"),
    [
        ("rigol", b"0,2,200,1,0.000000,0,0,1,0,122", "samples too slowly"),
        ("rigol", b"0,0,1200,1,1e-8,0,0,1,0,122", "raw mode"),
        ("rigol", b"0,2,6000000,1,1.000000e-09,-3.000000e-03,0,4.132813e-01,0,122", "memory depth"),
        ("keysight", b"0,1,200,1,1e-8,0,0,1,0,128", "Peak detection"),
    ],
)
def test_an_oscilloscope_that_is_set_up_wrongly_says_how(hear, driver, preamble, words):
    listening, device = hear(driver, {b"PRE?": preamble + b"\n"})
    listening.notice(words)
    assert b"DATA?" not in device.received


def test_pic0rick_text_firmware_with_its_spurious_timeout(hear):
    data = b"0,3FF,200," + b"1FF," * 7997
    listening, device = hear(
        "pic0rick",
        {
            b"status": b"status\r\nUnknown command: status\r\nrun> ",
            b"start acq": b"start acq 200 200 2000\r\nAcquisition of 8000 samples started\r\n"
            b"ADC timeout occured\r\nAcquisition ended\r\nrun> run> ",
            b"read": b"read\r\n----------Start of ACQ----------\r\n"
            + data
            + b"\r\n-----------End of ACQ-----------\r\nrun> ",
        },
        gain="300",
    )
    trace = listening.wait(Waveform, 2)[0].trace
    assert trace.samples[:3].tolist() == [-1, 511 / 512, 0]
    assert trace.end == pytest.approx(133.33e-6, rel=1e-4)
    assert listening.samples == listening.of(Waveform)
    assert b"write dac 300\n" in device.received


def test_pic0rick_binary_firmware_drops_a_damaged_frame_and_is_left_disarmed(hear):
    payload = struct.pack("<4096H", *[n % 1024 for n in range(4096)])
    header = bytearray(64)
    header[:6] = b"P0RK\x01\x01"
    struct.pack_into("<III", header, 12, 4096, 60_000_000, 8192)
    struct.pack_into("<I", header, 60, zlib.crc32(payload))
    damaged = bytes(header) + payload[:-2] + b"\x00\x00"
    listening, device = hear(
        "pic0rick", {b"status": b"OK idle\n", b"acq raw": damaged + bytes(header) + payload}
    )
    assert listening.wait(Waveform)[0].trace.samples[768] == 0.5
    listening.notice("damaged")
    listening.__exit__()
    wait_for(lambda: device.received.endswith(b"pulser disarm\n"))
    assert b"pulser arm\n" in device.received
