"""A torque-angle curve as it was recorded, and the one rising line that lies within it."""

from dataclasses import dataclass

import numpy as np

from boltwright.core import series
from boltwright.core.errors import UnusableReadingError
from boltwright.core.series import Floats

FEWEST_POINTS = 8
# Below this share of what the torque had reached, the nut is let go. Friction alone wanders less.
_LET_GO = 0.72
_LONGEST_REGRIP = 25.0
# While a wrench is let go, the nut moves on by less than this many degrees.
_LONGEST_RELEASE = 5.0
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


@dataclass(frozen=True, eq=False)
class RecordedPull:
    """A pull is a recording up to its release, made right-handed, and what came after that."""

    rising: TorqueCurve
    # The torque on which the nut went on turning after the fall, as a share of the peak.
    turned_on_at: float | None
    loosened: bool


def pull_in(recorded: TorqueCurve) -> RecordedPull:
    """Returns the pull in a recording. Its pauses, re-grips and steps are taken out."""
    if len(recorded) < FEWEST_POINTS:
        raise too_little("it has only a few points")
    torques = series.upright(recorded.torques)
    peak_at = int(torques.argmax())
    steps = np.diff(recorded.angles, prepend=recorded.angles[0])
    if np.sign(steps[: peak_at + 1]) @ np.maximum(torques[: peak_at + 1], 0) < 0:
        steps = -steps
    usual = float(np.median(np.abs(steps[steps != 0]))) if steps.any() else 0.0
    steps[steps < -max(_RESET_DEGREES, 10 * usual)] = 0
    start = recorded.angles[0] if recorded.angles[peak_at] >= recorded.angles[0] else 0
    angles = start + np.cumsum(steps)
    peak = torques[peak_at]
    if peak <= 0:
        raise too_little("the nut hardly turned under torque")
    held = peak_at + int(np.flatnonzero(torques[peak_at:] >= _LET_GO * peak)[-1])
    after = TorqueCurve(angles[held:] - angles[held], torques[held:] / peak)
    last = held if len(after) == 1 else _start_of_fall(angles, torques, held)
    rising = _without_regrips(angles[: last + 1], torques[: last + 1])
    release = max(_LONGEST_RELEASE, 2.5 * usual)
    (onwards,) = np.nonzero(after.angles > release)
    turned_on_at = float(np.median(after.torques[onwards])) if len(onwards) else None
    undoing = after.angles[after.torques < -0.2]
    return RecordedPull(rising, turned_on_at, bool(len(undoing) and np.ptp(undoing) > release))


def rising_line(recorded: TorqueCurve) -> TorqueCurve:
    """Returns the curve as a right-handed one whose angles only rise."""
    return pull_in(recorded).rising


def too_little(why: str) -> UnusableReadingError:
    """Returns the refusal for a curve that has too little straight part."""
    return UnusableReadingError(f"The curve has too little straight part: {why}.")


def _start_of_fall(angles: Floats, torques: Floats, falling: int) -> int:
    """Returns the index at which a wrench began to be let go, given one on the way down."""
    at = falling
    while at > 0 and torques[at - 1] > torques[at]:
        if angles[falling] - angles[at - 1] > _LONGEST_RELEASE:
            break
        at -= 1
    return at


def _without_regrips(angles: Floats, torques: Floats) -> TorqueCurve:
    """Cuts each dip out, and keeps only the samples at which the nut is turning.

    Wrenches differ in whether they count the backswing and the wind-up, so the angle across a dip
    says nothing.
    """
    reached = np.maximum.accumulate(torques)
    margin = min(6 * series.noise_of(torques), 0.02 * reached[-1])
    let_go = (torques < _LET_GO * reached - margin) & (reached > 0.15 * reached[-1])
    edges = np.flatnonzero(np.diff(let_go.astype(int), prepend=0, append=0))
    keep, moved = np.ones(len(angles), bool), np.zeros(len(angles))
    for first, resumed in zip(edges[::2], edges[1::2], strict=True):
        if resumed == len(angles):
            break
        # Noise can lift a sample over the limit on the way down or up, which is no second dip.
        if torques[first:resumed].min() > (_LET_GO - 0.1) * reached[first]:
            continue
        end = _start_of_fall(angles, torques, first)
        if angles[resumed] - angles[end] > _LONGEST_REGRIP:
            continue
        keep[end + 1 : resumed] = False
        wind_up = _wind_up(TorqueCurve(angles[first : resumed + 1], torques[first : resumed + 1]))
        left = max(torques[end] - torques[resumed], 0)
        moved[resumed] = angles[end] - left * wind_up - angles[resumed]
    angles, torques = (angles + np.cumsum(moved))[keep], torques[keep]
    turning = np.concatenate([[True], angles[1:] > np.maximum.accumulate(angles)[:-1]])
    if turning.sum() < FEWEST_POINTS or torques[turning].max() <= 0:
        raise too_little("the nut hardly turned under torque")
    return TorqueCurve(angles[turning], torques[turning])


def _wind_up(dip: TorqueCurve) -> float:
    """Returns the degrees that the wrench counts for each N·m, on its way out of a dip."""
    lowest, last = float(dip.torques.min()), float(dip.torques[-1])
    taut = np.flatnonzero(dip.torques <= lowest + 0.3 * (last - lowest))[-1]
    turned, gained = dip.angles[-1] - dip.angles[taut], last - dip.torques[taut]
    return max(float(turned / gained), 0.0) if gained > 0 else 0.0
