"""A-scans of a computed bolt, as a probe that is seated by hand would record them."""

from pathlib import Path

import numpy as np

from boltwright.core.methods.ultrasonic.echo.trace import Trace
from wave_model.solver import RATE, Shape, solved

# These few are kept beside this file, as computing them takes minutes.
KEPT = {
    "thread echoes": Shape(8, 1.25, 80, 5.3, 45, 3.2, 10),
    "faint second back wall": Shape(12, 1.75, 130, 7.5, 85, 6.35, 5),
    "stud": Shape(16, 2, 150, 0, 0, 6.35, 5),
    "hollow end": Shape(20, 2.5, 90, 12.5, 30, 6.35, 5, 0.8),
    "faint first back wall": Shape(20, 2.5, 260, 12.5, 190, 12.7, 2.25),
    "stronger second echo": Shape(36, 4, 160, 22.5, 55, 12.7, 5),
    "guided": Shape(16, 2, 120, 10, 75, 6.35, 2.25),
    "guided all over": Shape(8, 1.25, 60, 5.3, 30, 3.2, 2.25),
}


def kept(name):
    return solved(KEPT[name], Path(__file__).with_name("bolts"))


def shot(rng, shape, velocity, couplant_ns=0.0, gain=1.0, phase=0.0, decibels=45):
    """The probe has 0.4 µs of delay, and the receiver saturates at ±1."""
    count, centre = len(velocity), shape.megahertz
    times, frequencies = np.arange(count) / RATE, np.fft.rfftfreq(2 * count, 1 / RATE)
    turn = phase - 2 * np.pi * frequencies * (0.4 + couplant_ns / 1e3)
    probe = np.exp(-0.5 * ((frequencies - centre) / (0.4 * centre)) ** 2 + 1j * turn)
    samples = np.fft.irfft(np.fft.rfft(velocity, 2 * count) * probe)[:count]
    first = (times > 0.95 * shape.round_trip) & (times < 1.3 * shape.round_trip)
    samples *= 0.6 * gain / np.abs(samples[first]).max()
    noise = rng.normal(0, 0.6 * 10 ** (-decibels / 20), count)
    return Trace(np.clip(samples + noise, -1, 1), 1e-6 / RATE)


def seated(rng, bolt, gain=1.0, decibels=45):
    """Returns a loose and a loaded scan, each with the probe put on anew."""

    def one(velocity):
        seating = rng.uniform(-30, 30), gain * rng.uniform(0.6, 1.1), rng.uniform(-0.7, 0.7)
        return shot(rng, bolt.shape, velocity, *seating, decibels)

    return one(bolt.loose), one(bolt.loaded)
