"""Whether a live value has settled."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

WINDOW_SECONDS = 0.6
FEWEST_SAMPLES = 3


@dataclass(frozen=True, slots=True)
class Steadiness:
    steady: bool
    scatter: float


def assess(samples: Sequence[tuple[float, float]], allowed_spread: float) -> Steadiness:
    """Judge (time, value) samples, oldest first.

    Steady means that the values of the last 0.6 s, and at least the last three, all lie within
    `allowed_spread` of each other.
    """
    if not samples:
        return Steadiness(False, 0.0)
    newest = samples[-1][0]
    values: list[float] = []
    covered = False
    for time, value in reversed(samples):
        values.append(value)
        covered = newest - time >= WINDOW_SECONDS and len(values) >= FEWEST_SAMPLES
        if covered:
            break
    mean = statistics.fmean(values)
    scatter = statistics.fmean([(value - mean) ** 2 for value in values]) ** 0.5
    return Steadiness(covered and max(values) - min(values) <= allowed_spread, scatter)
