"""A torque-angle curve as it was recorded, and the one rising line that lies within it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from boltwright.core import series
from boltwright.core.errors import UnusableReadingError
from boltwright.core.series import Floats

FEWEST_POINTS = 8
# Below this share of what the torque had reached, the nut is let go. Friction alone wanders less.
_LET_GO = 0.72
_LONGEST_REGRIP = 25.0
# Above this share of the peak, a wrench is on the nut.
_TAUT = 0.15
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


def pull_in(recorded: TorqueCurve) -> RecordedPull:
    """Returns the last pull in a recording. Its pauses, re-grips and steps are taken out."""
    if len(recorded) < FEWEST_POINTS:
        raise too_little("it has only a few points")
    whole, step = _right_handed(recorded)
    undone = _end_of_loosening(whole)
    angles, torques = whole.angles[undone:], whole.torques[undone:]
    turning_on = torques[1:][np.diff(angles) > 0]
    if undone and np.count_nonzero(turning_on > _TAUT * whole.torques.max()) < FEWEST_POINTS:
        raise UnusableReadingError(
            "The nut is loosened again at the end of this curve, so its load is gone. Use a curve "
            "that ends with the tightening."
        )
    peak_at = int(torques.argmax())
    peak = torques[peak_at]
    if peak <= 0:
        raise too_little("the nut hardly turned under torque")
    held = peak_at + int(np.flatnonzero(torques[peak_at:] >= _LET_GO * peak)[-1])
    after = TorqueCurve(angles[held:] - angles[held], torques[held:] / peak)
    last = held if len(after) == 1 else _start_of_fall(angles, torques, held)
    rising = _without_regrips(angles[: last + 1], torques[: last + 1])
    return RecordedPull(rising, _turned_on_at(after, step))


def _right_handed(recorded: TorqueCurve) -> tuple[TorqueCurve, float]:
    """Returns the recording with no spikes and no resets, and its usual step in degrees."""
    torques = series.upright(_without_spikes(recorded.torques))
    peak_at = int(torques.argmax())
    steps = np.diff(recorded.angles, prepend=recorded.angles[0])
    if np.sign(steps[: peak_at + 1]) @ np.maximum(torques[: peak_at + 1], 0) < 0:
        steps = -steps
    usual = float(np.median(np.abs(steps[steps != 0]))) if steps.any() else 0.0
    steps[steps < -max(_RESET_DEGREES, 10 * usual)] = 0
    start = recorded.angles[0] if recorded.angles[peak_at] >= recorded.angles[0] else 0
    return TorqueCurve(start + np.cumsum(steps), torques), usual


def _without_spikes(torques: Floats) -> Floats:
    """Levels each single sample that leaps far above two neighbours which agree."""
    before, own, after = np.abs(torques[:-2]), np.abs(torques[1:-1]), np.abs(torques[2:])
    leap = own - np.maximum(before, after)
    is_spike = (leap > 0.1 * np.abs(torques).max()) & (np.abs(after - before) < 0.3 * leap)
    inner = np.where(is_spike, (torques[:-2] + torques[2:]) / 2, torques[1:-1])
    return np.concatenate([torques[:1], inner, torques[-1:]])


def _end_of_loosening(curve: TorqueCurve) -> int:
    """Returns the index at which the nut was last turned back to, or 0 if it never was.

    A ratchet's backswing and a release turn back too, but with next to no torque, or not as far.
    Some tools record a loosening without the sign of its torque or of its angle.
    """
    steps = np.diff(curve.angles, prepend=curve.angles[0])
    taut = _TAUT * curve.torques.max()
    undoing = (curve.torques < -taut) | ((steps < 0) & (curve.torques > taut))
    for first, end in reversed(_runs(undoing)):
        torques, turned = curve.torques[first:end], np.ptp(curve.angles[first:end])
        if turned > (_LONGEST_RELEASE if torques.min() < 0 else _LONGEST_REGRIP):
            onwards = np.flatnonzero((steps[end:] > 0) & (curve.torques[end:] >= 0))
            return max(end + int(onwards[0]) - 1, end) if len(onwards) else len(curve)
    return 0


def _runs(flags: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Returns the first index of each run of true flags, and the index after its last."""
    edges = np.flatnonzero(np.diff(flags.astype(int), prepend=0, append=0)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _turned_on_at(after: TorqueCurve, step: float) -> float | None:
    """Returns the torque on which the nut turned on after the last fall, or None if it did not."""
    # Part of the first step may have been turned before the fall.
    first_step = min(after.angles[1], step) if len(after) > 1 else 0.0
    onwards = after.torques[after.angles > max(_LONGEST_RELEASE, first_step + _LONGEST_RELEASE / 2)]
    if not len(onwards):
        return None
    # A wrench that was let go over several samples, with the nut at rest, may swing on freely.
    slack = int(np.argmax(after.torques < _TAUT))
    was_let_go = slack >= 3 and after.angles[slack] <= after.angles[1]
    return None if was_let_go and onwards.max() < _TAUT else float(np.median(onwards))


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
    let_go = (torques < _LET_GO * reached - margin) & (reached > _TAUT * reached[-1])
    keep, moved = np.ones(len(angles), bool), np.zeros(len(angles))
    for first, resumed in _runs(let_go):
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
