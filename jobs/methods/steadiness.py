"""Whether a live value has settled."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

WINDOW_SECONDS = 0.6
FEWEST_SAMPLES = 3
# A pause is a gap if it is longer than this, and than three of the usual pauses.
_GAP_SECONDS = 0.35
_PAUSES_COMPARED = 15


@dataclass(frozen=True, slots=True)
class Steadiness:
    steady: bool
    scatter: float


def assess(samples: Sequence[tuple[float, float]], allowed_spread: float, now: float) -> Steadiness:
    """Returns whether (time, value) samples, oldest first, are steady, and how much they scatter.

    Steady means that the values of the last 0.6 s, and at least the last three, all lie within
    `allowed_spread` of each other. Nothing is known of the bolt during a gap in the samples, as
    when the computer stalls, so there may be none among them or after them. These limits are this
    project's assumptions. The scatter of those values is √mean((v − mean)²), in their own unit.

    >>> assess([(0.0, 9.0), (0.25, 11.0), (0.5, 9.0), (0.75, 11.0)], allowed_spread=2, now=0.8)
    Steadiness(steady=True, scatter=1.0)
    """
    if not samples:
        return Steadiness(False, 0.0)
    longest_pause = _longest_pause(samples)
    newest = later = samples[-1][0]
    values: list[float] = []
    covered = False
    for time, value in reversed(samples):
        if later - time > longest_pause:
            break
        values.append(value)
        if newest - time >= WINDOW_SECONDS and len(values) >= FEWEST_SAMPLES:
            covered = now - newest <= longest_pause
            break
        later = time
    mean = statistics.fmean(values)
    scatter = statistics.fmean([(value - mean) ** 2 for value in values]) ** 0.5
    return Steadiness(covered and max(values) - min(values) <= allowed_spread, scatter)


def is_same(before: float, after: float, allowed_spread: float, scatter: float) -> bool:
    """Returns whether two live values differ by no more than their noise.

    The scatter of a value on the move is no noise, so it counts only up to a limit.
    """
    return abs(after - before) <= max(2 * allowed_spread, min(5 * scatter, 10 * allowed_spread))


def _longest_pause(samples: Sequence[tuple[float, float]]) -> float:
    """Returns the longest pause between samples that is not a gap, in seconds."""
    times = (time for time, _ in islice(reversed(samples), _PAUSES_COMPARED + 1))
    pauses = [later - earlier for later, earlier in pairwise(times)]
    return max(_GAP_SECONDS, 3 * statistics.median_low(pauses or [0.0]))
