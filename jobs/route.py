"""Which bolt comes next, and what to tell the crew."""

from collections.abc import Sequence
from datetime import timedelta

from boltwright.core.coefficients import Method
from boltwright.core.evaluation import BoltStatus
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.db.stamps import local_now

# An audit reading older than a shift belongs to an earlier audit.
_SHIFT = timedelta(hours=12)


def stages_of(plan: Plan) -> list[Stage]:
    if plan.method is Method.DISPLACEMENT:
        # Its zero is lost once the indicator is taken off.
        return [Stage.TIGHTEN]
    return [Stage.TIGHTEN, Stage.AUDIT] if plan.method is Method.TORQUE_ANGLE else list(Stage)


def is_due(status: BoltStatus, stage: Stage) -> bool:
    """Whether the bolt still wants a reading at this stage."""
    match stage:
        case Stage.REFERENCE:
            spoilt = status.stigma is not None and status.stigma.withholds
            return spoilt or status.state in (BoltState.UNREAD, BoltState.NEEDS_REFERENCE)
        case Stage.TIGHTEN:
            return status.state not in (BoltState.OK, BoltState.RANKED, BoltState.NEEDS_REFERENCE)
        case Stage.AUDIT:
            last = status.latest.reading if status.latest else None
            if last is None or last.stage is not Stage.AUDIT:
                return status.state is not BoltState.LOOSENED
            return abs(local_now() - last.stamp.time) > _SHIFT


def next_due(statuses: Sequence[BoltStatus], stage: Stage, after: int = 0) -> int | None:
    """The next bolt round the joint that is due; `after` itself comes last."""
    round_the_joint = [*statuses[after:], *statuses[:after]]
    return next((status.position for status in round_the_joint if is_due(status, stage)), None)


def after_saving(
    statuses: Sequence[BoltStatus], stage: Stage, position: int
) -> tuple[Stage, int | None]:
    """Where to go next. A bolt that needs a decision stays in hand."""
    state, following = statuses[position - 1].state, next_due(statuses, stage, position)
    if stage is Stage.REFERENCE:
        return (
            (stage, following) if following else (Stage.TIGHTEN, next_due(statuses, Stage.TIGHTEN))
        )
    undecided = state is BoltState.HIGH or (stage is Stage.AUDIT and state is BoltState.LOW)
    return stage, position if undecided else following


def opening_stage(plan: Plan, statuses: Sequence[BoltStatus]) -> Stage:
    if plan.quantity.needs_reference and next_due(statuses, Stage.REFERENCE):
        return Stage.REFERENCE
    found_tight = plan.method is Method.TWO_WAVE and not any(s.reference for s in statuses)
    tightening = next_due(statuses, Stage.TIGHTEN) and not found_tight
    return Stage.TIGHTEN if tightening else stages_of(plan)[-1]


def instruction(
    plan: Plan, statuses: Sequence[BoltStatus], stage: Stage, position: int, live: bool
) -> str:
    status = statuses[position - 1]
    bolt = f"bolt {status.name}"
    take = "press Enter when it is steady" if live else "type what the gauge shows"
    if next_due(statuses, stage) is None:
        return _finished(statuses, stage)
    if plan.method is Method.TORQUE_ANGLE:
        pull = "5 to 10° in one smooth pull" if stage is Stage.AUDIT else "in one smooth pull"
        if not live:
            return f"Turn {bolt} {pull}. f reads its curve from a file; or type its clamp angle."
        return f"Turn {bolt} {pull}, check the curve (a), and press Enter."
    if plan.method is Method.DISPLACEMENT:
        if not live:
            return f"Tighten {bolt}, and type its travel past snug. f reads a curve from a file."
        return f"Put the indicator on {bolt} while it is loose, tighten until STOP, and {take}."
    if stage is Stage.REFERENCE:
        if status.latest and is_due(status, stage):
            return f"Loosen {bolt} fully, read it again, and {take}."
        if status.reference is not None:
            return f"Bolt {status.name} has its reference. A new one would take its place."
        return f"Put the transducer on {bolt} while it is loose, and {take}."
    if status.state is BoltState.NEEDS_REFERENCE:
        return f"Loosen {bolt} and take its reference; its load will then show."
    if stage is Stage.TIGHTEN:
        if status.state is BoltState.UNREAD and plan.quantity.needs_reference:
            return f"Bolt {status.name} has no reference. Take it first: Shift+Tab goes there."
        if status.stigma is not None and status.stigma.withholds:
            return f"Loosen {bolt} fully and take a new reference: Shift+Tab goes there."
        if status.state is BoltState.HIGH:
            return f"Bolt {status.name} is over. Back it off into the band, then {take}."
        return f"Tighten {bolt} {'until STOP' if live else 'into the band'}, then {take}."
    if status.state is BoltState.LOW and not is_due(status, stage):
        return f"Bolt {status.name} is low: b sends it back to tightening, → goes on."
    return f"Put the transducer on {bolt} without turning it, and {take}."


def _finished(statuses: Sequence[BoltStatus], stage: Stage) -> str:
    if stage is Stage.REFERENCE:
        return "Every bolt has its reference. Tab goes on to Tighten."
    if any(status.state is BoltState.NEEDS_REFERENCE for status in statuses):
        return "Now loosen the bolts marked ? and take their references; Tab changes stage."
    if any(status.state is BoltState.RANKED for status in statuses):
        return "Every bolt is read, and ranked by its clamp angle. r makes the report."
    if all(status.state is BoltState.OK for status in statuses):
        return "Every bolt is in its band. r makes the report."
    if any(status.state is BoltState.LOW for status in statuses):
        return "Every bolt is audited. b sends a low one back to tightening; r makes the report."
    return "Every bolt is audited. Shift+Tab goes back to Tighten; r makes the report."
