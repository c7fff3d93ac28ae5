"""Going through one bolt's readings in order, from its fitting to its replacement."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from boltwright.core.assessment import findings, loading, references
from boltwright.core.assessment.reading import assess_load, assess_reference, circumstances_of
from boltwright.core.assessment.references import Retime
from boltwright.core.assessment.weighing import accepted, with_findings, with_lasting
from boltwright.core.errors import UnusableReadingError
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Reading, Stage
from boltwright.core.results.acceptance import Acceptances
from boltwright.core.results.bolt_status import AssessedReading, LastingFinding
from boltwright.core.results.result import ALWAYS_HOLDS, THE_REFERENCE, Finding, Result

_OVERLOADS = ("was-past-yield", "may-have-yielded")


class Life:
    """Holds one bolt's assessed readings, and what they leave standing.

    A loaded reading uses the last reference before it. With none before, it uses the one taken
    next, after loosening. Of references taken one after another, the last counts.
    """

    def __init__(
        self,
        plan: Plan,
        position: int,
        ordered: Sequence[Reading],
        sent_back: Sequence[int],
        acceptances: Acceptances,
        retime: Retime,
    ) -> None:
        self._plan, self._position, self._sent_back = plan, position, sent_back
        self._acceptances, self._retime = acceptances, retime
        self._taken_after = _first_settled_reference([one for one in ordered if one.void is None])
        self._references: list[Reading] = []
        # The last reference that was used with no doubt on it, and so is known to be unloaded.
        self._proven: Reading | None = None
        # The last load that a later audit can be compared with.
        self._trusted: AssessedReading | None = None
        self.lasting: dict[str, LastingFinding] = {}
        self.current: AssessedReading | None = None
        self.tightened: AssessedReading | None = None
        self.loosened = False
        self.history = [
            self._add_reference(one) if one.stage is Stage.REFERENCE else self._add_load(one)
            for one in ordered
        ]

    @property
    def reference(self) -> Reading | None:
        return self._references[-1] if self._references else None

    def _add_reference(self, reading: Reading) -> AssessedReading:
        try:
            retimed = references.retimed(reading, self._proven or self.reference, self._retime)
        except UnusableReadingError:
            retimed = None
        lasting = self._lasting_after(reading)
        own = assess_reference(self._plan, retimed or reading.observation).findings
        found = (*(one.finding for one in lasting.values()), *own)
        result = self._settled(Result(findings=found), reading, reading)
        if reading.void is None:
            self._references.append(reading)
            self.lasting, self.loosened, self._trusted = lasting, True, None
            if self.current is not None and not _read_before_its_reference(self.current):
                self.current = self.tightened = None
        return AssessedReading(reading, result, retimed=retimed)

    def _lasting_after(self, new: Reading) -> dict[str, LastingFinding]:
        """Returns what is still against the bolt once it has this new reference."""
        plan, retime = self._plan, self._retime
        overload = self.lasting.get("was-past-yield")
        change = references.change_since(plan, new, self._proven, retime) if self._proven else None
        found: list[LastingFinding | None] = []
        if change is not None and references.is_longer(change):
            grew = self.lasting.get("reference-grew")
            overloaded = any(code in self.lasting for code in _OVERLOADS) or (
                grew is not None and grew.finding.shift == ALWAYS_HOLDS and grew.finding.is_open
            )
            found.append(references.about_growth(plan, new, change, overloaded))
        else:
            found.append(references.about_agreement(plan, new, self._references, retime))
            if overload is not None and self._proven is not None and change is None:
                # Nothing shows that the bolt has its old length, but its loads are right again.
                found.append(overload._replace(spoils=False))
        return {one.finding.code: self._weighed(one) for one in found if one is not None}

    def _add_load(self, reading: Reading) -> AssessedReading:
        plan, band = self._plan, self._plan.band
        plain = self._assessed(reading)
        lasting = self._lasting_with(plain)
        result = with_findings(band, plain.result, filter(None, [self._rise(plain)]))
        result = self._settled(result, reading, plain.reference)
        entry = replace(plain, result=with_lasting(band, result, lasting.values()))
        if reading.void is not None:
            return entry
        if not any(
            code in references.TAKE_IT_AGAIN and one.finding.is_open
            for code, one in lasting.items()
        ):
            self._proven = self.reference
        if (past_yield := loading.about_yield(plan, plain)) is not None:
            earlier = lasting.get(past_yield.finding.code)
            if earlier is None or not earlier.withholds:
                lasting[past_yield.finding.code] = self._weighed(past_yield)
        self.lasting = lasting
        if self.loosened:
            self.tightened = None
        self.current, self.loosened = entry, False
        if reading.stage is Stage.TIGHTEN:
            self.tightened = entry
        if reading.stage is Stage.PRESSURE:
            self._trusted = None
        elif reading.stage is Stage.TIGHTEN or not any(map(_is_of_one_reading, result.holds)):
            self._trusted = entry
        return entry

    def _assessed(self, reading: Reading) -> AssessedReading:
        """Returns what the reading and its reference say, with nothing from the bolt's past."""
        reference = self.reference or self._taken_after
        if not reading.observation.quantity.takes_reference:
            reference = None
        try:
            retimed = references.retimed(reading, reference, self._retime)
        except UnusableReadingError as refusal:
            return AssessedReading(reading, Result(refusal=str(refusal)), reference)
        unloaded = reference.observation if reference else None
        seen, circumstances = retimed or reading.observation, circumstances_of(reading, reference)
        result = assess_load(self._plan, seen, unloaded, circumstances)
        entry = AssessedReading(reading, result, reference, retimed)
        if result.estimate is None or not _read_before_its_reference(entry):
            return entry
        found = (*result.findings, findings.REFERENCE_TAKEN_AFTER)
        return replace(entry, result=replace(result, findings=found))

    def _lasting_with(self, entry: AssessedReading) -> dict[str, LastingFinding]:
        """Returns the lasting findings that bear on this load, with those that it gives rise to."""
        lasting = dict(self.lasting)
        if (possible := loading.about_possible_yield(self._plan, entry)) is not None:
            earlier = lasting.get(possible.finding.code)
            # An audit that finds the same load again is no new overload.
            worse = earlier is None or entry.reading.stage is not Stage.AUDIT
            if worse and (earlier is None or possible.finding.shift > earlier.finding.shift):
                lasting[possible.finding.code] = self._weighed(possible)
        if loading.is_early_pass(self._plan, entry):
            lasting.pop("passes-left-out", None)
            if (ahead := loading.about_passes(self._plan, entry)) is not None:
                lasting[ahead.finding.code] = self._weighed(ahead)
        return lasting

    def _rise(self, entry: AssessedReading) -> Finding | None:
        before, order = self._trusted, entry.reading.stamp.order
        if before is None or entry.reading.stage is not Stage.AUDIT:
            return None
        sent_back = any(before.reading.stamp.order < at < order for at in self._sent_back)
        return loading.about_rise(before, entry, sent_back)

    def _settled(self, result: Result, reading: Reading, reference: Reading | None) -> Result:
        """Returns the result with each hold's cause named, and marked if that was accepted."""
        if not any(finding.is_hold for finding in result.findings):
            return result
        ids = {"": reading.id, THE_REFERENCE: (reference or reading).id}
        named = (one._replace(cause=ids.get(one.cause, one.cause)) for one in result.findings)
        found = accepted(self._plan, self._acceptances, self._position, named)
        return replace(result, findings=tuple(found))

    def _weighed(self, lasting: LastingFinding) -> LastingFinding:
        (finding,) = accepted(self._plan, self._acceptances, self._position, [lasting.finding])
        return lasting._replace(finding=finding)


def _is_of_one_reading(hold: Finding) -> bool:
    """Returns whether the hold doubts this reading, and not the setup that all of them share."""
    return hold.code not in ("shank-unknown", "length-mismatch")


def _first_settled_reference(standing: Sequence[Reading]) -> Reading | None:
    """Returns the last reference of the first unbroken run of references."""
    runs = groupby(standing, key=lambda reading: reading.stage is Stage.REFERENCE)
    return next((list(run)[-1] for is_reference, run in runs if is_reference), None)


def _read_before_its_reference(entry: AssessedReading) -> bool:
    return entry.reference is not None and entry.reference.stamp.order > entry.reading.stamp.order
