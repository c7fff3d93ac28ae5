"""Tests against frames built from the published layouts and checked with other parsers."""

import json

import pytest

from boltwright.drivers.open_protocol import traces
from boltwright.drivers.open_protocol.frames import Framer, encode, wrap_for_serial
from boltwright.drivers.open_protocol.layouts import MessageFields
from boltwright.drivers.open_protocol.results import DecodedResult, error_names
from support import outside_data


@pytest.fixture
def frames():
    listed = json.loads(outside_data("frames/torque-tools.json").read_text())
    return {f["id"]: f for f in listed["open_protocol_tcp"] + listed["open_protocol_serial"]}


def message(frame):
    (found,) = Framer().cut(bytes.fromhex(frame["hex"]))
    return found


def test_all_of_them_in_one_stream_a_byte_at_a_time(frames):
    framer, stream = Framer(), b"".join(bytes.fromhex(frame["hex"]) for frame in frames.values())
    found = [m.mid for byte in stream for m in framer.cut(bytes([byte]))]
    assert found == [frames[frame.get("wraps", frame["id"])]["mid"] for frame in frames.values()]


def test_what_the_client_sends(frames):
    sent = {
        "start_rev1": encode(1),
        "start_rev6": encode(1, revision=6),
        "select_pset": encode(18, b"021"),
        "subscribe_results_rev3": encode(60, revision=3),
        "old_result_by_id_rev3": encode(64, b"%010d" % 48213, 3),
        "subscribe_traces": encode(8, traces.SUBSCRIPTION),
        "trace_ack": encode(5, b"0900"),
        "keep_alive_serial": wrap_for_serial(encode(9999)),
    }
    assert sent == {name: bytes.fromhex(frames[name]["hex"]) for name in sent}


def test_live_and_old_results_in_every_revision_have_the_same_scale(frames):
    results = [f for f in frames.values() if f.get("mid") in (61, 65)]
    assert len(results) == 9
    for frame in results:
        listed, sample = frame["decoded"], DecodedResult(message(frame), "").samples()[0]
        newton_metres = listed["torque"] * (1.355818 if listed.get("torque_unit") == 2 else 1)
        assert (sample.torque, sample.angle) == pytest.approx((newton_metres, listed["angle"]))
        assert sample.result.tightening_id == listed["tightening_id"]
        assert sample.result.recovered == (frame["mid"] == 65)
        assert sample.result.unit_assumed == (frame["revision"] < 3)
        assert sample.loosening == (listed.get("result_type") == 2)


def test_the_start_reply_is_read_to_its_last_field(frames):
    frame = frames["start_ack_rev6"]
    values, listed = MessageFields(message(frame)), frame["decoded"]
    for name in ("system_type", "station_id", "client_id"):
        assert values.number(name) == listed[name]
    assert values.text("station_name") == listed["station_name"]


def test_error_bits_are_a_decimal_number_counted_from_one():
    assert error_names(2) == ["rundown angle too small"]
    assert error_names(8194) == ["rundown angle too small", "trigger lost"]


def test_traces_in_both_byte_orders_and_with_both_coefficients(frames):
    for frame in (f for f in frames.values() if f.get("mid") == 900):
        listed = frame["decoded"]
        scale = 1e-3 if listed["unit"] == 90 else 1
        values = traces.decode_trace(message(frame)).values(
            "<" if listed["byte_order"] == "little" else ">"
        )
        assert values == pytest.approx([value * scale for value in listed["values"]])
