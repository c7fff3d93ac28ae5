"""Audit rounds: which readings make one, which bolts it asks for, and each bolt's trend."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TypeVar

from boltwright.core.evaluation import BoltStatus, Evaluated
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.relaxation import Relaxation, fit_relaxation
from boltwright.core.summary import Audit, Summary

T = TypeVar("T")
# A pause longer than a shift ends a round.
_SHIFT = timedelta(hours=12)
_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Round:
    began: datetime
    ended: datetime
    # Each bolt's last reading in it.
    readings: dict[int, Audit]

    @property
    def loads(self) -> dict[int, float]:
        return {at: a.load for at, a in sorted(self.readings.items()) if a.load is not None}


def rounds(bolts: Sequence[Summary]) -> list[Round]:
    # As numbers, because times in different zones are slow to compare.
    audited = sorted(
        (audit.time.timestamp(), bolt.position, number, audit)
        for bolt in bolts
        for number, audit in enumerate(bolt.audits)
    )
    return [
        Round(run[0][3].time, run[-1][3].time, {at: audit for _, at, _, audit in run})
        for run in _in_runs(audited, lambda one: one[0])
    ]


def to_audit(plan: Plan, bolts: Sequence[Summary], now: datetime) -> list[int]:
    """What the round that is open now still asks for.

    One failure doubles a sample and adds that bolt's neighbours; a second asks for every bolt.
    """
    past = rounds(bolts)
    read = past.pop().readings if past and abs(now - past[-1].ended) <= _SHIFT else {}
    measured = plan.measured
    failed = [
        at
        for at, audit in read.items()
        if audit.failed or bolts[at - 1].state is BoltState.LOOSENING
    ]
    size = plan.bolt_up.audit_sample if len(failed) < 2 else None
    wanted = set(evenly_spread(measured, (size or len(measured)) * (1 + len(failed))))
    wanted.update(near for at in failed for near in plan.neighbours(at))
    return [
        at
        for at in measured
        if at in wanted
        and bolts[at - 1].state is not BoltState.LOOSENED
        and not (at in read and read[at].latest)
    ]


def evenly_spread(positions: Sequence[int], count: int) -> list[int]:
    """Always the same bolts, so that each builds up a trend."""
    count = min(count, len(positions))
    return [positions[turn * len(positions) // count] for turn in range(count)]


def audits_since_tightening(status: BoltStatus) -> list[Evaluated]:
    """The last reading of each round."""
    later = (e for e in status.standing if e.reading.stamp.order > status.turned_at)
    audited = [e for e in later if e.reading.stage is Stage.AUDIT and e.result.estimate]
    return [run[-1] for run in _in_runs(audited, lambda entry: _time(entry).timestamp())]


def relaxation(plan: Plan, status: BoltStatus) -> Relaxation | None:
    """None until there are enough rounds, and for a bolt whose tightening is not on record."""
    if status.last_turn is None:
        return None
    audits, start = audits_since_tightening(status), _time(status.last_turn)
    found = [entry.result.estimate for entry in audits if entry.result.estimate]
    noise = max((estimate.noise for estimate in found), default=0.0)
    if status.reference is not None:
        # Half of that variance is the reference's, which every round shares.
        noise /= math.sqrt(2)
    days = [(_time(entry) - start) / _DAY for entry in audits]
    return fit_relaxation(days, [estimate.load for estimate in found], noise, plan.band.low)


def _time(entry: Evaluated) -> datetime:
    return entry.reading.stamp.time


def _in_runs(entries: Sequence[T], seconds: Callable[[T], float]) -> list[list[T]]:
    runs: list[list[T]] = []
    pause = _SHIFT.total_seconds()
    for entry in entries:
        if not runs or abs(seconds(entry) - seconds(runs[-1][-1])) > pause:
            runs.append([])
        runs[-1].append(entry)
    return runs
