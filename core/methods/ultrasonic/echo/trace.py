"""An A-scan, and the reasons for not trusting one."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.series import Floats

MOST_SAMPLES = 10_000_000
FEWEST_SAMPLES = 64


class EchoFault(StrEnum):
    NO_ECHO = "no-echo"
    WEAK = "weak"
    CLIPPED = "clipped"
    MISSHAPEN = "misshapen"
    AMBIGUOUS = "ambiguous"
    CLUTTERED = "cluttered"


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
