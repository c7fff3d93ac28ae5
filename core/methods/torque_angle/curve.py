"""A torque-angle curve as it was recorded, and the one rising line that lies within it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from boltwright.core import series
from boltwright.core.errors import UnusableReadingError
from boltwright.core.line_fit import fit_line
from boltwright.core.series import Floats

FEWEST_POINTS = 8
# A pause or re-grip drops the torque below this share of what it had reached, over a short angle.
_REGRIP_DEPTH = 0.9
_LONGEST_REGRIP = 25.0
# An angle that falls by this much between two samples has been set back to zero, or has wrapped.
_RESET_DEGREES = 20.0


@dataclass(frozen=True, eq=False)
class TorqueCurve:
    """A torque curve is a nut's angles in degrees, each with its torque in N·m."""

    angles: Floats
    torques: Floats

    def between(self, first: float, last: float) -> "TorqueCurve":
        """Returns the part from angle `first` to `last`, both included. The angles must rise."""
        part = slice(*np.searchsorted(self.angles, [first, np.nextafter(last, np.inf)]))
        return TorqueCurve(self.angles[part], self.torques[part])

    def binned(self, bins: int) -> "TorqueCurve":
        """Returns the means over equal steps of angle."""
        return TorqueCurve(*series.binned(self.angles, self.torques, bins))

    @property
    def noise(self) -> float:
        """Returns the standard deviation of the noise on the torques."""
        return series.noise_of(self.torques)

    def __len__(self) -> int:
        return len(self.angles)


def rising_line(recorded: TorqueCurve) -> TorqueCurve:
    """Returns the curve as a right-handed one whose angles only rise.

    Pauses, re-grips, steps and the release are taken out.
    """
    if len(recorded) < FEWEST_POINTS:
        raise too_little("it has only a few points")
    torques = series.upright(recorded.torques)
    peak_at = int(torques.argmax())
    steps = np.diff(recorded.angles, prepend=recorded.angles[0])
    if np.sign(steps[: peak_at + 1]) @ np.maximum(torques[: peak_at + 1], 0) < 0:
        steps = -steps
    usual = np.median(np.abs(steps[steps != 0])) if steps.any() else 0.0
    steps[steps < -max(_RESET_DEGREES, 10 * usual)] = 0
    start = recorded.angles[0] if recorded.angles[peak_at] >= recorded.angles[0] else 0
    angles = start + np.cumsum(steps)
    last = _last_pulled(torques, peak_at)
    angles, torques = _without_regrips(angles[: last + 1], torques[: last + 1])
    # Where the angle stands still or goes back, the nut is not turning.
    new = np.concatenate([[True], angles[1:] > np.maximum.accumulate(angles)[:-1]])
    if new.sum() < FEWEST_POINTS or torques[new].max() <= 0:
        raise too_little("the nut hardly turned under torque")
    return TorqueCurve(angles[new], torques[new])


def too_little(why: str) -> UnusableReadingError:
    """Returns the refusal for a curve that has too little straight part."""
    return UnusableReadingError(f"The curve has too little straight part: {why}.")


def _last_pulled(torques: Floats, peak_at: int) -> int:
    """Returns the index of the last sample before the release."""
    last = peak_at + int(np.flatnonzero(torques[peak_at:] >= 0.7 * torques[peak_at])[-1])
    if last == len(torques) - 1:
        return last
    # Back up the release's slope, to where the torque began to fall.
    while last > peak_at and torques[last - 1] > torques[last]:
        last -= 1
    return last


def _without_regrips(angles: Floats, torques: Floats) -> tuple[Floats, Floats]:
    """Cuts each dip out, and joins what follows where the curve's own slope puts it.

    Wrenches differ in whether they count the backswing and the wind-up, so the angle across a dip
    says nothing.
    """
    reached = np.maximum.accumulate(torques)
    margin = min(6 * series.noise_of(torques), 0.02 * reached[-1])
    deep = (torques < _REGRIP_DEPTH * reached - margin) & (reached > 0.15 * reached[-1])
    if not deep.any():
        return angles, torques
    (pulling,) = np.nonzero(torques >= reached - 0.004 * reached[-1])
    dips = np.diff(np.cumsum(deep)[pulling]) > 0
    pieces = np.split(pulling, np.flatnonzero(dips) + 1)
    spans = [(int(piece[0]), int(piece[-1])) for piece in pieces]
    keep = np.ones(len(angles), bool)
    angles = angles.copy()
    for (start, end), (resumed, following) in pairwise(spans):
        slope_before, torque_before = _near_line(angles, torques, end, start)
        slope_after, torque_after = _near_line(angles, torques, resumed, following)
        slope = max(slope_before, slope_after)
        if angles[resumed] - angles[end] > _LONGEST_REGRIP or slope == 0:
            continue
        keep[end + 1 : resumed] = False
        due = angles[end] + (torque_after - torque_before) / slope
        due = min(max(due, angles[end] - 1), angles[end] + _LONGEST_REGRIP)
        angles[resumed:] += due - angles[resumed]
    return angles[keep], torques[keep]


def _near_line(angles: Floats, torques: Floats, at: int, towards: int) -> tuple[float, float]:
    """Returns the slope within 15° of a piece's end, and that line's torque at the end."""
    part = slice(min(at, towards), max(at, towards) + 1)
    x, y = angles[part] - angles[at], torques[part]
    near = np.abs(x) < 15
    if near.sum() < 4 or np.ptp(x[near]) < 1:
        return 0.0, float(torques[at])
    line = fit_line(x[near], y[near])
    return max(line.slope, 0.0), line.intercept
