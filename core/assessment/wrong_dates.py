"""A good reading that a wrong clock, or a missing date, may have put after a failed audit."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import time
from itertools import takewhile

from boltwright.core.assessment.weighing import on_current
from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Reading, Source, Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus
from boltwright.core.results.result import Finding

_WRONG_DATE = Finding(
    "wrong-date",
    "A wrong clock dated one of this bolt's last readings, so the audit that failed may be the "
    "later one. Read the bolt again.",
)


_NO_TIME = Finding(
    "order-unknown",
    "A row has no date or no time of day, so the audit that failed may be the later reading. "
    "Read the bolt again.",
)
_COPIED = Finding(
    "order-unknown",
    "This row repeats a reading from before one that failed, so it may be an old one with a "
    "new date. Read the bolt again.",
)
_BEFORE_ALL = Finding(
    "order-unknown",
    "An audit that failed was imported after this reading, but is dated before the reference. If "
    "its date is wrong, undo that import. If not, read the bolt again.",
)


def with_wrong_date(plan: Plan, status: BoltStatus, dated_ahead: Collection[str]) -> BoltStatus:
    """Returns the status, as RECHECK if a wrong date may hide a failed audit.

    A good reading does not make up for a failed audit if nobody can tell which came first.
    """
    current = status.current
    if status.state is not BoltState.OK or current is None or len(status.standing) < 2:
        return status
    if (doubt := _doubt(status, current, dated_ahead)) is None:
        return status
    return replace(on_current(plan, status, [doubt]), state=BoltState.RECHECK)


def _doubt(
    status: BoltStatus, current: AssessedReading, dated_ahead: Collection[str]
) -> Finding | None:
    if _may_follow(status.standing, current) or _hides_audit(status.standing, current):
        return _NO_TIME
    failed = filter(_is_failed_audit, status.standing)
    if any(current.reading.id in audit.reading.parents for audit in failed):
        return _BEFORE_ALL
    if _is_copied_past_failure(status.history, current):
        return _COPIED
    if current.reading.id in dated_ahead:
        believed = [entry for entry in status.standing if entry.reading.id not in dated_ahead]
        unsure = bool(believed) and _is_failed_audit(believed[-1])
    else:
        before = status.standing[-2]
        # Two audits in a row, and a clock that was behind for the failed one alone.
        unsure = _is_failed_audit(before) and current.reading.stage is Stage.AUDIT
        unsure = unsure and _is_dated_behind(before) and not _is_dated_behind(current)
    return _WRONG_DATE if unsure else None


def _may_follow(standing: Sequence[AssessedReading], current: AssessedReading) -> bool:
    """Returns whether a failed audit is sorted before the tightening only for want of a time."""
    loaded = (entry for entry in standing if entry.reading.stage is not Stage.REFERENCE)
    audits = list(takewhile(lambda entry: entry.reading.stage is Stage.AUDIT, loaded))
    failed = next((entry.reading for entry in reversed(audits) if entry.result.failed), None)
    reading = current.reading
    if failed is None or reading.source is not Source.IMPORTED:
        return False
    if _in_order_of_import(failed, reading):
        return reading.stage is Stage.TIGHTEN
    audited, read = failed.stamp.time, reading.stamp.time
    same_day = audited.time() == time.min != read.time() and audited.date() == read.date()
    return failed.is_dated and (same_day or not reading.is_dated)


def _hides_audit(standing: Sequence[AssessedReading], current: AssessedReading) -> bool:
    """Returns whether only rows of other files, with no better date, stand after a failed audit."""
    reading, before = current.reading, standing[-2]
    rose_unturned = reading.stage is Stage.AUDIT and not reading.turned and _is_failed_audit(before)
    if rose_unturned and _in_order_of_import(before.reading, reading):
        return True
    last = next((entry for entry in reversed(standing) if entry.reading.is_dated), None)
    if reading.is_dated or last is None or not _is_failed_audit(last):
        return False
    return last.reading.batch != reading.batch


def _in_order_of_import(earlier: Reading, later: Reading) -> bool:
    """Returns whether two files have the same day or none, so that nothing else orders them."""
    if earlier.batch == later.batch:
        return False
    same_day = earlier.stamp.time == later.stamp.time and later.stamp.time.time() == time.min
    return same_day or not (earlier.is_dated or later.is_dated)


def _is_copied_past_failure(history: Sequence[AssessedReading], current: AssessedReading) -> bool:
    """Returns whether another import had this very row before a failed audit or an overload.

    A sheet that is imported again, with a new date or on another laptop, does that. A file
    that shows the row to follow the audit has a new reading, which came out the same.
    """
    reading = current.reading
    quantity = reading.observation.quantity
    if reading.has_time_of_day or not reading.batch or not quantity.takes_reference:
        return False
    earlier: list[tuple[Stage, Observation]] = []
    hides_failure = False
    for entry in takewhile(lambda entry: entry.reading.id != reading.id, history):
        other = entry.reading
        figures, is_own = (other.stage, other.observation), other.batch == reading.batch
        counts = other.void is None and other.stage is not Stage.REFERENCE
        if other.id in reading.parents:
            hides_failure = False
        elif counts and not is_own and (_is_failed_audit(entry) or _is_high(entry)):
            hides_failure = (reading.stage, reading.observation) in earlier
        elif counts and figures not in earlier and (is_own or not entry.result.failed):
            # A new reading has put the failure right, or stands above this row in its own file.
            hides_failure = False
        if not is_own:
            earlier.append(figures)
    return hides_failure


def _is_failed_audit(entry: AssessedReading) -> bool:
    return entry.result.failed and entry.reading.stage is Stage.AUDIT


def _is_high(entry: AssessedReading) -> bool:
    return entry.result.stated_verdict is Verdict.HIGH


def _is_dated_behind(entry: AssessedReading) -> bool:
    return entry.reading.stamp.order > microseconds(entry.reading.stamp.time) + DAY
