import math

import numpy as np
import pytest

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace
from boltwright.drivers.sim.scans import EchoingBolt, Probe, Seating
from support import US

NS = 1e-9
TRIP, CHANGE = 70 * US, 612.3 * NS


class GroupSession:
    def __init__(self, seed=0, probe=None, trip=TRIP, trips=2.3, diameter=0.02):
        self.rng, self.probe, self.trip = np.random.default_rng(seed), probe or Probe(), trip
        self.bolt = EchoingBolt(self.rng, diameter)
        self.count = round((self.probe.delay_path + trips * trip + 8 * US) * self.probe.sample_rate)

    def shot(self, change=CHANGE, decibels=40, seating=None, bolt=None):
        seating = seating or Seating.random(self.rng)
        noise = 0.7 / 10 ** (decibels / 20)
        bolt = bolt or self.bolt
        return bolt.scan(self.probe, seating, self.trip + change, self.count, noise, self.rng)

    def reference(self, decibels=40, length_error=1.02):
        gate = Gate(self.trip * length_error, self.probe.delay_path)
        return Scan(self.shot(0, decibels, Seating()), gate)


def bursts(*echoes, rate=100e6, count=16000, seed=0):
    """Gaussian bursts of (time, height, phase), made without the project's simulator."""
    time = np.arange(count) / rate
    samples = np.random.default_rng(seed).normal(0, 0.002, count)
    for at, height, phase in echoes:
        samples += (
            height
            * np.exp(-(((time - at) / 2e-7) ** 2))
            * np.cos(2e6 * math.pi * 5 * (time - at) + phase)
        )
    return Trace(samples, 1 / rate)


def fault_of(action):
    with pytest.raises(EchoError) as refusal:
        action()
    return refusal.value.fault


def test_a_reseated_probe_at_40_db_is_timed_to_half_a_nanosecond_and_knows_it():
    timings = [
        (session := GroupSession(seed)).reference().change(session.shot()) for seed in range(100)
    ]
    errors = np.array([timing.time - CHANGE for timing in timings])
    assert math.sqrt(np.mean(errors**2)) < 0.5 * NS
    assert 0.5 < np.std(errors / [timing.uncertainty for timing in timings]) < 1.2
    assert not any(timing.looks_foreign for timing in timings)


def test_no_accepted_reading_is_a_cycle_off_however_noisy():
    accepted = dict.fromkeys((22, 18, 15, 12, 10), 0)
    for seed in range(60):
        session = GroupSession(seed)
        reference = session.reference()
        for decibels in accepted:
            try:
                timing = reference.change(session.shot(decibels=decibels))
            except EchoError:
                continue
            accepted[decibels] += 1
            assert abs(timing.time - CHANGE) < 30 * NS
    assert accepted[22] > 55 > 20 > accepted[10]


@pytest.mark.parametrize(
    ("probe", "trip", "diameter"),
    [
        (Probe(1e6, 25e6), 200 * US, 0.05),
        (Probe(2.25e6, 50e6), 700 * US, 0.04),
        (Probe(5e6, 25e6), 80 * US, 0.02),
        (Probe(10e6, 25e6, bandwidth=0.3), 80 * US, 0.02),
        (Probe(10e6, 250e6), 15 * US, 0.008),
        (Probe(5e6, 60e6, delay_path=37 * US), 20 * US, 0.01),
    ],
)
def test_any_probe_rate_and_delay_path(probe, trip, diameter):
    session = GroupSession(1, probe, trip, diameter=diameter)
    reference, period = session.reference(45), 1 / probe.frequency
    whole = reference.round_trip()
    assert whole.time == pytest.approx(trip, abs=max(period / 20, whole.uncertainty))
    change = reference.change(session.shot(0.007 * trip, 45)).time
    assert change == pytest.approx(0.007 * trip, abs=period / 40)


def test_cable_and_couplant_cancel_on_independently_made_signals():
    reference = Scan(bursts((60.3 * US, 0.8, 0), (120.3 * US, 0.4, 0)), Gate(61 * US))
    shot = bursts((60.91 * US, 0.5, 0.6), (121.41 * US, 0.25, 0.6), seed=1)
    assert reference.round_trip().time == pytest.approx(60 * US, abs=0.3 * NS)
    assert reference.change(shot).time == pytest.approx(500 * NS, abs=0.4 * NS)


def test_a_trailing_echo_stronger_than_the_back_wall_is_not_taken_for_it():
    def train(trip, seed):
        lags = [
            (n * trip + lag, height / n, lag)
            for n in (1, 2)
            for lag, height in ((0, 0.5), (2 * US, 0.7))
        ]
        return bursts(*lags, seed=seed)

    reference = Scan(train(70 * US, 0), Gate(70 * US))
    assert reference.first.crest == pytest.approx(70 * US, abs=50 * NS)
    assert reference.change(train(70.9 * US, 1)).time == pytest.approx(900 * NS, abs=NS)


def test_a_shot_at_another_sample_rate():
    reference = Scan(bursts((60 * US, 0.8, 0), (120 * US, 0.4, 0)), Gate(60 * US))
    shot = bursts((60.5 * US, 0.8, 0), (121 * US, 0.4, 0), rate=62.5e6, count=10_000)
    assert reference.change(shot).time == pytest.approx(500 * NS, abs=0.5 * NS)


def test_with_one_echo_the_couplant_stays_in():
    session = GroupSession(2, trips=1.5)
    timing = session.reference().change(session.shot(seating=Seating(20 * NS, 0.8, 0.5)))
    assert timing.echoes == 1
    assert timing.time == pytest.approx(CHANGE + 20 * NS, abs=3 * NS)


def test_each_fault_is_named():
    session = GroupSession(3)
    reference = session.reference()
    plain = Scan(bursts((60 * US, 0.8, 0), (120 * US, 0.4, 0)), Gate(60 * US))
    half_a_cycle = bursts((60.5 * US, 0.8, 0), (121 * US, 0.4, math.pi))
    doubled = bursts((60.3 * US, 0.6, 0), (60.65 * US, 0.6, 1), (120.6 * US, 0.3, 0))
    assert fault_of(lambda: plain.change(half_a_cycle)) is EchoFault.AMBIGUOUS
    assert fault_of(lambda: plain.change(doubled)) is EchoFault.MISSHAPEN
    assert fault_of(lambda: reference.change(session.shot(decibels=11))) is EchoFault.WEAK
    assert (
        fault_of(lambda: reference.change(session.shot(seating=Seating(gain=4))))
        is EchoFault.CLIPPED
    )
    assert (
        fault_of(lambda: reference.change(session.shot(seating=Seating(gain=0))))
        is EchoFault.NO_ECHO
    )


@pytest.mark.parametrize("length_error", [0.4, 0.6, 0.8, 1.3, 2.0, 5.0])
def test_a_wrong_length_finds_no_echo_rather_than_clutter_or_a_repeat(length_error):
    for seed in range(10):
        assert (
            fault_of(lambda s=seed: GroupSession(s).reference(50, length_error))
            is EchoFault.NO_ECHO
        )


def test_most_other_bolts_are_flagged():
    flagged = 0
    for seed in range(50):
        session = GroupSession(seed)
        flagged += (
            session.reference(46)
            .change(session.shot(0, 46, bolt=EchoingBolt(session.rng)))
            .looks_foreign
        )
    assert flagged >= 40


def test_arbitrary_traces_are_timed_or_refused_and_nothing_else():
    rng = np.random.default_rng(9)
    good, refused = GroupSession().reference(), 0
    for _ in range(300):
        count = int(rng.integers(64, 5000))
        spikes = rng.normal(0, 1, count) * (rng.random(count) < 0.01)
        samples = rng.choice([0, 1e-9, 1, 1e9]) * rng.choice(
            [rng.normal(0, 1, count), spikes, np.ones(count)]
        )
        trace = Trace(samples, 10 ** rng.uniform(-9, -6.7), rng.choice([0, -1e-6, 5e-5]))
        gate = Gate(10 ** rng.uniform(-6.4, -3.5), rng.choice([0, 1e-5]))
        for action in (
            lambda t=trace, g=gate: Scan(t, g).round_trip(),
            lambda t=trace: good.change(t),
        ):
            try:
                assert math.isfinite(action().time)
            except (EchoError, InputError):
                refused += 1
    assert refused > 550
