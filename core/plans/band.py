"""Judging a load against its band."""

from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    LOW = "low"
    OK = "ok"
    HIGH = "high"


class Cue(StrEnum):
    """A cue tells the person on the wrench what to do."""

    KEEP_GOING = "KEEP GOING"
    STOP = "STOP"
    OVER = "OVER"


class Band(NamedTuple):
    """A band is a target load with its lower and upper limits, in N."""

    low: float
    target: float
    high: float
    # With a guard band a load passes only if its whole interval lies within the limits.
    guarded: bool = False

    def verdict(self, load: float, uncertainty: float = 0.0) -> Verdict:
        if self.guarded and not self.holds_interval(load, uncertainty):
            return Verdict.LOW if load < self.target else Verdict.HIGH
        # A load typed as exactly the limit must not fail on binary rounding.
        slack = 1e-9 * self.target
        if load < self.low - slack:
            return Verdict.LOW
        return Verdict.HIGH if load > self.high + slack else Verdict.OK

    def matters(self, shift: float) -> bool:
        """Returns whether an error of `shift` N in a load is more than half the tolerance.

        >>> [Band(90e3, 100e3, 110e3).matters(shift) for shift in (4e3, 6e3)]
        [False, True]
        """
        return shift > (self.high - self.low) / 4

    def admits_more_than(self, other: "Band") -> bool:
        """Returns whether some load passes here that fails `other`."""
        # A form gives its figures back rounded.
        slack = 1e-5 * self.target
        wider = self.low < other.low - slack or self.high > other.high + slack
        return wider or (other.guarded and not self.guarded)

    def holds_interval(self, load: float, uncertainty: float) -> bool:
        """Returns whether all of load ± uncertainty lies within the limits."""
        return self.low <= load - uncertainty and load + uncertainty <= self.high

    def acceptance(self, uncertainty: float) -> tuple[float, float]:
        """Returns the least and the most measured load that pass, in N.

        They are the limits, or low + U and high − U with a guard band, where U is the expanded
        uncertainty. If no load can pass, the least is above the most.

        >>> Band(90e3, 100e3, 110e3, guarded=True).acceptance(4e3)
        (94000.0, 106000.0)
        """
        margin = uncertainty if self.guarded else 0.0
        return self.low + margin, self.high - margin

    def cue(self, load: float, uncertainty: float = 0.0) -> Cue:
        """Returns the cue for a live load.

        STOP comes halfway from the least load that passes to the target, to allow for relaxation.
        """
        if self.verdict(load, uncertainty) is Verdict.HIGH:
            return Cue.OVER
        least = min(self.acceptance(uncertainty)[0], self.target)
        return Cue.STOP if load >= (least + self.target) / 2 else Cue.KEEP_GOING
