"""The states that a bolt's own last reading cannot tell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from boltwright.core.audits import relaxation
from boltwright.core.cautions import Caution
from boltwright.core.dates import is_ahead
from boltwright.core.evaluation import BoltStatus
from boltwright.core.friction import learn
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.summary import Summary
from boltwright.core.verdict import Verdict

_DATED_AHEAD = Caution(
    "dated-ahead",
    "This reading is dated in the future, so it may be older than the audit that failed. "
    "Read the bolt again, and check this computer's clock.",
)


def with_doubted_date(status: BoltStatus, now: datetime) -> BoltStatus:
    """A good reading whose date cannot be true does not make up for a failed audit."""
    current = status.current
    if status.state is not BoltState.OK or current is None:
        return status
    if not is_ahead(current.reading.stamp.time, now):
        return status
    believed = [e for e in status.standing if not is_ahead(e.reading.stamp.time, now)]
    if not believed or believed[-1].reading.stage is not Stage.AUDIT:
        return status
    if believed[-1].result.verdict not in (Verdict.LOW, Verdict.HIGH):
        return status
    result = replace(current.result, cautions=(_DATED_AHEAD, *current.result.cautions))
    return replace(status, state=BoltState.RECHECK, current=replace(current, result=result))


def in_joint(plan: Plan, status: BoltStatus, others: Mapping[int, BoltStatus]) -> BoltStatus:
    """Tightening one bolt unloads the next, so a reading from before that no longer stands."""
    if status.state is not BoltState.OK or status.current is None:
        return status
    read_at = status.current.reading.stamp.order
    if any(others[near].turned_at > read_at for near in plan.affected_by(status.position)):
        return replace(status, state=BoltState.RECHECK)
    trend = relaxation(plan, status)
    return replace(status, state=BoltState.LOOSENING) if trend and trend.loosening else status


def estimated_states(plan: Plan, bolts: Sequence[Summary]) -> dict[int, BoltState]:
    """A bolt set by torque is doubtful if not even its whole interval reaches the band."""
    torques = {bolt.position: bolt.set_torque for bolt in bolts if bolt.set_torque is not None}
    friction, band = learn(plan, bolts) if torques else None, plan.band

    def reaches(torque: float) -> bool:
        load, uncertainty = friction.load_at(torque) if friction else (band.target, 0.0)
        return band.low - uncertainty <= load <= band.high + uncertainty

    return {
        at: BoltState.ESTIMATED if reaches(torque) else BoltState.DOUBTFUL
        for at, torque in torques.items()
    }
