"""Loads and verdicts, derived from the stored evidence."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from boltwright.core.assessment.bolt import assess_bolt, marked
from boltwright.core.assessment.findings import TWO_SETUPS
from boltwright.core.assessment.joint import estimated_states, in_joint, with_wrong_date
from boltwright.core.assessment.summarising import summarise
from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.records import BoltEvent, BoltState, Group, Reading
from boltwright.core.results.bolt_status import BoltStatus, LastingFinding
from boltwright.core.results.summary import Summary
from boltwright.db.stamps import local_now
from boltwright.jobs.workspace import Workspace

_BOLTS_KEPT = 100


def bolt_alone(workspace: Workspace, group: Group, position: int) -> BoltStatus:
    """Returns a bolt's status from its own records, without what only its neighbours can tell."""
    queries, kept = workspace.store.readings, workspace.assessed
    # After a wrong date, a record of any bolt can move the places of this bolt's.
    places = workspace.store.ordering.places(group.id)
    moved = queries.count(group.id) if places.reorders else None, places.dated_ahead
    key = group.revision.id, group.disputed, position, queries.bearing_on(group.id, position), moved
    if (status := kept.get(key)) is None:
        records = queries.of(group.id, position), queries.events(group.id, position)
        if len(kept) >= _BOLTS_KEPT:
            kept.clear()
        status = kept[key] = _alone(workspace, group, position, *records, places.dated_ahead)
    return status


def bolt_status(workspace: Workspace, group: Group, position: int) -> BoltStatus:
    (status,) = _beside_neighbours(workspace, group, [position])
    if status.state is not BoltState.ESTIMATED:
        return status
    return replace(status, state=group_summaries(workspace, group)[position - 1].state)


def _beside_neighbours(
    workspace: Workspace, group: Group, positions: Sequence[int]
) -> list[BoltStatus]:
    near = set(positions).union(*map(group.plan.affected_by, positions))
    alone = {at: bolt_alone(workspace, group, at) for at in near}
    return [in_joint(group.plan, alone[at], alone) for at in positions]


def group_summaries(workspace: Workspace, group: Group) -> list[Summary]:
    """Returns each bolt's summary from the cache, or from the readings if that is not whole."""
    cached = workspace.store.summaries.of(group.id)
    if len(cached) == group.plan.bolts:
        return cached
    return [summarise(group.plan, status) for status in group_status(workspace, group)]


def group_status(workspace: Workspace, group: Group) -> list[BoltStatus]:
    """Returns each bolt's status, worked out from the readings with nothing cached."""
    readings: dict[int, list[Reading]] = defaultdict(list)
    events: dict[int, list[BoltEvent]] = defaultdict(list)
    for reading in workspace.store.readings.of(group.id):
        readings[reading.bolt].append(reading)
    for event in workspace.store.readings.events(group.id):
        events[event.bolt].append(event)
    ahead = workspace.store.ordering.places(group.id).dated_ahead
    alone = {
        at: _alone(workspace, group, at, readings[at], events[at], ahead)
        for at in group.plan.positions
    }
    statuses = [in_joint(group.plan, status, alone) for status in alone.values()]
    if any(status.state is BoltState.ESTIMATED for status in statuses):
        summaries = [summarise(group.plan, status) for status in statuses]
        for at, state in estimated_states(group.plan, summaries).items():
            statuses[at - 1] = replace(statuses[at - 1], state=state)
    return statuses


def _alone(
    workspace: Workspace,
    group: Group,
    at: int,
    readings: list[Reading],
    events: list[BoltEvent],
    dated_ahead: Collection[str],
) -> BoltStatus:
    status = assess_bolt(group.plan, at, readings, events, workspace.retime)
    status = with_wrong_date(status, dated_ahead)
    return marked(status, LastingFinding(TWO_SETUPS, withholds=False)) if group.disputed else status


def save_states(workspace: Workspace, group: Group, statuses: Sequence[BoltStatus]) -> None:
    """Caches every bolt's summary. Call it in the transaction that changed the evidence."""
    summaries = [summarise(group.plan, status) for status in statuses]
    _save(workspace, group, summaries, summaries)


def reassess(workspace: Workspace, group: Group, position: int) -> BoltStatus:
    """Caches the summaries that a new record on one bolt changes, and returns its status."""
    plan, bolts = group.plan, workspace.store.summaries.of(group.id)
    if len(bolts) != plan.bolts or workspace.store.ordering.places(group.id).reorders:
        every = group_status(workspace, group)
        save_states(workspace, group, every)
        return every[position - 1]
    statuses = _beside_neighbours(workspace, group, [position, *plan.affected_by(position)])
    changed = {status.position: summarise(plan, status) for status in statuses}
    bolts = [changed.get(bolt.position, bolt) for bolt in bolts]
    for at, state in estimated_states(plan, bolts).items():
        if state is not bolts[at - 1].state:
            changed[at] = replace(bolts[at - 1], state=state)
    _save(workspace, group, changed.values(), bolts)
    return replace(statuses[0], state=changed[position].state)


def _save(
    workspace: Workspace, group: Group, changed: Iterable[Summary], bolts: Sequence[Summary]
) -> None:
    workspace.store.summaries.save(group.id, changed)
    workspace.store.summaries.save_audit_due(group.id, _audit_due(group, bolts))
    workspace.store.jobs.touch(group.job_id)


def _audit_due(group: Group, bolts: Sequence[Summary]) -> int | None:
    """Returns the date of the next audit, in microseconds."""
    bolt_up, now = group.plan.bolt_up, microseconds(local_now())
    dates = [bolt.read_tight_at for bolt in bolts if bolt.read_tight_at]
    if not bolt_up.audit_days or not dates:
        return None
    # A reading dated in the future must not put the audit off, so it counts from the setup.
    set_up = min(microseconds(group.revision.time), now)
    read = sorted((date if date <= now + DAY else set_up for date in dates), reverse=True)
    # An audit counts once it has covered as many bolts as it should.
    enough = bolt_up.audit_sample or len(group.plan.measured)
    return read[:enough][-1] + bolt_up.audit_days * DAY
