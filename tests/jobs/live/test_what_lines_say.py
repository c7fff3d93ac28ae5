"""What a line says beside its figure: its bolt, a flag in doubt, or a wrench's verdict."""

import pytest

from boltwright.core.plans.bolt_up import BoltUp, Layout
from boltwright.core.records import Stage
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.samples import Notice, ToolResult, Torque, Value
from boltwright.drivers.sim.server import SocketServer
from boltwright.jobs import planning
from boltwright.jobs.instruments import pulls
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.live.group_session import GroupSession
from hand_fed import HandFed
from support import (
    KN,
    SENDS_ON_KEY,
    US,
    Scripted,
    json_lines,
    microseconds_at,
    plan,
    record,
    round_trip,
)


@pytest.fixture
def hands(workspace):
    return HandFed(workspace, gauge="sim-gauge", wrench="nortronic", thermometer="sim-gauge")


def tightening(workspace, group, hands):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    return GroupSession(workspace, hands.instruments, group.id)


def send(hands, times=8, **said):
    for _ in range(times):
        sample = Value(Quantity.ROUND_TRIP, microseconds_at(120) * US, b"", 20.0, **said)
        hands.send(Role.GAUGE, sample, 0.1)


def loads(workspace, group):
    return [one for one in workspace.store.readings.of(group.id) if one.stage is Stage.TIGHTEN]


def test_another_bolts_number_is_said_at_once_and_asked_about(workspace, group, hands):
    session, wrong = tightening(workspace, group, hands), "is on bolt 3, but this is bolt 1."
    send(hands, bolt=3)
    assert wrong in session.view().instruction
    session.intake.capture()
    assert (wrong in session.dialogue.feedback.text, loads(workspace, group)) == (True, [])
    send(hands, bolt=1)
    session.intake.capture()
    assert [reading.bolt for reading in loads(workspace, group)] == [1]


@pytest.mark.parametrize("said", [{"bolt": 3}, {"doubt": "Check it."}])
def test_a_value_from_a_send_key_waits_for_y(workspace, group, said, tmp_path):
    (tmp_path / "key.toml").write_text(SENDS_ON_KEY)
    hands = HandFed(workspace, gauge=str(tmp_path / "key.toml"))
    session = tightening(workspace, group, hands)
    send(hands, 1, **said)
    assert (loads(workspace, group), len(hands.rings)) == ([], 1)
    session.dialogue.confirm()
    assert len(loads(workspace, group)) == 1


@pytest.mark.parametrize(
    ("names", "right", "wrong"), [((), 1, 2), (("13", "14"), 13, 1), (("North", "South"), 1, 2)]
)
def test_a_gauge_that_types_may_name_its_bolt(workspace, job, hands, names, right, wrong):
    group = planning.add_group(workspace, job, plan("Named", 2, layout=Layout(names=names)))
    session = tightening(workspace, group, hands)
    session.intake.enter(f"G1 B{wrong:02} {microseconds_at(120)} US 20")
    assert f"The gauge is on bolt {wrong}," in session.dialogue.feedback.text
    session.intake.enter(f"B{right:02} {microseconds_at(120)} US 20")
    assert [reading.bolt for reading in loads(workspace, group)] == [1]


def test_a_value_in_doubt_is_warned_of_while_it_lasts_and_asked_about(workspace, group, hands):
    session = tightening(workspace, group, hands)
    send(hands, doubt="Check it.")
    session.intake.capture()
    assert hands.instruments.warnings() == ["Check it."]
    assert session.dialogue.feedback.text == "Not saved. Check it. y saves it anyway."
    send(hands)
    assert hands.instruments.warnings() == []


def test_a_temperature_in_doubt_is_not_used(hands):
    hands.send(Role.THERMOMETER, Value(Quantity.TEMPERATURE, 35.0, b"", doubt="Check it."))
    assert hands.instruments.fresh_value(Role.THERMOMETER) is None
    assert hands.instruments.problem(Role.THERMOMETER) == "Check it."


def test_a_wrenchs_verdict_is_kept_with_the_pull_and_the_reading(workspace, group, hands):
    session, wrench = tightening(workspace, group, hands), hands.instruments.by_role[Role.WRENCH]
    wrench.driver.decode(b"RE:T:UNT0,SNG0,ANG0,TRQ400.0,ADT0,NUM8")
    hands.send(Role.WRENCH, wrench.driver.decode(b"RE:F:450.0,C,NOK,64,OK,4,NOK"))
    send(hands)
    session.intake.capture()
    hands.instruments.results.finish()
    verdict = "The wrench judged the torque NOT OK. It judged the angle OK."
    kept = [*loads(workspace, group), *pulls.group_pulls(workspace, group)]
    assert [one.remarks for one in kept] == [verdict, verdict]


@pytest.mark.parametrize("by", ["torque", "torque-angle"])
def test_the_verdict_is_kept_where_the_wrench_gives_the_reading(workspace, job, hands, by):
    if by == "torque":
        bolt_up = BoltUp(passes=(1.0,), by_torque=frozenset({2}))
        setup = plan(gauge_shows=Quantity.LOAD, bolt_up=bolt_up)
    else:
        setup = plan(method=by, coefficients={"coefficient": 3 * KN})
    group = planning.add_group(workspace, job, setup)
    session = GroupSession(workspace, hands.instruments, group.id)
    wrench = hands.instruments.by_role[Role.WRENCH]
    if by == "torque":
        session.intake.enter("120 20 360Nm")
    pull = [f"RE:D:{8 * angle}.0,C,{angle + 20}" for angle in range(1, 40)]
    for line in ["RE:T:UNT0,SNG0", *pull, "RE:F:320.0,C,NOK,60,OK,1,OK"]:
        if sample := wrench.driver.decode(line.encode()):
            hands.send(Role.WRENCH, sample)
    session.intake.capture()
    hands.instruments.results.finish()
    assert "torque NOT OK" in loads(workspace, group)[-1].remarks


def test_listen_prints_the_bolt_and_any_doubt(run, tmp_path):
    (tmp_path / "gauge.toml").write_text(
        'name = "Test"\nquantity = "elongation"\nunit = "mm"\nusual = [".* M"]\n'
        "pattern = 'B(?P<bolt>\\d+) (?P<value>[\\d.]+) .'\n"
    )
    with SocketServer(Scripted(b"B03 0.471 M\r\nB04 0.471 L\r\n")) as server:
        found = run("listen", str(tmp_path / "gauge.toml"), server.port, "--count", "2", "--json")
    good, held = json_lines(found)
    assert (good["bolt"], "warnings" in good, held["bolt"]) == (3, False, 4)
    assert "'B04 0.471 L' is not as it was taught" in held["warnings"][0]


@pytest.mark.parametrize(("seconds", "saved"), [(2, [1]), (20, [1, 2])])
def test_a_second_press_of_the_send_key_does_not_fill_the_next_bolt(
    workspace, group, tmp_path, seconds, saved
):
    (tmp_path / "key.toml").write_text(SENDS_ON_KEY)
    hands = HandFed(workspace, gauge=str(tmp_path / "key.toml"))
    session = tightening(workspace, group, hands)
    for pause in (0, seconds):
        hands.gauge(microseconds_at(120), after=pause)
    assert [reading.bolt for reading in loads(workspace, group)] == saved
    assert ("pressed twice" in session.dialogue.feedback.text) == (len(saved) == 1)


def result_of(number, spindle, torque=400.0, remarks=()):
    said = ToolResult(f"tool|{number}|{spindle}", number, f"10:00:0{number}", remarks=remarks)
    return Torque(torque, 60.0, b"", result=said)


def test_a_second_spindles_result_is_not_added_to_the_bolt_in_hand(workspace, group, hands):
    session = tightening(workspace, group, hands)
    for result in (result_of(4, 1, remarks=("Not OK.",)), result_of(4, 2, 390.0)):
        hands.send(Role.WRENCH, result)
    send(hands)
    session.intake.capture()
    (reading,) = loads(workspace, group)
    assert (reading.torque, reading.angle, reading.remarks) == (400, 60, "Not OK.")
    assert [pull.torque for pull in pulls.unassigned(workspace, 5)] == [390]


def test_a_result_with_no_torque_does_not_leave_the_pull_before_standing(workspace, group, hands):
    session = tightening(workspace, group, hands)
    for result in (result_of(4, 1), result_of(5, 1, 0.0)):
        hands.send(Role.WRENCH, result)
    assert session.view().torque is None


def test_a_press_of_the_send_key_with_no_signal_says_not_saved(workspace, group, tmp_path):
    (tmp_path / "key.toml").write_text(SENDS_ON_KEY)
    hands = HandFed(workspace, gauge=str(tmp_path / "key.toml"))
    session = tightening(workspace, group, hands)
    hands.gauge(microseconds_at(120))
    hands.send(Role.GAUGE, Notice("No echo.", b"NO ECHO", spoils_press=True))
    assert session.dialogue.feedback.text == "Nothing was saved from this press. No echo."
