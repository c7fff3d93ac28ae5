"""What one reading means under a plan: its load, its verdict and its findings."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from boltwright.core.plans.band import Verdict
from boltwright.core.uncertainty import Estimate

# The shift of a finding that is a hold under any tolerance, as when a bolt has yielded.
ALWAYS_HOLDS = math.inf
# As a cause, it stands for the reference that the reading was compared with.
THE_REFERENCE = "the reference"


class Finding(NamedTuple):
    """A finding is something that the record shows about a setup, a reading or a bolt.

    Its code names its kind, and stays the same from release to release. Its text says what is
    suspected and what clears it. It is a hold if its shift matters, and otherwise a note.
    """

    code: str
    text: str
    # How far the load could be off, in N, if the suspicion is right.
    shift: float = 0.0
    # What gave rise to it; an acceptance covers this cause alone. Empty stands for the reading.
    cause: str = ""
    # The load's uncertainty already allows for the shift.
    counted: bool = False
    # An acceptance for one bolt covers the same cause on the whole joint.
    of_joint: bool = False
    # These two are settled when the finding is weighed against the band and the acceptances.
    is_hold: bool = False
    accepted: bool = False

    @property
    def is_open(self) -> bool:
        return self.is_hold and not self.accepted


@dataclass(frozen=True, slots=True)
class Result:
    """A result is what a reading means under one plan. With no load, `refusal` may say why."""

    estimate: Estimate | None = None
    # Where the measured load lies. What may be told to a user is the `stated_verdict`.
    verdict: Verdict | None = None
    crosses_limit: bool = False
    findings: tuple[Finding, ...] = ()
    refusal: str = ""
    # The load is within the limits as measured, but the guard band fails it.
    guarded_out: bool = False
    # The reading is sound evidence in spite of its refusal.
    worth_keeping: bool = False
    # The interval would cross a limit even on target, which is said once for the joint.
    wider_than_band: bool = False
    under_pressure: bool = False
    # The load and verdict afterwards, where taking the reading turned the nut further.
    left: "Result | None" = None

    @property
    def holds(self) -> list[Finding]:
        """Returns the holds that are open."""
        return [finding for finding in self.findings if finding.is_open]

    @property
    def notes(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_hold]

    @property
    def as_left(self) -> "Result":
        return replace(self.left, findings=self.findings) if self.left else self

    @property
    def failed(self) -> bool:
        return self.stated_verdict in (Verdict.LOW, Verdict.HIGH)

    @property
    def stated_verdict(self) -> Verdict | None:
        """Returns the verdict, except under a tensioner's pressure and for an OK that is held."""
        if self.under_pressure or (self.verdict is Verdict.OK and self.holds):
            return None
        return self.verdict

    @property
    def verdict_words(self) -> str:
        if self.verdict is None:
            return ""
        if self.stated_verdict is None:
            return "under pressure" if self.under_pressure else "HELD"
        if self.guarded_out:
            return f"{self.verdict.upper()}, by the guard band"
        if self.verdict is Verdict.OK and any(finding.accepted for finding in self.findings):
            return "OK, by acceptance"
        crosses = self.crosses_limit and not self.wider_than_band
        return "OK, interval crosses a limit" if crosses else self.verdict.upper()

    @property
    def finding_texts(self) -> list[str]:
        """Returns the texts of its findings, less the one that is its refusal."""
        said = (one for one in self.findings if one.text != self.refusal)
        texts = (f"Accepted: {one.text}" if one.accepted else one.text for one in said)
        return list(dict.fromkeys(texts))

    @property
    def reason(self) -> str:
        """Returns why there is no load, or why it is held, with what clears that."""
        return " ".join(dict.fromkeys([self.refusal, *(one.text for one in self.holds)])).strip()
