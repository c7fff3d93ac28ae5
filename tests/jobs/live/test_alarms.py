"""Alarms and the tool's lock, whatever the disk is doing. How soon they come is benchmarked."""

import sqlite3
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from boltwright.core.records import Stage
from boltwright.drivers.samples import Torque
from boltwright.drivers.sim.controller import Controller
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import SocketServer
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.live.group_session import GroupSession
from hand_fed import HandFed
from support import KN, joint, microseconds_at, record, round_trip, wait_for

OVER = "OVER: bolt 1 is too tight. Stop turning."


@contextmanager
def another_program_writing(workspace):
    with closing(sqlite3.connect(workspace.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


class Forgetful(Controller):
    """This controller frees its tool for each new client, as some do."""

    acknowledged = 0

    def connected(self):
        super().connected()
        self.rig.locked = False

    def answer(self, message):
        self.acknowledged += message.mid == 62
        return super().answer(message)


@pytest.fixture
def crew(workspace, group, monkeypatch):
    # So that nothing here gets through merely because a write has given up.
    monkeypatch.setattr("boltwright.db.connection.BUSY_SECONDS", 600)
    rig = Rig(SimulatedJoint(joint(), 1, temperature=20))
    for bolt in group.plan.positions:
        unloaded = round_trip(rig.joint.true_round_trip(1) * 1e6)
        record(workspace, group, bolt, Stage.REFERENCE, unloaded)
    instruments = ConnectedInstruments(workspace)
    with SocketServer(make_device("sim-gauge", rig)) as gauge, SocketServer(Forgetful(rig)) as tool:
        instruments.assign(Role.GAUGE, Assignment("sim-gauge", gauge.port, logged=True))
        instruments.assign(Role.WRENCH, Assignment("open-protocol", tool.port, {"lock": "yes"}))
        wait_for(lambda: tool.device._sends_traces)
        yield rig, GroupSession(workspace, instruments, group.id), instruments, tool
        instruments.stop()


def test_moving_on_waits_for_no_write_and_the_place_is_saved_later(workspace, crew):
    rig, session, _, _ = crew
    with another_program_writing(workspace):
        session.navigator.select(2)
        rig.joint.bolt.load = 140 * KN
        wait_for(lambda: rig.locked)
        assert workspace.last_place().bolt == 2
    workspace.save_notes()
    with workspace.snapshot() as stored:
        assert stored.last_place().bolt == 2


def test_the_tool_locks_while_a_reading_and_a_result_wait_for_the_disk(workspace, group, crew):
    rig, session, instruments, tool = crew
    saving = threading.Thread(target=session.intake.enter, args=[f"{microseconds_at(118)} 20"])
    with another_program_writing(workspace):
        rig.turn(100 * KN / rig.joint.load_per_degree)
        wait_for(lambda: "1 wrench result could not be saved yet" in instruments.results.problem)
        saving.start()
        rig.joint.bolt.load = 140 * KN
        wait_for(lambda: rig.locked and instruments.alarm.words == OVER)
        assert tool.device.acknowledged == 0
    saving.join()
    wait_for(lambda: tool.device.acknowledged)
    assert [pull.bolt for pull in workspace.store.readings.pulls(group.id)] == [1]


def test_a_lock_is_sent_again_when_a_dropped_link_is_back(crew):
    rig, _, instruments, tool = crew
    rig.joint.bolt.load = 140 * KN
    wait_for(lambda: rig.locked)
    tool.close()
    wait_for(lambda: "cannot be reached" in instruments.lock_words())
    with SocketServer(Forgetful(rig), tool.number):
        wait_for(lambda: rig.locked)
        instruments.lock_tool(False)
        wait_for(lambda: not rig.locked)


def test_a_tool_that_an_earlier_start_left_locked_can_be_freed(crew):
    rig, _, instruments, _ = crew
    rig.locked = True
    instruments.lock_tool(False)
    assert wait_for(lambda: not rig.locked)


@pytest.fixture
def hands(workspace, group):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    return HandFed(workspace, gauge="sim-gauge", wrench="nortronic")


def test_the_bell_rings_once_at_stop_and_once_at_over(workspace, group, hands):
    GroupSession(workspace, hands.instruments, group.id)
    for load, rings in [(100, 0), (114.2, 1), (113.8, 1), (114.2, 1), (135, 2), (140, 2)]:
        hands.hold(load)
        assert len(hands.rings) == rings
    assert (hands.rings, hands.instruments.alarm.words) == (["", OVER], OVER)
    hands.hold(120)
    assert hands.instruments.alarm.words == ""


def test_in_an_audit_only_a_load_that_rises_through_the_limit_alarms(workspace, group, hands):
    session = GroupSession(workspace, hands.instruments, group.id)
    session.navigator.set_stage(Stage.AUDIT)
    hands.hold(140)
    session.navigator.select(2)
    hands.hold(120)
    assert hands.rings == []
    hands.hold(140)
    assert hands.rings == ["OVER: bolt 2 is too tight. Stop turning."]
    assert "is over" in session.view().instruction


def test_the_bolt_is_watched_from_other_screens_until_the_transducer_is_lifted(
    workspace, group, hands
):
    GroupSession(workspace, hands.instruments, group.id).step_away()
    hands.hold(140)
    assert hands.instruments.alarm.words == OVER
    hands.lift()
    for load in (0, 150):
        hands.hold(load)
    assert (hands.rings, hands.instruments.alarm.words) == ([OVER], "")


def test_a_value_over_the_limit_from_a_send_key_raises_the_alarm(workspace, group, hands):
    hands.instruments.by_role[Role.GAUGE].driver.continuous = False
    GroupSession(workspace, hands.instruments, group.id)
    for load in (120, 140):
        hands.gauge(microseconds_at(load))
    assert hands.rings == ["OVER: bolt 2 is too tight. Stop turning."]


def test_the_bell_rings_when_a_sent_value_is_not_saved(workspace, group, hands):
    hands.instruments.by_role[Role.GAUGE].driver.continuous = False
    session = GroupSession(workspace, hands.instruments, group.id)
    hands.gauge(microseconds_at(12))
    assert (hands.rings, session.navigator.position) == ([""], 1)


def test_an_error_of_our_own_is_not_put_down_to_the_driver(workspace, group, hands, monkeypatch):
    GroupSession(workspace, hands.instruments, group.id)
    with monkeypatch.context() as broken:
        broken.setattr("boltwright.jobs.live.limits.assess_next", lambda *arguments: 1 / 0)
        hands.hold(50)
        assert "Boltwright itself failed" in hands.instruments.warnings()[0]
        assert hands.instruments.problem(Role.GAUGE) == ""
    hands.hold(50)
    assert hands.instruments.warnings() == []


def test_the_reminder_of_results_with_no_bolt_outlasts_a_restart(workspace, hands):
    assert hands.instruments.reminders() == []
    hands.send(Role.WRENCH, Torque(400, 30, b""))
    assert "belong to no bolt" in ConnectedInstruments(workspace).reminders()[0]


def test_a_gauge_still_sets_off_the_alarm_while_a_scan_from_a_file_is_shown(workspace, group):
    hands = HandFed(workspace, gauge="sim-gauge")
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    session = GroupSession(workspace, hands.instruments, group.id)
    session.read_trace(Path(__file__).parents[2] / "cli/commands/traces/scan-control.csv")
    hands.hold(150)
    assert hands.rings[-1] == OVER
    assert "No echo where the length says" in session.view().live.problem
