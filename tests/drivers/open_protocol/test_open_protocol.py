"""The conversation with a controller, and the ways other clients have been seen to fail in it."""

import struct

import pytest

from boltwright.db.errors import StoreError
from boltwright.drivers.open_protocol.frames import encode
from boltwright.drivers.registry import make_driver
from boltwright.drivers.samples import Curve, Notice, Torque
from boltwright.drivers.sim.controller import Controller, fixed_message, trace_message
from boltwright.drivers.sim.server import PtyServer, SocketServer
from quirky import TIME, Quirky, ids, refusing, result, stored_ids
from support import Listening, wait_for


def test_a_result_is_acknowledged_only_once_it_is_stored_and_a_repeat_is_dropped(connect):
    controller, acks_when_stored, full = Quirky(), [], [True]

    def store(sample):
        if isinstance(sample, Torque):
            if full and full.pop():
                raise StoreError("The disk is full.")
            acks_when_stored.append(len(controller.asked(62)))

    listening = connect(controller, on_sample=store)
    controller.ready()
    controller.outgoing.append(result(7))
    listening.notice("disk is full")
    controller.ready(2)
    controller.outgoing += [result(7), result(7), result(8, torque=9000)]
    wait_for(lambda: len(controller.asked(62)) == 3)
    assert acks_when_stored == [0, 2]
    assert [(s.torque, s.raw[:4]) for s in listening.of(Torque)] == [
        (85.37, b"0419"),
        (90, b"0419"),
    ]


def test_a_result_is_acknowledged_while_another_reply_is_awaited(connect):
    controller = Quirky(mid9999=lambda message: [result(5)])
    connect(controller).wait(Torque)
    wait_for(lambda: controller.asked(62))
    assert len(controller.asked(9999)) == 1


def test_results_missed_while_the_link_was_down_are_fetched_and_marked(connect):
    newest = [10]
    controller = Quirky(mid64=stored_ids({10, 11, 12, 14}, lambda: newest[0]))
    listening = connect(controller)
    controller.ready()
    newest[0], controller.hang_up = 14, True
    assert "Up to 1 result could not be fetched" in listening.notice("could not be fetched").text
    assert ids(listening.of(Torque)) == [(14, True), (12, True), (11, True)]
    assert {sample.torque for sample in listening.of(Torque)} == {85.37}


def test_a_jump_in_live_ids_is_fetched_by_the_id_in_each_reply(connect):
    def earlier(message):
        wanted = int(message.body) or 100
        return [result(max(n for n in (100, 130, 160) if n <= wanted), 65)]

    controller = Quirky(mid64=earlier)
    listening = connect(controller)
    controller.ready()
    wait_for(lambda: controller.asked(9999))
    controller.outgoing.append(result(190))
    assert ids(listening.wait(Torque, 3)) == [(190, False), (160, True), (130, True)]


def test_the_walk_back_is_bounded_and_never_asks_for_the_newest_again(connect):
    newest = [3]
    controller = Quirky(mid64=stored_ids({3, 900}, lambda: newest[0]))
    listening = connect(controller)
    controller.ready()
    newest[0], controller.hang_up = 900, True
    listening.notice("Up to 896 results")
    assert [int(m.body) for m in controller.asked(64)] == [0, 0, *range(899, 850, -1)]


def test_after_a_restart_only_what_is_not_stored_is_fetched(connect):
    controller = Quirky(mid64=stored_ids({20, 21, 22}, lambda: 22))
    driver = make_driver("open-protocol")
    driver.remember({f"SIMULATED/0000/00|1|{n}|{TIME}": n == 22 for n in (20, 22)})
    with SocketServer(controller) as server, Listening(driver, server.port) as listening:
        assert ids(listening.wait(Torque)) == [(21, True)]


@pytest.mark.parametrize("code", [97, 79])
@pytest.mark.parametrize("hangs_up", [False, True])
def test_a_refused_start_is_tried_in_another_revision(connect, code, hangs_up):
    def start(message):
        controller.hang_up = hangs_up and message.revision != 6
        return refusing(code, lambda m: m.revision == 6)(message)

    controller = Quirky(mid1=start)
    connect(controller)
    controller.ready()
    assert [message.revision for message in controller.asked(1)] == [1, 6]


def test_the_start_revision_can_be_pinned(connect):
    controller = Quirky()
    connect(controller, revision="3")
    controller.ready()
    assert [message.revision for message in controller.asked(1)] == [3]


def test_results_fall_back_to_revision_1(connect):
    controller = Quirky(mid60=refusing(97, lambda message: message.revision == 1))
    listening = connect(controller)
    controller.ready()
    controller.rig.turn(30)
    assert listening.wait(Torque)[0].result.unit_assumed
    assert [message.revision for message in controller.asked(60)] == [3, 2, 1]


@pytest.mark.parametrize(
    ("replies", "words"),
    [
        ({"mid60": refusing(99)}, "MID 0060: it does not know that message (code 99)"),
        ({"mid60": refusing(97)}, "only speaks MID 1201 is not supported"),
        ({"mid60": lambda message: [encode(1201)]}, "through MID 1201"),
        ({"mid1": refusing(97)}, "MID 0001: that revision is not supported (code 97)"),
    ],
)
def test_a_refusal_for_good_is_named_and_not_retried(connect, replies, words):
    controller = Quirky(**replies)
    listening = connect(controller)
    listening.notice(words)
    listening.instrument._thread.join(10)
    assert (listening.instrument._thread.is_alive(), controller.connections) == (False, 1)


def test_an_mt_focus_is_named_as_unsupported(connect):
    def start(message):
        values = {"system_type": 4}
        return [fixed_message(2, 6, values)] if message.revision == 6 else Controller.refuse(1, 97)

    connect(Quirky(mid1=start, mid60=refusing(99))).notice("as the MT Focus 6000 does")


@pytest.mark.parametrize("code", [16, 96])
def test_a_busy_controller_is_waited_for_and_left_with_a_stop(connect, code):
    controller = Quirky(mid1=refusing(code, lambda message: controller.connections > 1))
    listening = connect(controller)
    listening.notice(f"(code {code}). Close the other client")
    controller.ready()
    listening.__exit__()
    assert (controller.connections, controller.heard[-1].mid) == (2, 3)


def test_an_idle_link_is_kept_alive_and_a_dead_one_reopened(connect):
    alive = b"00209999001 0000    \x00"
    controller = Quirky(mid9999=lambda m: [alive] if len(controller.asked(9999)) < 3 else [])
    connect(controller).notice("does not answer MID 9999")
    controller.ready(2)
    assert len(controller.asked(9999)) >= 3


def test_on_a_serial_line_messages_are_wrapped_and_sent_again(connect):
    controller = Quirky(mid1=lambda message: None if len(controller.asked(1)) == 3 else [])
    wire, exchange = [], controller.exchange
    controller.exchange = lambda received: (wire.append(received), exchange(received))[1]
    connect(controller, PtyServer)
    controller.ready()
    assert b"".join(wire).startswith(b"\x07\t\x07\t\x02002000010010        \x00\x03" * 3)


@pytest.mark.parametrize("reply", [refusing(99), lambda message: []], ids=["refused", "ignored"])
def test_results_go_on_without_traces(connect, reply):
    controller = Quirky(mid8=reply)
    listening = connect(controller)
    controller.ready()
    controller.rig.turn(30)
    listening.wait(Torque)
    assert listening.of(Notice) == []


@pytest.mark.parametrize("little_endian", [False, True])
@pytest.mark.parametrize("result_first", [False, True])
def test_traces_with_any_bytes_and_no_terminator(connect, little_endian, result_first):
    # These counts hold NUL, STX, ETX, and bytes that UTF-8 would change.
    counts = [0, 0x0203, 0x0081, 0x008A, 0x0300, 17074]
    layout = f"{'<' if little_endian else '>'}7h"
    # A peak of 150 gives a coefficient of 0.005.
    angle, torque = (trace_message(9, TIME, kind, [150.0] * 7)[:-14] for kind in (1, 2))
    messages = [
        angle + struct.pack(layout, *range(0, 14000, 2000)),
        torque + struct.pack(layout, *counts, 17000),
    ]
    controller = Quirky()
    listening = connect(controller)
    controller.ready()
    controller.outgoing += [result(9), *messages] if result_first else [*messages, result(9)]
    (curve,) = listening.wait(Curve)
    assert curve.torques == pytest.approx([count * 0.005 for count in (*counts, 17000)])
    assert curve.angles == pytest.approx([0, 10, 20, 30, 40, 50, 60])
    assert curve.key == listening.of(Torque)[0].result.key
    wait_for(lambda: [m.body for m in controller.asked(5)] == [b"0900"] * 2)


def test_what_is_no_tightening_is_told_apart(connect):
    controller = Quirky()
    listening = connect(controller, program="21")
    controller.ready()
    controller.outgoing += [
        result(1, type=3),
        result(2, unit=7),
        result(3, torque=""),
        result(4, type=2, program=21),
        result(5, revision=2, strategy=8, program=21),
        result(6, torque=0, angle=0, program=21),
        result(7, status=0, error_bits=8194, program=4, controller="Żółć 1"),
        result(7, time="2026-03-15:08:00:00", program=21, angle=""),
    ]
    percent, blank, back, reverse, zero, failed, after_reset = listening.wait(Torque, 7)
    assert (percent.suspect, blank.suspect) == (True, True)
    assert (back.loosening, reverse.loosening, zero.suspect) == (True, True, True)
    assert after_reset.angle is None
    assert "licence" in zero.result.remarks[0]
    assert "trigger lost" in failed.result.remarks[0]
    assert "program 4, not 21" in failed.result.remarks[1]
    assert [notice.text[:12] for notice in listening.of(Notice)] == ["Result 2 has", "Result 3 has"]
    assert controller.program == 21


def test_a_result_that_was_cut_off_does_not_swallow_the_next(connect):
    controller = Quirky()
    listening = connect(controller)
    controller.ready()
    controller.outgoing += [result(1)[:150], result(1)]
    assert ids(listening.wait(Torque)) == [(1, False)]


def test_a_lock_that_is_refused_says_so(connect):
    controller = Quirky(mid42=refusing(29))
    listening = connect(controller, lock="yes")
    assert listening.driver.set_locked(True)
    assert "no such tool" in listening.notice("NOT locked").text


def test_results_after_a_reset_of_the_controllers_ids_are_fetched(connect):
    def old(message):
        if controller.connections == 1:
            return [result(500, 65)]
        return [result(int(message.body) or 2, 65, time="2026-03-15:08:00:00")]

    controller = Quirky(mid64=old)
    listening = connect(controller)
    wait_for(lambda: controller.asked(9999))
    controller.hang_up = True
    assert ids(listening.wait(Torque, 2)) == [(2, True), (1, True)]


def test_a_recovered_result_with_no_unit_has_that_of_the_live_ones(connect):
    def old(message):
        reply = result(int(message.body) or 1, 65, 1, torque=6297)
        return [reply] if message.revision == 1 else Controller.refuse(64, 97)

    controller = Quirky(mid64=old)
    listening = connect(controller)
    wait_for(lambda: controller.asked(9999))
    controller.outgoing.append(result(3, torque=6297, unit=2))
    assert [s.torque for s in listening.wait(Torque, 2)] == pytest.approx([85.376] * 2, abs=1e-3)


@pytest.mark.parametrize("code", [97, 98])
def test_a_subscription_gets_through_after_a_hang_up_or_a_passing_refusal(connect, code):
    def subscribe(message):
        if controller.connections > 1 and (message.revision == 2 or code == 98):
            return None
        controller.hang_up = True
        return Controller.refuse(60, code)

    controller = Quirky(mid60=subscribe)
    listening = connect(controller)
    assert wait_for(lambda: listening.instrument.connected)


def test_a_silent_controller_is_never_shown_as_connected(connect):
    controller = Quirky(mid1=lambda message: [])
    listening = connect(controller)
    wait_for(lambda: len(controller.asked(1)) == 2)
    assert not listening.instrument.connected
    assert "does not answer" in listening.instrument.problem


def test_a_lock_does_not_wait_and_is_undone_even_if_its_reply_was_lost(connect):
    def lock(message):
        controller.hang_up = True
        return []

    controller = Quirky(mid8=lambda message: [], mid42=lock)
    listening = connect(controller, lock="yes")
    listening.driver.reply_seconds = 60
    wait_for(lambda: controller.asked(8))
    listening.driver.set_locked(True)
    wait_for(lambda: len(controller.asked(42)) == 2)
    listening.driver.set_locked(False)
    assert wait_for(lambda: controller.asked(43))


@pytest.mark.parametrize("code", [b"97", b"097", b"99", b"01"])
def test_the_next_revision_is_tried_whatever_the_code_and_its_width(connect, code):
    # Revision 2 of a refusal has a code of three digits. Read as 09, it would be an acceptance.
    refusal = [encode(4, b"0060" + code, len(code) - 1)]
    controller = Quirky(mid60=lambda message: refusal if message.revision == 3 else None)
    connect(controller)
    controller.ready()
    assert [message.revision for message in controller.asked(60)] == [3, 2]


@pytest.mark.parametrize(("mid", "taken", "tried"), [(60, 1, [3, 3, 2, 1]), (1, 3, [1, 1, 6, 3])])
def test_a_timeout_that_comes_twice_is_a_refusal_of_the_revision(connect, mid, taken, tried):
    controller = Quirky(**{f"mid{mid}": refusing(98, lambda message: message.revision == taken)})
    connect(controller)
    controller.ready()
    assert [message.revision for message in controller.asked(mid)] == tried


def test_a_long_timeout_does_not_cost_the_revision_that_names_the_unit(connect):
    controller = Quirky(mid60=refusing(98, lambda message: controller.connections > 2))
    connect(controller)
    controller.ready()
    assert [message.revision for message in controller.asked(60)] == [3, 3, 2, 1, 3]


@pytest.mark.parametrize("length", [179, 57, 20])
def test_a_start_reply_may_end_before_its_last_field(connect, length):
    whole = fixed_message(2, 6, {"controller": "PF4000", "system_type": 1})

    def start(message):
        Controller.answer(controller, message)
        return [encode(2, whole[20:length], 6)]

    controller = Quirky(mid1=start)
    listening = connect(controller, revision="6")
    controller.ready()
    controller.outgoing.append(result(1))
    assert listening.wait(Torque)[0].result.key.startswith("PF4000" if length > 20 else "/")
    assert listening.of(Notice) == []


def test_results_go_on_when_the_choice_of_program_is_not_answered(connect):
    controller = Quirky(mid18=lambda message: [])
    connect(controller, program="2").notice("Select the program on the controller")
    controller.ready()
    assert controller.connections == 1


@pytest.mark.parametrize(("server", "words"), [(SocketServer, "address"), (PtyServer, "baud rate")])
def test_only_a_serial_line_has_a_baud_rate_to_check(connect, server, words):
    controller = Quirky(mid1=lambda message: [b"HTTP/1.1 400 Bad Request, and some more words"])
    assert words in connect(controller, server).notice("not Open Protocol").text


@pytest.mark.parametrize("head", [result(1)[:150] + b"\0", b"999909000010        ", result(1)[:60]])
def test_a_length_that_is_never_reached_does_not_hold_up_the_next_message(connect, head):
    controller = Quirky()
    listening = connect(controller)
    controller.ready()
    controller.outgoing.append(head)
    listening.notice("damaged or cut short")
    controller.outgoing.append(result(2))
    assert ids(listening.wait(Torque)) == [(2, False)]
    assert controller.connections == 1
