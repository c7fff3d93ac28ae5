"""Displacement, on an indicator and a meter whose every value and moment the test chooses."""

import random

import pytest

from boltwright.core.observation import SnugBy
from boltwright.core.plans.band import Cue
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.samples import Torque, Value
from boltwright.jobs import planning
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.methods.displacement.travel_source import TravelSource
from hand_fed import HandFed
from support import KN, joint, plan

UM = 1e-6
# The published joint: 42.1 kN at snug, and 0.662 kN for each µm after it.
SNUG, RATE = 42.1, 0.662


class Crew:
    """Plays bolts whose ends travel `bedding` µm to snug. Every third travel has a resistance."""

    def __init__(self, workspace, job, bedding=100, meter=lambda left: 2 + 6 * left, **options):
        self.workspace, self.bedding, self.meter = workspace, bedding, meter
        self.counts = options.pop("counts", 1)
        given = dict(snug_force=SNUG * KN, sensitivity=RATE * KN / UM, **options)
        made = plan(bolt=joint(clamp=50), method="displacement", coefficients=given)
        self.group = planning.add_group(workspace, job, made)
        self.loads, self.on, self.ticks = {1: 0.0, 2: 0.0}, 1, 0
        self.noise = random.Random(bedding)
        self.start()

    def start(self):
        roles = {"indicator": "cdi", "wrench": "nortronic"}
        if self.meter:
            roles["ohmmeter"] = "scpi-resistance"
        self.hands = HandFed(self.workspace, **roles)
        self.session = GroupSession(self.workspace, self.hands.instruments, self.group.id)
        self.rest()

    @property
    def load(self):
        return self.loads[self.on]

    @property
    def live(self):
        return self.session.view().live

    def tick(self, kilonewtons=0.0):
        self.ticks += 1
        self.loads[self.on] += kilonewtons / 2
        self.hands.now += 0.05
        if self.meter and self.ticks % 3 == 0:
            ohms = self.meter(max(1 - self.load / SNUG, 0)) + self.noise.gauss(0, 0.003)
            self.hands.send(Role.OHMMETER, Value(Quantity.RESISTANCE, ohms, b""))
        self.loads[self.on] += kilonewtons / 2
        travel = self.bedding * min(self.load / SNUG, 1) + max(self.load - SNUG, 0) / RATE
        reading = 1000 * self.on + self.counts * travel + self.noise.gauss(0, 0.1)
        self.hands.send(Role.INDICATOR, Value(Quantity.DISPLACEMENT, reading * UM, b""), 0.05)

    def rest(self):
        for _ in range(12):
            self.tick()

    def turn_to(self, kilonewtons):
        steps = round(abs(kilonewtons - self.load) / 0.8)
        step = (kilonewtons - self.load) / steps
        for _ in range(steps):
            self.tick(step)
        self.rest()

    def turn_until_stop(self, step=0.8):
        while self.live.cue in (None, Cue.KEEP_GOING):
            assert self.load < 132, f"overloaded while the screen said: {self.live}"
            self.tick(step)
        self.rest()

    def shows_its_load(self):
        found = self.live.result.estimate
        return found is not None and abs(found.load - self.load * KN) < found.uncertainty

    def press(self, action):
        self.session.adjust(TravelSource, action)
        self.rest()


SHAPES = {
    "straight": lambda left: 2 + 6 * left,
    "easing": lambda left: 2 + 6 * left**2,
    "abrupt": lambda left: 2 + 6 * left**0.5,
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("bedding", [50, 80, 110])
@pytest.mark.parametrize("step", [0.5, 1.2, 2, 3, 4.8, 8, 14])
def test_stop_comes_in_time_at_any_pace_and_a_figure_is_true(workspace, job, step, bedding, shape):
    crew = Crew(workspace, job, bedding, SHAPES[shape], counts=-1 if bedding == 80 else 1)
    crew.turn_until_stop(step)
    assert crew.load <= 132
    assert crew.hands.rings
    assert crew.shows_its_load() or (step > 3 and "Snug was not found" in crew.live.problem)


def test_a_slow_meter_does_not_put_snug_late(workspace, job):
    crew = Crew(workspace, job, bedding=150)
    crew.turn_to(100)
    assert crew.session.view().picture.snug.at == pytest.approx(1150 * UM, abs=2 * UM)
    assert crew.hands.rings == []


@pytest.mark.parametrize("meter", [None, lambda left: 8.0], ids=["no meter", "a dead line"])
def test_where_snug_never_shows_the_screen_says_stop_and_then_alarms(workspace, job, meter):
    crew = Crew(workspace, job, 70, meter)
    crew.turn_until_stop()
    assert crew.load < 120
    assert "Snug was not found" in crew.live.problem
    crew.press(TravelSource.mark_snug)
    assert crew.live.result.estimate is None
    crew.turn_to(131)
    assert crew.hands.rings[-1] == "OVER: bolt 1 may be too tight. Stop turning."


def test_a_resistance_that_never_levels_off_is_not_believed_up_to_yield(workspace, job):
    crew = Crew(workspace, job, 70)
    crew.meter = lambda left: 8 - crew.load / 40
    while crew.live.cue is None:
        crew.tick(0.8)
    # 660 MPa on 244.8 mm² is 161.6 kN.
    assert crew.load < 0.9 * 161.6


@pytest.mark.parametrize("way", ["next bolt", "next bolt with the indicator", "other screen"])
def test_a_bolt_keeps_its_snug_point_while_the_crew_looks_elsewhere(workspace, job, way):
    crew = Crew(workspace, job)
    crew.turn_to(86)
    if way == "other screen":
        crew.session.step_away()
        crew.rest()
        crew.session.come_back(None)
    else:
        crew.session.navigator.select(2)
        crew.on = 2 if "indicator" in way else 1
        crew.rest()
        assert ("reads the bolt before" if crew.on == 1 else "Below snug") in crew.live.problem
        crew.session.navigator.select(1)
        crew.tick()
        crew.on = 1
    crew.rest()
    crew.press(TravelSource.mark_snug)
    crew.turn_until_stop()
    assert crew.load == pytest.approx(114, abs=3)
    assert crew.shows_its_load()


@pytest.mark.parametrize("meter", [None, SHAPES["straight"]], ids=["by key", "by resistance"])
def test_after_a_restart_a_turned_bolt_must_be_loosened(workspace, job, meter):
    crew = Crew(workspace, job, 60, meter)
    if meter is None:
        crew.turn_to(SNUG)
        crew.press(TravelSource.mark_snug)
    crew.turn_to(86)
    crew.session.catch_up()
    crew.start()
    crew.press(TravelSource.mark_snug)
    assert "its load is not known" in crew.live.problem
    crew.turn_until_stop()
    assert crew.load < 120
    crew.turn_to(0)
    if meter is None:
        crew.press(TravelSource.mark_loose)
        crew.turn_to(SNUG)
        crew.press(TravelSource.mark_snug)
    crew.turn_until_stop()
    assert crew.shows_its_load()


def test_bolt_after_bolt_gives_no_false_alarm(workspace, job):
    crew = Crew(workspace, job)
    for bolt in (1, 2):
        crew.on = bolt
        crew.rest()
        assert "Below snug" in crew.live.problem
        crew.turn_until_stop()
        crew.session.intake.capture()
        assert f"Saved bolt {bolt}: 11" in crew.session.dialogue.feedback.text
        crew.rest()
    assert crew.hands.rings == ["", ""]


def saved_first_bolt(workspace, job, meter):
    crew = Crew(workspace, job, 70, meter)
    if meter is None:
        crew.turn_to(SNUG)
        crew.press(TravelSource.mark_snug)
    crew.turn_until_stop()
    crew.session.intake.capture()
    crew.rest()
    return crew


@pytest.mark.parametrize(
    "path",
    [
        [900, 600, 300, 0, -300, -500, -500, -100, 500, 1100, 1600, 1850, 1950, 1990],
        [-500] * 20 + [1750] * 20,
    ],
    ids=["smoothly", "with pauses"],
)
def test_carrying_the_indicator_to_the_next_bolt_raises_no_alarm(workspace, job, path):
    crew = saved_first_bolt(workspace, job, None)
    for reading in path:
        crew.hands.send(Role.INDICATOR, Value(Quantity.DISPLACEMENT, reading * UM, b""), 0.1)
    crew.on = 2
    crew.rest()
    assert ("Below snug" in crew.live.problem, crew.hands.rings) == (True, [""])
    crew.turn_until_stop()
    assert 100 < crew.load < 120


def test_a_sudden_pull_just_after_the_move_is_known_by_its_resistance(workspace, job):
    crew = saved_first_bolt(workspace, job, SHAPES["straight"])
    crew.on = 2
    crew.rest()
    crew.tick(120)
    crew.rest()
    assert crew.live.cue is Cue.STOP


def test_the_alarm_names_the_bolt_that_the_indicator_is_still_on(workspace, job):
    crew = saved_first_bolt(workspace, job, None)
    crew.turn_to(150)
    assert crew.hands.rings[-1] == "OVER: the bolt before may be too tight. Stop turning."


def pull(crew, torque):
    crew.hands.send(Role.WRENCH, Torque(torque=torque, angle=None, final=False, raw=b""))
    crew.rest()


def test_snug_is_where_the_wrench_reaches_the_snug_torque(workspace, job):
    crew = Crew(workspace, job, 70, None, snug_torque=100.0)
    crew.turn_to(SNUG)
    pull(crew, 105)
    snug = crew.session.view().picture.snug
    assert (snug.by, snug.at) == (SnugBy.TORQUE, pytest.approx(1070 * UM, abs=UM))


def test_a_torque_far_past_the_snug_torque_marks_no_snug(workspace, job):
    crew = Crew(workspace, job, 70, None, snug_torque=100.0)
    crew.turn_to(90)
    pull(crew, 210)
    assert "its load is not known" in crew.live.problem
