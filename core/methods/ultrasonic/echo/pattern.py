"""The pattern of an echo with its clutter and trailing echoes, by which a bolt is known again."""

import math
from typing import NamedTuple

import numpy as np

from boltwright.core.methods.ultrasonic.echo.matching import Response, Template
from boltwright.core.methods.ultrasonic.echo.signals import noise_power

# Another placing of the echo pattern that fits this nearly as well makes it ambiguous.
_RIVAL = 0.85
# By the clutter's power over the noise's: the least resemblance of two scans of one bolt.
_LEAST_RESEMBLANCE = {16.0: 0.8, 4.0: 0.55}


class Placing(NamedTuple):
    peak: int
    ambiguous: bool


class Resemblance(NamedTuple):
    correlation: float | None = None
    foreign: bool = False


class EchoPattern:
    """Holds a template's response to its own trace, on either side of its echo."""

    def __init__(self, template: Template) -> None:
        own, at, echo = template.own, template.own_index, template.echo
        reach = min(round(template.surroundings / own.step), at - 1, len(own.power) - at - 2)
        power = own.power[at - reach : at + reach + 1]
        apart = np.abs(np.arange(-reach, reach + 1)) * own.step
        (outer,) = np.nonzero(apart > echo.late - echo.early)
        # Clutter must stand well above the floor, or noise would pass for a difference.
        quiet = noise_power(own.power) if len(outer) > 16 else math.inf
        marked = len(outer) > 16 and power[outer].mean() > max(4 * quiet, 1e-4 * power[reach])
        self._reach, self._power, self._period = reach, power, template.band.period
        # These points tell this bolt from others. With None, its clutter is too faint for that.
        self._marks = outer if marked else None

    def place(self, response: Response, early: float, late: float) -> Placing:
        """Finds the echo together with its trailing echoes, since each alone looks the same."""
        reach = self._reach
        first = max(response.index(early), reach)
        last = max(min(response.index(late), len(response.power) - reach - 1), first)
        fit = np.correlate(response.power[first - reach : last + reach + 1], self._power)
        best = int(fit.argmax())
        peaks = (fit[1:-1] > _RIVAL * fit[best]) & (fit[1:-1] > fit[:-2]) & (fit[1:-1] >= fit[2:])
        near = response.time(first + best)
        index = response.highest(near - self._period, near + self._period)
        return Placing(index, ambiguous=np.flatnonzero(peaks).size > 1)

    def resemblance(self, response: Response, index: int) -> Resemblance:
        """Returns how alike the surroundings are, and whether that is too little for one bolt."""
        reach, pattern, outer = self._reach, self._power, self._marks
        around = response.power[max(index - reach, 0) : index + reach + 1]
        if outer is None or len(around) != len(pattern):
            return Resemblance()
        expected = float(pattern[outer].mean() * around[reach] / pattern[reach])
        clarity = expected / max(noise_power(response.power), 1e-300)
        least = next((r for level, r in _LEAST_RESEMBLANCE.items() if clarity >= level), None)
        if least is None:
            return Resemblance()
        # The root evens the clutter up with the trailing echoes, which all bolts of a size share.
        own, seen = pattern[outer] ** 0.25, around[outer] ** 0.25
        own -= own.sum() / len(own)
        seen -= seen.sum() / len(seen)
        alike = float(own @ seen) / math.sqrt(float(own @ own) * float(seen @ seen) or math.inf)
        return Resemblance(alike, foreign=alike < least)
