"""A trace's unit, its byte order, and the result that it belongs to."""

import struct

import pytest

from boltwright.drivers.open_protocol.frames import encode
from boltwright.drivers.samples import Curve, Notice, Torque
from quirky import TIME, Quirky, result

RAMP = [150 * n for n in range(201)]
LATER = "2026-03-14:09:27:10"


def trace(kind, unit, counts=RAMP, order=">", number=b"0000000009", time=TIME, scale=b"0.01"):
    """Follows the specification's table for MID 0900, with a sample every 2 ms."""
    head = number + time.encode() + b"000" + b"%02d01%03d" % (kind, unit)
    coefficient = b"001" + b"02214%03d030000000" % len(scale) + scale
    resolution = b"001" + b"00000%05d00103202" % (len(counts) - 1) + b"2"
    samples = struct.pack(f"{order}{len(counts)}h", *counts)
    return encode(900, head + coefficient + resolution + b"%05d\0" % len(counts) + samples)


def pair(counts=RAMP, unit=1, **more):
    return [trace(1, 50, **more), trace(2, unit, counts, **more)]


@pytest.fixture
def hear(connect):
    def hear(*messages):
        controller = Quirky()
        listening = connect(controller)
        controller.ready()
        controller.outgoing += messages
        return listening

    return hear


# MN·m, gf·cm and ozf·ft, in N·m.
@pytest.mark.parametrize(("unit", "size"), [(5, 1e6), (14, 9.80665e-5), (15, 0.08473862)])
def test_the_rarer_torque_units(hear, unit, size):
    (curve,) = hear(result(9, torque=""), *pair(unit=unit)).wait(Curve)
    assert curve.torques[-1] == pytest.approx(300 * size)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("final", [3000, 10000, 30000, 32700, 0])
def test_a_peak_far_above_the_final_torque_is_kept(hear, order, final):
    counts = RAMP[:-20] + RAMP[:20]
    (curve,) = hear(result(9, torque=final), *pair(counts, order=order)).wait(Curve)
    assert curve.torques == pytest.approx([count / 100 for count in counts])


@pytest.mark.parametrize("order", "<>")
def test_the_peak_chooses_between_byte_orders_that_are_both_smooth(hear, order):
    counts = list(range(100))
    traces = [trace(kind, unit, counts, order, scale=b"1") for kind, unit in ((1, 50), (2, 1))]
    assert hear(result(9, torque=9900), *traces).wait(Curve)[0].torques == counts


@pytest.mark.parametrize(("number", "written"), [("", b" " * 10), (9, b"0000000009")])
def test_with_blank_or_equal_ids_the_time_names_the_result(hear, number, written):
    first, second = result(number), result(number, time=LATER)
    listening = hear(first, second, *pair(number=written, time=LATER))
    assert listening.wait(Curve)[0].key == listening.of(Torque)[1].result.key


def test_each_spindle_gets_its_own_trace(hear):
    second = [one[:14] + b"02" + one[16:] for one in (result(9), *pair(RAMP[::-1]))]
    listening = hear(result(9), second[0], *pair(), *second[1:])
    peaks = {curve.key: curve.torques[-1] for curve in listening.wait(Curve, 2)}
    assert [peaks[sample.result.key] for sample in listening.of(Torque)] == [300, 0]


@pytest.mark.parametrize(
    ("flawed", "words"),
    [(trace(2, 9), "its unit (code 009)"), (trace(2, 1, scale=b"nan"), "its scale is missing")],
    ids=["unit", "scale"],
)
def test_a_trace_that_cannot_be_used_says_why(hear, flawed, words):
    listening = hear(flawed, result(9))
    listening.wait(Torque)
    assert words in listening.of(Notice)[0].text
