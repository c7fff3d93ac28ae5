"""Torque-angle, displacement and the plate model, on seeded synthetic curves with known truth.

python benchmarks/other_methods.py
"""

import time

import numpy as np

from boltwright.core.bolt.plates import Plate, Stack, cone_compliance
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.displacement.snug import TravelCurve, find_snug
from boltwright.core.methods.torque_angle.elastic_origin import analyse
from boltwright.drivers.sim import curves

COUNT = 1000
SNUG_FORCE, SENSITIVITY = 42.1e3, 0.662e9


def row(name, trial):
    rng, errors = np.random.default_rng(1), []
    for _ in range(COUNT):
        try:
            errors.append(abs(trial(rng) - 1) * 100)
        except UnusableReadingError:
            continue
    rms = np.sqrt(np.mean(np.square(errors)))
    print(f"| {name} | {rms:.2f} | {max(errors):.2f} | {COUNT - len(errors)} |")


def tightening(rng, regrips=0):
    true = rng.uniform(40, 200)
    return (
        analyse(curves.with_regrips(rng, curves.tightening(rng, true, 0.004), regrips)).clamp_angle
        / true
    )


def audit(rng):
    true = rng.uniform(30, 120)
    return (
        analyse(curves.audit(rng, true, 0.001, rng.uniform(0, 0.1)), audit=True).clamp_angle / true
    )


def displacement(rng, shape):
    true = rng.uniform(25e-6, 200e-6)
    found = find_snug(TravelCurve(*curves.settling(rng, true, shape))).past
    return (SNUG_FORCE + SENSITIVITY * found) / (SNUG_FORCE + SENSITIVITY * true)


def seconds(task):
    began = time.perf_counter()
    return task(), time.perf_counter() - began


def plates():
    stack = Stack((Plate(0.06, 205e9),), hole=0.022, bearing=0.030, outside=0.2)
    began = time.perf_counter()
    from boltwright.core.bolt.plate_model import element_compliance

    usual = element_compliance(stack)
    print(f"\nPlate model, with loading scikit-fem: {time.perf_counter() - began:.2f} s")
    for fineness in (4, 8, 16, 32):
        print(f"fineness {fineness}: {element_compliance(stack, fineness) * 1e9:.5f} µm/kN")
    cone = cone_compliance(stack)
    print(f"cone: {cone * 1e9:.5f} µm/kN, {cone / usual:.3f} of it")


if __name__ == "__main__":
    print(f"| {COUNT} curves each | Error, % rms | Worst, % | Refused |\n|---|---|---|---|")
    row("tightening, 0.4 % noise", tightening)
    row("the same with three re-grips", lambda rng: tightening(rng, 3))
    row("10° audit, 0.1 % noise, up to 10 % overshoot", audit)
    for shape, name in enumerate(("linear", "easing out", "abrupt", "exponential", "irregular")):
        row(
            f"displacement load, {name} settling", lambda rng, shape=shape: displacement(rng, shape)
        )
    long = curves.tightening(np.random.default_rng(2), 100, 0.004, points=100_000)
    print(f"\n100,000 points: {min(seconds(lambda: analyse(long))[1] for _ in range(5)):.3f} s")
    plates()
