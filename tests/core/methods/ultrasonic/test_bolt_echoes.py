"""Echo timing on bolts whose scans come from the wave equation."""

import numpy as np
import pytest

from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace
from wave_model.shots import kept, seated, shot

TIMED = ["thread echoes", "faint second back wall", "stud", "hollow end", "faint first back wall"]


def reference(bolt, trace, length_error=1.0):
    scan = Scan(trace, Gate(bolt.shape.round_trip * 1e-6 * length_error))
    scan.round_trip()
    return scan


def refusal_of(action):
    with pytest.raises(EchoError) as refusal:
        action()
    return refusal.value


@pytest.mark.parametrize("name", TIMED)
def test_the_change_is_within_five_percent_at_every_seating(name):
    bolt, rng = kept(name), np.random.default_rng(1)
    for length_error in (0.98, 0.99, 1.0, 1.01, 1.02):
        loose, loaded = seated(rng, bolt)
        scan = reference(bolt, loose, length_error)
        timing = scan.change(loaded)
        assert timing.time * 1e9 == pytest.approx(bolt.change, rel=0.05)
        assert (timing.echoes, timing.looks_foreign) == (2, False)
        assert scan.round_trip().time * 1e6 == pytest.approx(bolt.shape.round_trip, rel=0.02)


@pytest.mark.parametrize("name", TIMED)
def test_clutter_that_repeats_adds_little_to_the_uncertainty(name):
    bolt, rng = kept(name), np.random.default_rng(2)
    scan = reference(bolt, shot(rng, bolt.shape, bolt.loose))
    timings = [scan.change(shot(rng, bolt.shape, bolt.loose)) for _ in range(20)]
    scatter = np.std([timing.time for timing in timings])
    assert scatter / 2 < np.mean([timing.uncertainty for timing in timings]) < 4 * scatter


@pytest.mark.parametrize("name", TIMED)
def test_no_accepted_reading_is_a_cycle_off_in_noise(name):
    bolt, rng = kept(name), np.random.default_rng(3)
    errors = []
    for decibels in (30, 25, 20, 15) * 8:
        loose, loaded = seated(rng, bolt, decibels=decibels)
        try:
            errors.append(reference(bolt, loose).change(loaded).time * 1e9 - bolt.change)
        except EchoError:
            continue
    assert len(errors) > 5
    assert np.abs(errors).max() < 500 / bolt.shape.megahertz


@pytest.mark.parametrize("name", ["guided", "guided all over"])
def test_a_bolt_that_guides_the_wave_asks_for_another_probe_and_not_for_gain(name):
    bolt = kept(name)
    loose = shot(np.random.default_rng(4), bolt.shape, bolt.loose)
    refusal = refusal_of(lambda: reference(bolt, loose))
    assert refusal.fault is EchoFault.CLUTTERED
    assert "higher frequency than about 2" in str(refusal)
    assert "gain" not in str(refusal)


def test_more_gain_is_asked_for_where_it_helps():
    bolt, rng = kept("stud"), np.random.default_rng(5)
    scan = reference(bolt, shot(rng, bolt.shape, bolt.loose))
    faint = shot(rng, bolt.shape, bolt.loaded, gain=0.015)
    assert "raise the gain" in str(refusal_of(lambda: scan.change(faint)))


def test_a_second_echo_that_outgrows_the_first_needs_only_less_gain():
    bolt, rng = kept("stronger second echo"), np.random.default_rng(6)
    loud = shot(rng, bolt.shape, bolt.loose)
    assert refusal_of(lambda: reference(bolt, loud)).fault is EchoFault.CLIPPED
    loose, loaded = seated(rng, bolt, gain=0.4)
    assert reference(bolt, loose).change(loaded).time * 1e9 == pytest.approx(bolt.change, rel=0.05)


def test_a_trailing_echo_is_never_timed_alone():
    bolt = kept("faint first back wall")
    loose, loaded = seated(np.random.default_rng(7), bolt)
    short = Trace(loaded.samples[: len(loaded.samples) * 2 // 3], loaded.step)
    assert "Record for as long" in str(refusal_of(lambda: reference(bolt, loose).change(short)))
