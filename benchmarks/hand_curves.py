"""Clamp angles of simulated hand tightenings that wander, against a plain line.

python benchmarks/hand_curves.py
"""

import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.elastic_origin import analyse
from hand_tightening import by_hand, plain_line

COUNT = 1000


def with_a_load(rng, *how):
    """Yields the curves in which neither yield nor a reason to refuse was found."""
    for _ in range(COUNT):
        curve, true = by_hand(rng, *how)
        with suppress(UnusableReadingError):
            if (found := analyse(curve)).facts.yield_torque is None:
                yield curve, true, found


def rms(errors):
    return f"{100 * np.sqrt(np.mean(np.square(errors))):.1f}"


def row(wander, regrips, in_proportion):
    rng = np.random.default_rng(11)
    sound = list(with_a_load(rng, wander, regrips, in_proportion))
    errors = np.array([found.clamp_angle / true - 1 for _, true, found in sound])
    stated = np.array([2 * found.facts.uncertainty / true for _, true, found in sound])
    plain = [plain_line(curve) / true - 1 for curve, true, _ in sound]
    missed = [
        len(list(with_a_load(rng, wander, regrips, in_proportion, past))) / COUNT
        for past in (0.2, 0.5)
    ]
    cells = [
        f"{wander:.0%} of the {'torque' if in_proportion else 'peak'}",
        regrips,
        rms(errors),
        rms(plain),
        f"{100 * np.median(stated):.1f}",
        f"{np.mean(np.abs(errors) <= stated):.0%}",
        f"{1 - len(sound) / COUNT:.1%}",
        " and ".join(f"{share:.0%}" for share in missed),
    ]
    print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    print(
        "| Wander | Re-grips | Error, % | Plain line, % | Stated, % | Inside | No load | Missed |"
    )
    for how in ((0.02, 0, True), (0.05, 0, True), (0.05, 2, True), (0.1, 2, True)):
        row(*how)
    for how in ((0.02, 0, False), (0.05, 0, False), (0.1, 2, False)):
        row(*how)
