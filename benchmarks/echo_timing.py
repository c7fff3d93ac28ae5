"""Accuracy, cycle safety and speed of echo timing, on seeded synthetic A-scans.

python benchmarks/echo_timing.py
"""

import math
import statistics
import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from boltwright.core.methods.ultrasonic.echo.gating import Gate
from boltwright.core.methods.ultrasonic.echo.timing import Scan
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, Trace
from boltwright.drivers.sim.scans import EchoingBolt, Probe, Seating

PROBE = Probe(frequency=5e6, sample_rate=100e6)
SAMPLES = 16_000
HALF_CYCLE = 0.5 / PROBE.frequency


@dataclass
class Trial:
    bolt: EchoingBolt
    round_trip: float
    change: float
    seating: Seating
    reference: Trace
    shot: Trace
    gate: Gate


def noise_for(seating, decibels):
    """Peak signal-to-noise is the first echo's height over the noise's standard deviation."""
    return EchoingBolt.FIRST_HEIGHT * seating.gain / 10 ** (decibels / 20)


def trial(rng, decibels, reference_decibels):
    bolt, seating = EchoingBolt(rng), Seating.random(rng)
    trip, change = rng.uniform(50e-6, 72e-6), rng.uniform(0, 0.8e-6)
    reference = bolt.scan(
        PROBE, Seating(), trip, SAMPLES, noise_for(Seating(), reference_decibels), rng
    )
    shot = bolt.scan(PROBE, seating, trip + change, SAMPLES, noise_for(seating, decibels), rng)
    return Trial(bolt, trip, change, seating, reference, shot, Gate(trip * rng.uniform(0.98, 1.02)))


def boltwright(t):
    try:
        return Scan(t.reference, t.gate).change(t.shot).time
    except EchoError:
        return None


# The baselines are handed a 3 µs window centred on each true echo, so they need not find it.
def windows(t, trips):
    for trace, trip in ((t.reference, t.round_trip), (t.shot, t.round_trip + t.change)):
        first = trace.index(trips * trip + 0.45e-6 - 1.5e-6)
        yield first, trace.samples[first : first + 300]


def parabolic_peak(values):
    at = min(max(int(np.argmax(values)), 1), len(values) - 2)
    before, top, after = values[at - 1 : at + 2]
    return at + (before - after) / (2 * (before - 2 * top + after))


def threshold_crossing(samples):
    level = samples.max() / 2
    at = max(int(np.argmax(samples >= level)), 1)
    return at - (samples[at] - level) / (samples[at] - samples[at - 1])


def envelope_peak(samples):
    return parabolic_peak(np.abs(signal.hilbert(samples)))


def by_feature(feature):
    def shift(t, trips):
        (a, reference), (b, shot) = windows(t, trips)
        return b + feature(shot) - a - feature(reference)

    return lambda t: (shift(t, 2) - shift(t, 1)) / PROBE.sample_rate


def correlation_lag(shot, reference):
    return parabolic_peak(signal.correlate(shot, reference, method="fft")) - (len(reference) - 1)


def cross_correlation(t):
    def shift(trips):
        (a, reference), (b, shot) = windows(t, trips)
        return b - a + correlation_lag(shot, reference)

    return (shift(2) - shift(1)) / PROBE.sample_rate


METHODS = {
    "Boltwright": boltwright,
    "threshold crossing": by_feature(threshold_crossing),
    "envelope peak": by_feature(envelope_peak),
    "scipy cross-correlation": cross_correlation,
}


def least_variance(bolt, seating, trip, noise):
    """Cramér-Rao bound on one trace's round trip, with couplant, gain and phase unknown."""

    def model(trip_by=0.0, **by):
        moved = replace(seating, **{key: getattr(seating, key) + d for key, d in by.items()})
        return bolt.back_walls(PROBE, moved, trip + trip_by, SAMPLES)

    steps = {"trip_by": 1e-11, "couplant": 1e-11, "gain": 1e-4, "phase": 1e-4}
    slopes = np.array([(model(**{k: d}) - model(**{k: -d})) / 2 for k, d in steps.items()])
    return np.linalg.inv(slopes @ slopes.T)[0, 0] * (noise * steps["trip_by"]) ** 2


def rms(values):
    return math.sqrt(statistics.fmean(value**2 for value in values))


def accuracy(count=2000):
    rng = np.random.default_rng(1)
    errors = {name: [] for name in METHODS}
    bounds = []
    for _ in range(count):
        t = trial(rng, 40, 40)
        for name, method in METHODS.items():
            if (found := method(t)) is not None:
                errors[name].append(found - t.change)
        shots = ((Seating(), t.round_trip), (t.seating, t.round_trip + t.change))
        bounds.append(sum(least_variance(t.bolt, s, trip, noise_for(s, 40)) for s, trip in shots))
    bound = math.sqrt(statistics.fmean(bounds))
    print(f"At 40 dB, {count} shots. Cramér-Rao bound {bound * 1e9:.3f} ns.\n")
    print("| Method | Error, ns rms | × bound | Accepted |\n|---|---|---|---|")
    for name, found in errors.items():
        error = rms(found)
        print(f"| {name} | {error * 1e9:.3f} | {error / bound:.2f} | {len(found) / count:.1%} |")


def cycle_safety(each=1430):
    """Every other reference is clean and the rest are as noisy as their shot."""
    rng = np.random.default_rng(2)
    print(
        f"\n{each} shots a level. The last four columns count readings half a cycle or more off.\n"
    )
    print(f"| dB | Refused | Error, ns rms | {' | '.join(METHODS)} |\n|{'---|' * 7}")
    for decibels in range(40, 9, -5):
        errors = {name: [] for name in METHODS}
        for number in range(each):
            t = trial(rng, decibels, 40 if number % 2 else decibels)
            for name, method in METHODS.items():
                if (found := method(t)) is not None:
                    errors[name].append(found - t.change)
        own = errors["Boltwright"]
        off = " | ".join(str(sum(abs(e) >= HALF_CYCLE for e in found)) for found in errors.values())
        error = f"{rms(own) * 1e9:.2f}" if own else "-"
        print(f"| {decibels} | {1 - len(own) / each:.1%} | {error} | {off} |")


def speed(count=300):
    rng = np.random.default_rng(3)
    seconds = {}
    for _ in range(count):
        t = trial(rng, 40, 40)
        scan = Scan(t.reference, t.gate)
        scan.change(t.reference)
        tasks = {
            "Boltwright, a shot against its reference": lambda t=t, scan=scan: scan.change(t.shot),
            "Boltwright, a reference: finding and timing its echoes": (
                lambda t=t: Scan(t.reference, t.gate).round_trip()
            ),
            "scipy cross-correlation of the whole trace": (
                lambda t=t: correlation_lag(t.shot.samples, t.reference.samples)
            ),
        }
        for name, task in tasks.items():
            began = time.perf_counter()
            task()
            seconds.setdefault(name, []).append(time.perf_counter() - began)
    print(f"\n| {SAMPLES:,} samples | Median, ms |\n|---|---|")
    for name, taken in seconds.items():
        print(f"| {name} | {statistics.median(taken) * 1e3:.2f} |")


if __name__ == "__main__":
    accuracy()
    cycle_safety()
    speed()
