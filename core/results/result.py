"""What one reading means under a plan: its load, its verdict and its findings."""

from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.plans.band import Verdict
from boltwright.core.uncertainty import Estimate


class Finding(NamedTuple):
    """A finding is something that the record shows about a setup or a reading.

    Its text says what to do. Its code names its kind, for the program to go by.
    """

    code: str
    text: str


@dataclass(frozen=True, slots=True)
class Result:
    """A result is what a reading means under one plan. With no load, `refusal` may say why."""

    estimate: Estimate | None = None
    verdict: Verdict | None = None
    crosses_limit: bool = False
    findings: tuple[Finding, ...] = ()
    refusal: str = ""
    # The load is within the limits as measured, but the guard band fails it.
    guarded_out: bool = False
    # The reading is sound evidence in spite of its refusal.
    worth_keeping: bool = False

    @property
    def verdict_words(self) -> str:
        if self.verdict is None:
            return ""
        if self.guarded_out:
            return f"{self.verdict.upper()}, by the guard band"
        return "OK, interval crosses a limit" if self.crosses_limit else self.verdict.upper()
