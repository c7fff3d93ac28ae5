"""Every parser of frames and traces, fed with mutated replies and random bytes.

Each driver talks to its simulator, so that the damage reaches every step of its conversation.
"""

import math
import random
import re
import struct
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest

from boltwright.core.text import escape_controls
from boltwright.drivers.link import Link, LinkError
from boltwright.drivers.open_protocol import traces
from boltwright.drivers.open_protocol.curves import CurveMaker
from boltwright.drivers.open_protocol.frames import Framer, ProtocolMessage, encode
from boltwright.drivers.open_protocol.keys import ResultKey
from boltwright.drivers.open_protocol.layouts import LAYOUTS
from boltwright.drivers.open_protocol.results import DecodedResult
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Curve, Notice, Torque, Value, Waveform
from boltwright.drivers.sim.controller import fixed_message, trace_message
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from quirky import TIME, result
from support import joint

NAMES = ["keysight", "modbus-temperature", "open-protocol", "pic0rick", "pic0rick-binary"]
NAMES += ["rigol", "sim-scan"]
PIECES = [b"", b"0", b"9", b" ", b"-", b"+", b".", b",", b"|", b"#", b"\0", b"\n", b"\xff" * 4]
PIECES += [b"9999", b"0000", b"e999", b"e-99", b"nan", b"inf", b"#9999999999", b"P0RK"]
# This is less than the flood brings, so a buffer that kept it all would show.
MOST_MEMORY = 2_000_000


def mutated(data, rng, keep_length=False):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.randrange(min(len(data), rng.choice([24, 160, 600, len(data)])) or 1)
        piece = rng.choice([*PIECES, rng.randbytes(2)])
        if keep_length or rng.random() < 0.7:
            data[at : at + len(piece)] = piece[: len(data) - at]
        else:
            data[at : at + rng.choice([0, 1, 9, len(data)])] = piece
    return bytes(data)


def assert_sound(sample):
    match sample:
        case Notice():
            assert re.fullmatch(r"[A-Z].{10,400}[.?]|The pic0rick says: .*", sample.text)
            assert escape_controls(sample.text) == sample.text
        case Value():
            assert -273 < sample.value < 1000
        case Waveform():
            assert np.isfinite(sample.trace.samples).all()
        case Curve():
            assert len(sample.angles) == len(sample.torques)
            assert all(map(math.isfinite, [*sample.angles, *sample.torques]))
            struct.pack("<2f", max(map(abs, sample.angles)), max(map(abs, sample.torques)))
        case _:
            assert 0 <= sample.torque < 1e5
            assert str(ResultKey.parse(sample.result.key)) == sample.result.key


class Bench(Link):
    """Links a driver to its simulator through `damage`, on a clock that moves with each read."""

    def __init__(self, name, monkeypatch):
        super().__init__("bench")
        self.now, self.sent, self.damage = 1000.0, b"", bytes
        monkeypatch.setattr("time.monotonic", lambda: self.now)
        self.rig = Rig(SimulatedJoint(joint(clamp=30, length=90), 1, seed=2))
        self.device = make_device(name, self.rig)
        self.driver = make_driver(name.removesuffix("-binary"))
        self.driver.start(self)

    def read(self):
        sent, self.sent, self.now = self.sent, b"", self.now + 0.25
        return self.damage(self.device.exchange(sent))

    def write(self, data):
        self.sent += data

    def close(self):
        pass

    def run(self, polls):
        """Yields the readings. Everything else must be a clear refusal."""
        for count in range(polls):
            if not self.driver.continuous and count % 20 == 0:
                self.rig.turn(1)
            try:
                for sample in self.driver.poll(self):
                    assert_sound(sample)
                    if not isinstance(sample, Notice):
                        yield sample
            except LinkError as error:
                assert_sound(Notice(str(error)))
                self.device.connected()
                self.driver.start(self)

    def recovers(self):
        self.damage = bytes
        return next(self.run(200), None) is not None


@pytest.mark.parametrize("name", NAMES)
def test_damaged_replies_give_a_value_or_a_refusal_and_the_driver_recovers(name, monkeypatch):
    bench, rng = Bench(name, monkeypatch), random.Random(name)
    scope = name in ("rigol", "keysight")

    def damage(reply):
        if rng.random() < 0.03:
            return reply + rng.randbytes(rng.randrange(300))
        # A shot takes many short replies, and most must arrive for the block to be reached.
        share = 0.05 if scope and len(reply) < 9 else 0.4
        return mutated(reply, rng) if reply and rng.random() < share else reply

    for _ in range(4):
        bench.damage = damage
        list(bench.run(600 if scope or name == "open-protocol" else 60))
        assert bench.recovers()


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("open-protocol", b"999909000010        "),
        ("open-protocol", b"999900610030        "),
        ("pic0rick-binary", b"P0RK\1\1\x10\0" + b"\xff" * 56),
        ("pic0rick-binary", b"P0RK\1\1\x10\0" + struct.pack("<4I", 0, 16384, 60, 32768)),
        ("pic0rick", b"1FF," * 60),
        ("rigol", b"#9999999999"),
        ("keysight", b"#800024000"),
        ("modbus-temperature", b"\1\4\xff"),
        ("sim-scan", b"SIM SCAN 60000000 +20.00 00000000 "),
    ],
    ids=range(9),
)
@pytest.mark.parametrize("filler", [b"", b"A" * 50_000], ids=["silence", "flood"])
def test_no_stated_length_is_kept_or_waited_for_without_end(name, opening, filler, monkeypatch):
    bench = Bench(name, monkeypatch)
    assert bench.recovers()
    # It takes the place of a reply that is long enough to be a reading.
    shortest, struck = 7 if name == "modbus-temperature" else 400, []

    def damage(reply):
        if not struck and len(reply) >= shortest:
            struck.append(True)
            tracemalloc.start()
            return opening
        return filler if struck else reply

    bench.damage = damage
    try:
        list(bench.run(100))
        assert struck
        assert tracemalloc.get_traced_memory()[1] < MOST_MEMORY
    finally:
        tracemalloc.stop()
    assert bench.recovers()


@pytest.mark.parametrize(("mid", "revision"), [(61, 1), (61, 2), (61, 3), (65, 1), (65, 3)])
def test_a_result_with_any_content_is_decoded_and_never_gives_another_torque(mid, revision):
    rng, whole = random.Random(mid + revision), result(7, mid, revision)[:-1]
    for _ in range(300):
        body = mutated(whole[20:], rng) if rng.random() < 0.9 else rng.randbytes(len(whole))
        message = ProtocolMessage(mid, revision, whole[:20] + body)
        for sample in DecodedResult(message, "A|#").samples(program=1):
            assert_sound(sample)
            unit_untouched = revision < 3 or re.search(rb"(48|29)1(49|30)", body[-12:])
            if (
                isinstance(sample, Torque)
                and re.search(rb"\d\d008537\d\d", body)
                and unit_untouched
            ):
                assert sample.torque in (85.37, 0)


def test_a_whole_result_is_found_after_any_damaged_message():
    rng, wanted = random.Random(1), result(8, vin="\0" * 25)
    seeds = [result(7), result(7, 65, 1), encode(5, b"0060"), encode(9999)]
    for _ in range(500):
        stream, framer, found = mutated(rng.choice(seeds), rng) + wanted, Framer(), []
        size = rng.choice([7, 64, 4096])
        for at in range(0, len(stream), size):
            found += framer.cut(stream[at : at + size])
        found += framer.cut(b"")
        assert found[-1].raw == wanted[:-1]


def test_no_digits_or_nuls_in_a_whole_message_pass_for_the_start_of_another():
    rng, messages = random.Random(3), []
    for _ in range(1500):
        mid, revision = rng.choice([61, 65]), rng.randint(1, 3)
        numbers = [0, 0, 0, 1, 2, 4, 5, 20, 24, 61, 65, 100, 500, 610, 9999, "\0" * 25]
        values = {name: rng.choice(numbers) for name, _ in LAYOUTS[mid][revision]}
        messages.append(fixed_message(mid, revision, values))
        if rng.random() < 0.1:
            samples = [0.0] * rng.randrange(2, 800)
            messages.append(trace_message(rng.choice(numbers[:-1]), TIME, 2, samples))
    stream, framer, found = b"".join(messages), Framer(), []
    for at in range(0, len(stream), 8192):
        found += framer.cut(stream[at : at + 8192])
    assert [message.raw for message in found] == [one[: int(one[:4])] for one in messages]


def test_a_trace_with_any_content_gives_a_curve_or_a_refusal():
    rng, curves = random.Random(2), 0
    angle, torque = (trace_message(9, TIME, kind, [0.0, 1.0, 5.0, 9.0]) for kind in (1, 2))
    for _ in range(2000):
        maker = CurveMaker()
        maker.expect(ResultKey("", 9, TIME), 1, rng.choice([0.0, 9.0]))
        for raw in (angle, torque):
            body = mutated(raw[20:], rng, keep_length=rng.random() < 0.8)
            with suppress(traces.MalformedError):
                if trace := traces.decode_trace(ProtocolMessage(900, 1, raw[:20] + body)):
                    assert len(trace.seconds) <= len(body)
                    maker.traces.append(trace)
        for curve in maker.curves("><"):
            assert_sound(curve)
            curves += 1
    assert curves > 20
