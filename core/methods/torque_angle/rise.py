"""The rise of a tightening, and the lines that can be fitted to parts of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from boltwright.core.line_fit import fit_line
from boltwright.core.methods.torque_angle.curve import FEWEST_POINTS, TorqueCurve, too_little
from boltwright.core.methods.torque_angle.line import Line, fit

_BINS = 160
# What a curve may stray from a line, as a share of its height, and still count as straight.
STRAIGHT = 0.003
# With this share of its height straight, a curve does not wander.
MOSTLY = 0.7


class Stretch(NamedTuple):
    """Holds the line through a straight stretch, and the torque that the stretch gains."""

    line: Line
    gain: float


@dataclass(frozen=True, eq=False)
class Rise:
    """A rise is a curve less most of its run-down, which can be many times longer."""

    curve: TorqueCurve
    # The same curve, as means over equal steps of angle.
    smooth: TorqueCurve
    straightest: Stretch | None
    # The torque from which it rises.
    base: float

    @cached_property
    def noise(self) -> float:
        return self.curve.noise

    @property
    def height(self) -> float:
        return float(self.smooth.torques.max()) - self.base

    @property
    def straight_part(self) -> Line | None:
        """Returns the line through the straight part, if that is most of the rise."""
        stretch = self.straightest
        return stretch.line if stretch and stretch.gain >= MOSTLY * self.height else None

    def line_between(self, low: float, high: float) -> Line:
        """Returns the line between two shares of the height."""
        shares = (self.smooth.torques - self.base) / (self.height or 1)
        last = int(np.argmax(shares >= high))
        below = np.flatnonzero(shares[:last] <= low)
        first = min(int(below[-1]) if len(below) else 0, max(last - 2, 0))
        return fit(self.curve, self.smooth.angles[first], self.smooth.angles[last])

    def is_straight(self, first: float, last: float) -> bool:
        """Returns whether it is straight between two angles, or too short there to tell."""
        part = self.smooth.between(first, last)
        allowed = 1.5 * self.noise + STRAIGHT * self.height
        return len(part) < 4 or fit_line(part.angles, part.torques).scatter < allowed


def rise_of(curve: TorqueCurve) -> Rise:
    low, high = np.percentile(curve.torques, 5), curve.torques.max()
    upper = int(np.argmax(curve.torques >= low + 0.8 * (high - low)))
    below = np.flatnonzero(curve.torques[:upper] <= low + 0.5 * (high - low))
    if not len(below):
        raise too_little("the torque does not rise")
    middle = curve.angles[below[-1]]
    rising = curve.between(middle - 5 * (curve.angles[upper] - middle), curve.angles[-1])
    smooth = rising.binned(_BINS)
    if len(smooth) < FEWEST_POINTS:
        raise too_little("there are too few points on it")
    base = float(np.percentile(smooth.torques, 5))
    return Rise(rising, smooth, _straightest(rising, smooth), base)


def _straightest(rise: TorqueCurve, smooth: TorqueCurve) -> Stretch | None:
    """Returns the stretch that gains most torque while it is straight within the noise."""
    x, y = smooth.angles - smooth.angles.mean(), smooth.torques
    # Running sums fit a line to every stretch at once.
    terms = np.ones(len(x)), x, y, x * x, x * y, y * y
    sums = [np.concatenate([[0], np.cumsum(term)]) for term in terms]
    n, sx, sy, sxx, sxy, syy = (total[np.newaxis, 1:] - total[:-1, np.newaxis] for total in sums)
    with np.errstate(all="ignore"):
        spread = sxx - sx * sx / n
        covariance = sxy - sx * sy / n
        stray = (syy - sy * sy / n - covariance**2 / spread) / (n - 2)
        gain = covariance / spread * (x[np.newaxis, :] - x[:, np.newaxis])
    noise = rise.noise**2 * len(smooth) / len(rise)
    allowed = 1.3 * max(noise, smooth.noise**2) + (STRAIGHT * np.ptp(y)) ** 2
    gain = np.where((n >= FEWEST_POINTS - 2) & (stray <= allowed), gain, 0)
    first, last = np.unravel_index(np.argmax(gain), gain.shape)
    if gain[first, last] <= 0:
        return None
    # Its ends reach a little way into the bends on either side.
    low, high = float(smooth.angles[first]), float(smooth.angles[last])
    margin = 0.1 * (high - low) if last - first > 12 else 0.0
    return Stretch(fit(rise, low + 1.5 * margin, high - margin), float(gain[first, last]))
