"""Judging a load against its band."""

from dataclasses import dataclass
from enum import StrEnum


class Verdict(StrEnum):
    LOW = "low"
    OK = "ok"
    HIGH = "high"


class Cue(StrEnum):
    """What the person on the wrench should do now."""

    KEEP_GOING = "KEEP GOING"
    STOP = "STOP"
    OVER = "OVER"


@dataclass(frozen=True, slots=True)
class Band:
    low: float
    target: float
    high: float

    def verdict(self, load: float) -> Verdict:
        # A load typed as exactly the limit must not fail on binary rounding.
        slack = 1e-9 * self.target
        if load < self.low - slack:
            return Verdict.LOW
        return Verdict.HIGH if load > self.high + slack else Verdict.OK

    def holds_interval(self, load: float, uncertainty: float) -> bool:
        return self.low <= load - uncertainty and load + uncertainty <= self.high

    def cue(self, load: float) -> Cue:
        """STOP comes halfway from the lower limit to the target, to leave room for relaxation."""
        if self.verdict(load) is Verdict.HIGH:
            return Cue.OVER
        return Cue.STOP if load >= (self.low + self.target) / 2 else Cue.KEEP_GOING
