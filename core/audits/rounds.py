"""Audit rounds: which readings make one, which bolts it asks for, and each bolt's trend."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from boltwright.core.audits.relaxation import Relaxation, fit_relaxation
from boltwright.core.history.dates import is_ahead
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus
from boltwright.core.results.summary import Audit, Summary

# A pause longer than a shift ends a round.
_SHIFT = timedelta(hours=12)
_DAY = timedelta(days=1)


class Round(NamedTuple):
    """A round is a run of audit readings with no pause longer than a shift."""

    began: datetime
    ended: datetime
    # Each bolt's last reading in it.
    readings: dict[int, Audit]

    @property
    def loads(self) -> dict[int, float]:
        return {at: a.load for at, a in sorted(self.readings.items()) if a.load is not None}


def rounds(
    bolts: Sequence[Summary], most: int | None = None, until: datetime | None = None
) -> list[Round]:
    """Returns the rounds up to `until`, oldest first. With `most`, it gives only the last ones."""
    end = until.timestamp() if until else math.inf
    moments = sorted([a.seconds for bolt in bolts for a in bolt.audits if a.seconds <= end])
    if not moments:
        return []
    pause = _SHIFT.total_seconds()
    starts = moments[:1] + [later for before, later in pairwise(moments) if later - before > pause]
    starts = starts[-most:] if most else starts
    runs: list[list[tuple[int, Audit]]] = [[] for _ in starts]
    for bolt in bolts:
        for audit in bolt.audits:
            if starts[0] <= audit.seconds <= end:
                runs[bisect_right(starts, audit.seconds) - 1].append((bolt.position, audit))
    for run in runs:
        run.sort(key=lambda one: one[1].seconds)
    return [Round(run[0][1].time, run[-1][1].time, dict(run)) for run in runs]


def to_audit(plan: Plan, bolts: Sequence[Summary], now: datetime) -> list[int]:
    """Returns the bolts that are still to be read in the round that is open at `now`.

    One failure doubles a sample and adds that bolt's neighbours; a second asks for every bolt.
    """
    past = rounds(bolts, 1, until=now + _SHIFT)
    read = past[-1].readings if past and abs(now - past[-1].ended) <= _SHIFT else {}
    measured = plan.measured
    failed = [at for at in read if read[at].failed or bolts[at - 1].state is BoltState.LOOSENING]
    size = plan.bolt_up.audit_sample if len(failed) < 2 else None
    wanted = set(evenly_spread(measured, (size or len(measured)) * (1 + len(failed))))
    wanted.update(near for at in failed for near in plan.neighbours(at))
    wanted -= {at for at, audit in read.items() if audit.latest}
    return [at for at in measured if at in wanted and bolts[at - 1].state is not BoltState.LOOSENED]


def evenly_spread(positions: Sequence[int], count: int) -> list[int]:
    """Returns `count` evenly spaced bolts. They are always the same, so each builds up a trend."""
    count = min(count, len(positions))
    return [positions[turn * len(positions) // count] for turn in range(count)]


def audits_since_tightening(status: BoltStatus) -> list[AssessedReading]:
    """Returns the bolt's last reading in each round since it was last turned."""
    later = (e for e in status.standing if e.reading.stamp.order > status.turned_at)
    audited = [e for e in later if e.reading.stage is Stage.AUDIT and e.result.estimate]
    # One dated long after the last audit has a wrong date, which would flatten the trend.
    believed = [e for e in audited if not is_ahead(_time(e), _time(audited[-1]))]
    before_a_pause = [a for a, b in pairwise(believed) if abs(_time(b) - _time(a)) > _SHIFT]
    return before_a_pause + believed[-1:]


def relaxation(plan: Plan, status: BoltStatus) -> Relaxation | None:
    """Returns a bolt's trend, or None if it has too few rounds or no tightening on record."""
    if status.last_turn is None:
        return None
    audits = audits_since_tightening(status)
    found = [entry.result.estimate for entry in audits if entry.result.estimate]
    noise = max((estimate.noise for estimate in found), default=0.0)
    if status.reference is not None:
        # Half of that variance is the reference's, which every round shares.
        noise /= math.sqrt(2)
    days = [(_time(entry) - _time(status.last_turn)) / _DAY for entry in audits]
    return fit_relaxation(days, [estimate.load for estimate in found], noise, plan.band.low)


def _time(entry: AssessedReading) -> datetime:
    return entry.reading.stamp.time
