"""Bytes written out from the published formats, not taken from the simulators."""

import struct
import zlib
from itertools import product

import pytest

from boltwright.core.errors import InputError
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Notice, Value, Waveform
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


def with_crc(text):
    """Adds the CRC as the Modbus serial line guide works it out, with its low byte first."""
    data, crc = bytes.fromhex(text), 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + crc.to_bytes(2, "little")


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


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        (REQUEST, "only echoes the request. No probe answers at address 1."),
        (b"", "No probe answers at address 1."),
        (REQUEST + bytes.fromhex("01 04 02 01"), "cut short"),
        (with_crc("02 04 02 01 31"), "from address 2 with function 4"),
        (with_crc("01 84 04"), "a fault of its own"),
        (with_crc("01 04 02 7F FF"), "3277 °C, which no bolt can have"),
    ],
)
def test_modbus_faults_name_their_cause(hear, reply, words):
    listening, _ = hear("modbus-temperature", {REQUEST: reply})
    listening.notice(words)
    assert listening.of(Value) == []


def test_a_modbus_echo_that_passes_for_a_reply_is_no_temperature(hear):
    pairs = product(range(1, 248), range(256))
    requests = (with_crc(f"{address:02x} 04 02 {low:02x} 00 01") for address, low in pairs)
    request = next(one for one in requests if with_crc(one[:5].hex()) == one[:7])
    settings = {"address": str(request[0]), "register": f"0x{request[2:4].hex()}", "scale": "0.001"}
    listening, _ = hear("modbus-temperature", {request: request}, **settings)
    listening.notice("only echoes")
    assert listening.of(Value) == []


def test_pic0rick_text_firmware_with_its_spurious_timeout_and_its_words_on_the_gain(hear):
    data = b"0,3FF,200," + b"1FF," * 7997
    listening, device = hear(
        "pic0rick",
        {
            b"status": b"status\r\nUnknown command: status\r\nrun> ",
            b"write dac": b"write dac 300\r\nDAC writing started\r\nDAC writing ended\r\nrun> ",
            b"start acq": b"start acq 96 96 6000\r\nAcquisition of 8000 samples started\r\n"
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
    assert listening.of(Notice) == []
    assert b"write dac 300\n" in device.received


# Half a period is 100, 200 and 50 ns, and the pulser counts in steps of 8 ns.
@pytest.mark.parametrize(("frequency", "half"), [("", 96), ("2,5", 200), ("10", 48)])
@pytest.mark.parametrize(
    ("firmware", "command"),
    [("text", "start acq {0} {0} 6000\n"), ("binary", "pulse config {0} 6000 {0} neg-first\n")],
)
def test_the_pic0ricks_pulse_suits_the_probe(hear, frequency, half, firmware, command):
    _, device = hear("pic0rick", {}, firmware=firmware, frequency=frequency)
    wait_for(lambda: command.format(half).encode() in device.received)


@pytest.mark.parametrize("frequency", ["0", "13", "5000000", "five"])
def test_a_frequency_that_the_pic0rick_cannot_pulse_is_refused(frequency):
    with pytest.raises(InputError) as refusal:
        make_driver("pic0rick", {"frequency": frequency})
    assert refusal.value.field == "frequency"


def frame(flags=16, version=1, kind=1, stated=8192):
    payload = struct.pack("<4096H", *[n % 1024 for n in range(4096)])
    header = bytearray(64)
    header[:6] = b"P0RK" + bytes([version, kind])
    struct.pack_into("<H", header, 6, flags)
    struct.pack_into("<III", header, 12, 4096, 60_000_000, stated)
    struct.pack_into("<I", header, 60, zlib.crc32(payload))
    return bytes(header) + payload


def test_pic0rick_binary_firmware_drops_a_damaged_frame_and_is_left_disarmed(hear):
    damaged = frame()[:-2] + b"\x00\x00"
    listening, device = hear("pic0rick", {b"status": b"OK idle\n", b"acq raw": damaged + frame()})
    assert listening.wait(Waveform)[0].trace.samples[768] == 0.5
    listening.__exit__()
    assert all("damaged" in notice.text for notice in listening.wait(Notice))
    wait_for(lambda: device.received.endswith(b"pulser disarm\n"))
    assert b"pulser arm\n" in device.received


@pytest.mark.parametrize(
    ("reply", "words"),
    [(b"ERR DMA acquisition timeout; pulser disarmed\r\n", "timeout"), (frame(0), "was off")],
    ids=["error", "flag"],
)
def test_a_disarmed_pic0rick_is_armed_again_and_its_frames_are_dropped(hear, reply, words):
    listening, device = hear("pic0rick", {b"acq raw": reply}, firmware="binary")
    listening.notice(words)
    wait_for(lambda: device.received.count(b"pulser arm\n") >= 2)
    assert listening.of(Waveform) == []
    device.replies = {b"acq raw": frame()}
    listening.wait(Waveform)


@pytest.mark.parametrize(
    ("firmware", "reply", "words"),
    [
        ("binary", frame(16 | 8), "self-test"),
        ("binary", frame(version=2), "version 2"),
        ("binary", frame(kind=2), "an envelope"),
        ("binary", frame(stated=2**32 - 1), "damaged"),
        ("binary", frame()[:100], "damaged"),
        ("binary", b"Unknown command: acq raw\r\n", "has the text firmware"),
        ("text", b"OK legacy acquisition started\r\n", "has the binary firmware"),
        ("text", b"1FF," * 7999 + b"1_F,\r\n", "damaged"),
    ],
    ids=range(8),
)
def test_pic0rick_faults_name_their_cause(hear, firmware, reply, words):
    listening, _ = hear("pic0rick", {b"acq": reply}, firmware=firmware)
    listening.notice(words)
    assert listening.of(Waveform) == []
