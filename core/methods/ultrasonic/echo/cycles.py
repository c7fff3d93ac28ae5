"""The time between two matched echoes, and whether its cycle is beyond doubt."""

import math

from boltwright.core.methods.ultrasonic.echo.matching import Match, wrapped

# Log of the odds by which the chosen cycle must beat its neighbour: a million to one.
_CYCLE_ODDS = 14.0
# However small the noise, envelope and phase must agree to within this, in radians.
_WORST_DISAGREEMENT = 0.3 * math.tau
# The standard deviation of the couplant's change between two placings.
_COUPLANT_SCATTER = 21e-9


def is_sure(first: Match, second: Match, by_couplant: bool) -> bool:
    """Returns whether two echoes leave no doubt about the cycle.

    With `by_couplant` the first echo's own shift speaks too, as it is off only by the couplant.
    """
    disagreement = wrapped(second.phase - first.phase)
    odds = _odds(disagreement, first.envelope_variance + second.envelope_variance)
    if by_couplant:
        time, variance = between(first, second)
        variance += first.shift_variance + _COUPLANT_SCATTER**2
        odds += _odds((time - first.shift) * first.rate, variance * first.rate**2)
    return odds > _CYCLE_ODDS and abs(disagreement) < _WORST_DISAGREEMENT


def between(first: Match, second: Match) -> tuple[float, float]:
    """Returns the second echo's shift less the first's in seconds, and its variance.

    Couplant and cable delay both echoes alike and turn their phase alike, so both cancel. The
    envelopes choose the cycle, and the phases give the time within it.
    """
    disagreement = wrapped(second.phase - first.phase)
    expected = first.envelope_variance + second.envelope_variance
    # The common phase lies between the two echoes', nearer that of the surer one.
    share = first.envelope_variance / expected
    first_shift = first.shift + share * disagreement / first.rate
    second_shift = second.shift - (1 - share) * disagreement / second.rate
    variance = (
        sum(match.phase_variance / match.rate**2 for match in (first, second))
        + (1 / second.rate - 1 / first.rate) ** 2 * share * second.envelope_variance
        + unexplained(disagreement, expected) / second.rate**2
    )
    return second_shift - first_shift, variance


def is_settled(disagreement: float, variance: float) -> bool:
    """Returns whether envelope and phase agree well enough, in radians, to be sure of the cycle."""
    return _odds(disagreement, variance) > _CYCLE_ODDS and abs(disagreement) < _WORST_DISAGREEMENT


def _odds(off: float, variance: float) -> float:
    """Returns the log of the odds for a cycle that is `off` radians from a clue, over the next."""
    return ((math.tau - abs(off)) ** 2 - off**2) / (2 * variance)


def unexplained(disagreement: float, variance: float) -> float:
    """Returns the variance to add for a change of phase that noise cannot account for."""
    return max(disagreement**2 - 9 * variance, 0.0)
