"""The states that a bolt's own last reading cannot tell."""

from collections.abc import Mapping
from dataclasses import replace

from boltwright.core.audits import relaxation
from boltwright.core.evaluation import BoltStatus
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState


def in_joint(plan: Plan, status: BoltStatus, others: Mapping[int, BoltStatus]) -> BoltStatus:
    """Tightening one bolt unloads the next, so a reading from before that no longer stands."""
    if status.state is not BoltState.OK or status.current is None:
        return status
    read_at = status.current.reading.stamp.order
    if any(others[near].turned_at > read_at for near in plan.affected_by(status.position)):
        return replace(status, state=BoltState.RECHECK)
    trend = relaxation(plan, status)
    return replace(status, state=BoltState.LOOSENING) if trend and trend.loosening else status
