"""What is saved is what was shown, and only an unlikely value is questioned."""

from dataclasses import replace

import pytest

from boltwright.core.plans.bolt_up import USUAL_PASSES, BoltUp
from boltwright.core.records import BoltState, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.samples import Torque
from boltwright.jobs import planning
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.live.dialogue import Tone
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.methods.signal import Signal
from hand_fed import HandFed
from support import KN, microseconds_at, plan, record, round_trip


@pytest.fixture
def hands(workspace):
    return HandFed(workspace, gauge="sim-gauge", wrench="nortronic")


@pytest.fixture
def session(workspace, group, hands):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
    return GroupSession(workspace, hands.instruments, group.id)


def questioned(session):
    return session.dialogue.feedback is not None and session.dialogue.feedback.tone is Tone.QUESTION


@pytest.mark.parametrize("loads", [[115], [115, 0]])
def test_an_offer_lapses_when_the_nut_is_turned(session, hands, loads):
    hands.hold(0)
    session.intake.capture()
    assert "shows no load yet" in session.dialogue.feedback.text
    for load in loads:
        hands.hold(load)
    assert not questioned(session)
    session.dialogue.confirm()
    assert (session.navigator.position, session.navigator.status.state) == (1, BoltState.REFERENCED)


def test_an_offer_lapses_when_its_value_stops_arriving(session, hands):
    hands.hold(0)
    session.intake.capture()
    hands.now += 2
    session.dialogue.confirm()
    assert session.navigator.status.state is BoltState.REFERENCED


def test_a_noisy_value_is_saved_when_confirmed_and_with_its_scatter(session, hands):
    for load in (119, 121) * 4:
        hands.gauge(microseconds_at(load))
    session.intake.capture()
    hands.gauge(microseconds_at(119))
    assert "not steady" in session.dialogue.feedback.text
    session.dialogue.confirm()
    # 1 kN is 4.9 ns.
    assert session.joint.status(1).current.seen.scatter == pytest.approx(4.9e-9, rel=0.05)


@pytest.mark.parametrize("event", ["a minute", "a pull", "an alarm"])
def test_a_typed_offer_is_shown_in_place_of_the_live_value_until_it_lapses(session, hands, event):
    hands.hold(50)
    session.intake.enter("81.494 20")
    hands.hold(50)
    assert session.view().questioned.result.estimate.load == pytest.approx(0)
    if event == "a minute":
        hands.now += 61
    elif event == "a pull":
        hands.send(Role.WRENCH, Torque(400, 30, b""))
    else:
        hands.hold(120)
    assert session.view().questioned is None
    session.dialogue.confirm()
    assert session.navigator.status.state is BoltState.REFERENCED


def test_a_value_that_was_never_on_the_screen_is_not_saved(session, hands):
    hands.hold(115)
    shown = session.shown_value()
    hands.hold(130)
    session.intake.capture(shown)
    assert "had not been shown" in session.dialogue.feedback.text
    shown = session.shown_value()
    hands.hold(130.2)
    session.intake.capture(shown)
    assert "Saved bolt 1: 130.2" in session.dialogue.feedback.text


def test_a_value_is_not_steady_across_a_stall(session, hands):
    hands.hold(115)
    assert session.view().live.signal is Signal.STEADY
    hands.now += 1.2
    assert session.view().live.signal is Signal.SETTLING
    # What waited in the port all comes at once, and is from before the stall.
    for _ in range(3):
        hands.gauge(microseconds_at(115), after=0.001)
    assert session.view().live.signal is Signal.SETTLING
    hands.hold(115)
    assert session.view().live.signal is Signal.STEADY


@pytest.fixture
def typing(workspace, job):
    """Opens a group of two bolts with no instrument."""

    def open_session(**options):
        group = planning.add_group(workspace, job, plan(bolts=2, **options))
        hands = HandFed(workspace)
        return GroupSession(workspace, hands.instruments, group.id), hands

    return open_session


# The target of 120 kN is an elongation of 0.478 mm, and snug is a tenth of that.
ORDINARY = ["0.03", "0.11", "0.14", "0.17", "0.33", "0.35", "0.48", "0.47", "0.36"]


@pytest.mark.parametrize(
    ("done", "slip", "why"),
    [
        (0, "0.48", "120.4 kN, far more"),
        (0, "-0.048", "-12.0 kN, which is less than no load"),
        (2, "0.014", "3.5 kN, far less"),
        (4, "0.033", "far less than at its last reading"),
        (6, "0.048", "far less than at its last reading"),
        (6, "0.15", "far less than at its last reading"),
        (6, "0.84", "far more"),
        (8, "0.048", "far less than at its last reading"),
    ],
)
def test_an_unlikely_load_is_questioned_and_an_ordinary_one_is_not(typing, done, slip, why):
    session, _ = typing(gauge_shows=Quantity.ELONGATION, bolt_up=BoltUp(passes=USUAL_PASSES))
    for number, line in enumerate(ORDINARY):
        if number == done:
            before = session.navigator.position, len(session.navigator.status.history)
            session.intake.enter(slip)
            assert why in session.dialogue.feedback.text
            assert (session.navigator.position, len(session.navigator.status.history)) == before
        session.intake.enter(line)
        assert session.dialogue.feedback.text.startswith("Saved")


def test_a_loose_bolt_at_an_audit_is_questioned_once(typing):
    session, _ = typing(gauge_shows=Quantity.LOAD)
    for line in ("120", "120"):
        session.intake.enter(line)
    session.navigator.set_stage(Stage.AUDIT)
    session.intake.enter("12")
    assert questioned(session)
    session.dialogue.confirm()
    session.intake.enter("12")
    assert "Saved bolt 1: 12.0" in session.dialogue.feedback.text
    session.navigator.select(2)
    session.intake.enter("62")
    assert "Saved bolt 2: 62.0" in session.dialogue.feedback.text


def test_a_torque_far_from_the_one_to_set_is_questioned(typing):
    bolt_up = BoltUp(passes=(1.0,), by_torque=frozenset({2}))
    session, _ = typing(gauge_shows=Quantity.LOAD, bolt_up=bolt_up)
    session.intake.enter("120 20 360Nm")
    session.intake.enter("30")
    assert questioned(session)
    session.intake.enter("300")
    assert session.dialogue.feedback.text.startswith("Saved bolt 2")


@pytest.mark.parametrize(("celsius", "asks"), [(68, True), (-40, True), (45, False), (-25, False)])
def test_an_unlikely_first_temperature_is_questioned(typing, celsius, asks):
    session, _ = typing()
    session.intake.enter(f"81.494 {celsius}")
    assert questioned(session) is asks
    if asks:
        session.intake.enter_temperature(str(celsius))
        assert (questioned(session), session.view().held_temperature) == (True, None)
        session.intake.enter("81.494 20")
        assert session.dialogue.feedback.text == "Saved the reference of bolt 1."


@pytest.mark.parametrize(
    ("line", "why"),
    [
        ("81.98 10", "temperature has jumped"),
        ("82 09 20", "20.0 N·m does not fit"),
        ("82.08 20 4100Nm", "does not fit"),
        ("82.08 20 -410Nm", "does not fit"),
        ("82.08 26 410Nm", "Saved bolt 2"),
    ],
)
def test_a_slip_in_a_lines_other_figures_is_questioned(session, line, why):
    session.intake.enter("82.08 20")
    session.intake.enter(line)
    assert why in session.dialogue.feedback.text


@pytest.mark.parametrize(("line", "asks"), [("84.19 20", True), ("82.4 20", False)])
def test_a_typed_reference_unlike_the_others_is_questioned(workspace, group, hands, line, asks):
    session = GroupSession(workspace, hands.instruments, group.id)
    for typed in ("81.494 20", "81.510 20", line):
        session.intake.enter(typed)
    assert questioned(session) is asks


def test_a_hot_joint_is_questioned_once(typing):
    session, hands = typing()
    session.intake.enter("81.9 68")
    session.dialogue.confirm()
    hands.now += 3600
    session.intake.enter("81.9 70")
    assert session.dialogue.feedback.text == "Saved the reference of bolt 2."


def test_a_reference_unlike_the_length_is_questioned_once(typing):
    session, _ = typing()
    session.intake.enter("88.494 20")
    assert "9 % longer than the entered length" in session.dialogue.feedback.text
    assert questioned(session)
    session.dialogue.confirm()
    assert "Saved the reference of bolt 1. HELD" in session.dialogue.feedback.text
    session.navigator.select(2)
    session.intake.enter("88.5 20")
    assert session.dialogue.feedback.text.startswith("Saved the reference of bolt 2.")


@pytest.mark.parametrize(("minutes", "held"), [(14.9, 23), (15.1, None)])
def test_a_typed_temperature_is_used_for_a_quarter_of_an_hour(typing, minutes, held):
    session, hands = typing()
    session.intake.enter("81.494 23")
    hands.now += 60 * minutes
    session.intake.enter("81.494")
    assert session.joint.status(2).reference.observation.temperature == held


def test_the_temperature_of_an_undone_reading_is_not_used_again(typing):
    session, _ = typing()
    session.intake.enter("81.494 32")
    session.decisions.undo()
    assert session.view().held_temperature is None


def test_undo_outlasts_a_restart_but_not_a_shift(workspace, group, session, hands, calendar):
    for load in (118, 121):
        session.intake.enter(f"{microseconds_at(load)} 20")
    GroupSession(workspace, hands.instruments, group.id).decisions.undo()
    calendar.days = 1
    later = GroupSession(workspace, hands.instruments, group.id)
    later.decisions.undo()
    assert "Nothing to undo" in later.dialogue.feedback.text
    loads = [bolt.load for bolt in later.joint.bolts]
    assert loads == [pytest.approx(118 * KN, rel=1e-4), None, None, None]


def test_undo_after_a_change_of_setup_still_takes_the_last_step(workspace, group, session):
    session.intake.enter(f"{microseconds_at(118)} 20")
    planning.revise_group(workspace, group, replace(group.plan, name="Other"))
    session.reload()
    session.decisions.undo()
    assert (session.navigator.position, session.navigator.status.state) == (1, BoltState.REFERENCED)
