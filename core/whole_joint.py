"""The states that a bolt's own last reading cannot tell."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from boltwright.core.audits import relaxation
from boltwright.core.evaluation import BoltStatus
from boltwright.core.friction import learn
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


def with_estimates_checked(plan: Plan, statuses: Sequence[BoltStatus]) -> list[BoltStatus]:
    """A bolt set by torque is doubtful if not even its whole interval reaches the band."""
    friction, band = learn(plan, statuses) if plan.bolt_up.by_torque else None, plan.band

    def checked(status: BoltStatus) -> BoltStatus:
        found = friction.estimate(status) if friction else None
        if status.state is not BoltState.ESTIMATED or found is None:
            return status
        load, uncertainty = found
        reaches = band.low - uncertainty <= load <= band.high + uncertainty
        return status if reaches else replace(status, state=BoltState.DOUBTFUL)

    return [checked(status) for status in statuses]
