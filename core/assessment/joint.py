"""The states that a bolt's own last reading cannot tell."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from boltwright.core.audits.rounds import relaxation
from boltwright.core.bolt_up.friction import learn
from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.plans.band import Verdict
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus
from boltwright.core.results.result import Finding
from boltwright.core.results.summary import Summary

_WRONG_DATE = Finding(
    "wrong-date",
    "A wrong clock dated one of this bolt's last readings, so the audit that failed may be the "
    "later one. Read the bolt again.",
)


def with_wrong_date(status: BoltStatus, dated_ahead: Collection[str]) -> BoltStatus:
    """Returns the status, as RECHECK if a wrong date may hide a failed audit.

    A good reading does not make up for a failed audit if nobody can tell which came first.
    """
    current = status.current
    if status.state is not BoltState.OK or current is None or len(status.standing) < 2:
        return status
    if current.reading.id in dated_ahead:
        believed = [entry for entry in status.standing if entry.reading.id not in dated_ahead]
        unsure = bool(believed) and _is_failed_audit(believed[-1])
    else:
        before = status.standing[-2]
        # Two audits in a row, and a clock that was behind for the failed one alone.
        unsure = _is_failed_audit(before) and current.reading.stage is Stage.AUDIT
        unsure = unsure and _is_dated_behind(before) and not _is_dated_behind(current)
    if not unsure:
        return status
    result = replace(current.result, findings=(_WRONG_DATE, *current.result.findings))
    return replace(status, state=BoltState.RECHECK, current=replace(current, result=result))


def _is_failed_audit(entry: AssessedReading) -> bool:
    failed = entry.result.verdict in (Verdict.LOW, Verdict.HIGH)
    return failed and entry.reading.stage is Stage.AUDIT


def _is_dated_behind(entry: AssessedReading) -> bool:
    return entry.reading.stamp.order > microseconds(entry.reading.stamp.time) + DAY


def in_joint(plan: Plan, status: BoltStatus, others: Mapping[int, BoltStatus]) -> BoltStatus:
    """Returns the status, with an OK taken back if a neighbour was turned or the load is falling.

    Tightening one bolt unloads the next, so a reading from before that no longer stands.
    """
    if status.state is not BoltState.OK or status.current is None:
        return status
    read_at = status.current.reading.stamp.order
    if any(others[near].turned_at > read_at for near in plan.affected_by(status.position)):
        return replace(status, state=BoltState.RECHECK)
    trend = relaxation(plan, status)
    return replace(status, state=BoltState.LOOSENING) if trend and trend.loosening else status


def estimated_states(plan: Plan, bolts: Sequence[Summary]) -> dict[int, BoltState]:
    """Returns the state of each bolt that was set by torque, by position.

    It is DOUBTFUL if no part of the load's interval reaches the band.
    """
    torques = {bolt.position: bolt.set_torque for bolt in bolts if bolt.set_torque is not None}
    friction, band = learn(plan, bolts) if torques else None, plan.band

    def reaches(torque: float) -> bool:
        load, uncertainty = friction.load_at(torque) if friction else (band.target, 0.0)
        return band.low - uncertainty <= load <= band.high + uncertainty

    return {
        at: BoltState.ESTIMATED if reaches(torque) else BoltState.DOUBTFUL
        for at, torque in torques.items()
    }
