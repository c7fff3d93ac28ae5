"""Which pass a joint is in, worked out from its records alone, and what that pass asks for."""

from collections.abc import Sequence
from dataclasses import dataclass

from boltwright.core.bolt_up import SNUG, Tool
from boltwright.core.evaluation import BoltStatus
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, EventKind, Stage
from boltwright.core.verdict import Band, Verdict

_SETTLED = (
    BoltState.OK,
    BoltState.LOOSENING,
    BoltState.RANKED,
    BoltState.NEEDS_REFERENCE,
    BoltState.CONFLICT,
    BoltState.ESTIMATED,
)


@dataclass(frozen=True, slots=True)
class Pass:
    # None for a group that has no passes.
    number: int | None
    name: str
    band: Band
    # The bolts still to do, in the order of this pass.
    due: tuple[int, ...]
    order: Sequence[int]
    checking: bool = False
    snug: bool = False


def current_pass(plan: Plan, statuses: Sequence[BoltStatus], position: int = 1) -> Pass:
    """`position` is the bolt in hand: coming round to it again starts the next check pass."""
    shares, band = plan.bolt_up.passes, plan.band
    unsettled = {status.position for status in statuses if status.state not in _SETTLED}
    if not shares:
        return Pass(None, "", band, tuple(at for at in plan.order if at in unsettled), plan.order)
    done = _passes_done(plan, statuses)
    number = min(done.values()) + 1
    if number <= len(shares):
        share = shares[number - 1]
        aim, slack = share * band.target, band.high - band.target
        name = f"pass {number} of {len(shares)} ({share_name(share)})"
        due = tuple(at for at in plan.order if done[at] < number)
        band = band if share == 1 else Band(share * band.low, aim, aim + slack)
        return Pass(number, name, band, due, plan.order, snug=share == SNUG)
    unsettled |= {at for at in plan.bolt_up.by_torque if done[at] <= len(shares)}
    number = max(done.values())
    if number <= len(shares) or position < max(at for at in done if done[at] == number):
        number = max(number, len(shares)) + 1
    name = f"check pass {number - len(shares)}" if unsettled else "complete"
    return Pass(number, name, band, tuple(sorted(unsettled)), plan.positions, checking=True)


def share_name(share: float) -> str:
    return "snug" if share == SNUG else f"{share * 100:.10g} %"


def wants_pressure(plan: Plan, status: BoltStatus, now: Pass) -> bool:
    """Whether a tensioned bolt's next reading is the one under pressure."""
    if plan.bolt_up.tool is not Tool.TENSIONER or status.state is BoltState.PRESSURISED:
        return False
    # A check pass first reads the bolt as it stands.
    return not now.checking or status.state in (BoltState.LOW, BoltState.HIGH, BoltState.RETIGHTEN)


def _passes_done(plan: Plan, statuses: Sequence[BoltStatus]) -> dict[int, int]:
    """By bolt. Whichever record is latest counts, so that the crew can go back."""
    events = (e for status in statuses for e in status.events if e.kind is EventKind.PASS_CHOSEN)
    chosen = max(((e.stamp.order, int(e.subject) - 1) for e in events), default=(0, 0))
    return {s.position: max([chosen, *_own_records(plan, s)])[1] for s in statuses}


def _own_records(plan: Plan, status: BoltStatus) -> list[tuple[int, int]]:
    """When, and the pass that it finished."""
    found = [(e.stamp.order, int(e.subject)) for e in status.events if e.kind is EventKind.SKIPPED]
    found.append((status.replaced_at, 0))
    # An audit has no place in the passes, unless it is all that is known of the bolt's load.
    worked = [e for e in status.standing if e.reading.stage is not Stage.AUDIT]
    tightened = worked and worked[-1].reading.stage is not Stage.REFERENCE
    if (entry := worked[-1] if tightened else status.latest) is not None:
        reading, every = entry.reading, len(plan.bolt_up.passes)
        if reading.stage is Stage.REFERENCE:
            done = 0
        elif reading.stage is Stage.PRESSURE:
            done = (reading.pass_number or every) - 1
        else:
            # A bolt at full load is never asked for less, even if the passes have been edited.
            full = entry.result.verdict in (Verdict.OK, Verdict.HIGH)
            done = max(reading.pass_number or every, every * full)
        found.append((reading.stamp.order, done))
    return found
