"""Audit rounds: which readings make one, which bolts it asks for, and each bolt's trend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from boltwright.core.evaluation import BoltStatus, Evaluated
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.relaxation import Relaxation, fit_relaxation
from boltwright.core.verdict import Verdict

# A pause longer than a shift ends a round.
_SHIFT = timedelta(hours=12)
_DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True)
class Round:
    began: datetime
    ended: datetime
    # Each bolt's last reading in it.
    readings: dict[int, Evaluated]

    @property
    def loads(self) -> dict[int, float]:
        found = ((at, entry.result.estimate) for at, entry in sorted(self.readings.items()))
        return {at: estimate.load for at, estimate in found if estimate}


def rounds(statuses: Sequence[BoltStatus]) -> list[Round]:
    audited = (e for status in statuses for e in status.history if _is_audit(e))
    return [
        Round(_time(run[0]), _time(run[-1]), {entry.reading.bolt: entry for entry in run})
        for run in _in_runs(sorted(audited, key=_time))
    ]


def to_audit(plan: Plan, statuses: Sequence[BoltStatus], now: datetime) -> list[int]:
    """What the round that is open now still asks for.

    One failure doubles a sample and adds that bolt's neighbours; a second asks for every bolt.
    """
    past = rounds(statuses)
    read = past.pop().readings if past and abs(now - past[-1].ended) <= _SHIFT else {}
    measured = plan.measured
    failed = [
        at
        for at, entry in read.items()
        if entry.result.verdict in (Verdict.LOW, Verdict.HIGH)
        or statuses[at - 1].state is BoltState.LOOSENING
    ]
    size = plan.bolt_up.audit_sample if len(failed) < 2 else None
    wanted = set(evenly_spread(measured, (size or len(measured)) * (1 + len(failed))))
    wanted.update(near for at in failed for near in plan.neighbours(at))
    return [
        status.position
        for status in (statuses[at - 1] for at in measured if at in wanted)
        if status.state is not BoltState.LOOSENED
        and not (status.latest is not None and status.latest is read.get(status.position))
    ]


def evenly_spread(positions: Sequence[int], count: int) -> list[int]:
    """Always the same bolts, so that each builds up a trend."""
    count = min(count, len(positions))
    return [positions[turn * len(positions) // count] for turn in range(count)]


def audits_since_tightening(status: BoltStatus) -> list[Evaluated]:
    """The last reading of each round."""
    later = (e for e in status.standing if e.reading.stamp.order > status.turned_at)
    return [run[-1] for run in _in_runs([e for e in later if _is_audit(e) and e.result.estimate])]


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


def _is_audit(entry: Evaluated) -> bool:
    return entry.reading.stage is Stage.AUDIT and entry.reading.void is None


def _time(entry: Evaluated) -> datetime:
    return entry.reading.stamp.time


def _in_runs(entries: Sequence[Evaluated]) -> list[list[Evaluated]]:
    runs: list[list[Evaluated]] = []
    for entry in entries:
        if not runs or abs(_time(entry) - _time(runs[-1][-1])) > _SHIFT:
            runs.append([])
        runs[-1].append(entry)
    return runs
