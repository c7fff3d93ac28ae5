"""An A-scan, and the reasons for not trusting one."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.series import Floats

Complexes = NDArray[np.complex128]

MOST_SAMPLES = 10_000_000
FEWEST_SAMPLES = 64


class EchoFault(StrEnum):
    NO_ECHO = "no-echo"
    WEAK = "weak"
    CLIPPED = "clipped"
    MISSHAPEN = "misshapen"
    AMBIGUOUS = "ambiguous"


class EchoError(UnusableReadingError):
    def __init__(self, fault: EchoFault, message: str) -> None:
        super().__init__(message)
        self.fault = fault


@dataclass(frozen=True, eq=False)
class Trace:
    """A trace is the samples of an A-scan, `step` seconds apart.

    `start` is the time of the first sample, in seconds after the pulse.
    """

    samples: Floats
    step: float
    start: float = 0.0

    def __post_init__(self) -> None:
        if not FEWEST_SAMPLES <= len(self.samples) <= MOST_SAMPLES:
            raise InputError(
                f"A trace has {FEWEST_SAMPLES} to {MOST_SAMPLES:,} samples; "
                f"this one has {len(self.samples):,}."
            )
        if not 1e-11 <= self.step <= 2.5e-7 or not abs(self.start) < 1:
            raise InputError(
                f"The samples are {self.step * 1e9:.4g} ns apart, which cannot be an A-scan. "
                "Check the unit of time; 25 MS/s or more is needed."
            )
        if not all(abs(rail) < 1e30 for rail in self.rails):
            raise InputError("The trace holds values that are not numbers.")

    @property
    def end(self) -> float:
        return self.start + self.step * len(self.samples)

    @cached_property
    def rails(self) -> tuple[float, float]:
        """Returns the lowest and the highest sample."""
        return float(self.samples.min()), float(self.samples.max())

    def index(self, time: float) -> int:
        return round((time - self.start) / self.step)

    def between(self, early: float, late: float) -> Floats:
        return self.samples[max(self.index(early), 0) : max(self.index(late), 0)]

    def cut(self, first: int, count: int) -> Floats:
        """Returns `count` samples less their mean, with zeros where the trace does not reach."""
        inside = self.samples[max(first, 0) : max(first + count, 0)]
        if len(inside) == count:
            return inside - float(inside.sum()) / count
        padded = np.zeros(count)
        if len(inside):
            padded[max(-first, 0) :][: len(inside)] = inside - inside.mean()
        return padded

    def is_clipped(self, early: float, late: float, period: float) -> bool:
        """Returns whether the signal sits at its extremes for longer than a wave's crests would."""
        low, high = self.rails
        part = self.between(early, late)
        per_period = period / self.step
        depth = np.minimum(high - part, part - low) / (high - low or 1)
        upper = part > (high + low) / 2
        # A converter's limit is hit exactly; an amplifier's only nearly, and for longer.
        for margin, least in ((2e-4, max(3, 0.12 * per_period)), (3e-3, max(6, 0.25 * per_period))):
            near = depth <= margin
            at_top = np.count_nonzero(near & upper)
            if max(at_top, np.count_nonzero(near) - at_top) >= least:
                return True
        return False

    def resampled(self, step: float) -> "Trace":
        """Returns the trace with samples `step` apart, by way of its spectrum and a finer grid."""
        count = len(self.samples)
        finer = max(1, min(32, 4 * MOST_SAMPLES // count))
        dense = np.fft.irfft(np.fft.rfft(self.samples), count * finer) * finer
        wanted = np.arange(math.floor(count * self.step / step)) * (step / self.step * finer)
        return Trace(np.interp(wanted, np.arange(len(dense)), dense), step, self.start)


def fast_length(least: int) -> int:
    """Returns a size of at least `least` whose FFT is quick: 5/8, 3/4 or all of a power of two.

    These sizes are part of the method, as they set the envelope's grid and the stretch of trace in
    which noise is measured. With those of scipy.fft.next_fast_len, a stored waveform would give a
    slightly different time, and a very weak one could be refused that was accepted before.

    >>> [fast_length(least) for least in (600, 700, 800)]
    [640, 768, 1024]
    """
    power = 1 << max(least - 1, 8).bit_length()
    return next(size for size in (power * 5 // 8, power * 3 // 4, power) if size >= least)


def flat_top(x: Floats, low: float, high: float, ramp: float) -> Floats:
    """Returns weights that are 1 from `low` to `high`, and fall smoothly to 0 on either side.

    At a distance s outside, the weight is (1 + cos(π·s/ramp))/2, until s reaches `ramp`. All the
    arguments have one unit, and `ramp` is above zero.

    >>> flat_top(np.array([1.0, 2.0, 3.0, 4.0]), low=0, high=2, ramp=2).round(3).tolist()
    [1.0, 1.0, 0.5, 0.0]
    """
    outside = np.maximum(np.maximum(low - x, x - high), 0) / ramp
    weights: Floats = 0.5 + 0.5 * np.cos(np.pi * np.minimum(outside, 1))
    return weights


def noise_power(power: Floats) -> float:
    """Returns the mean power of the noise beneath echoes, in the unit of `power`.

    mean = q / −ln 0.75, where q is the lower quartile of the envelope's power. The power of
    Gaussian noise has an exponential distribution, whose quartile is that share of its mean. The
    result is too high where echoes fill much of the envelope.

    >>> round(noise_power(np.array([0.1, 0.2877, 1.0, 500.0])), 2)
    1.0
    """
    quarter = len(power) // 4
    return float(np.partition(power, quarter)[quarter]) / -math.log(0.75)
