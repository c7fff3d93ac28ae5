"""A wrench's results: storing them as they come, and assigning those that belong to no bolt."""

from dataclasses import replace

from boltwright.core.records import BoltEvent, EventKind, Group, Pull, Source
from boltwright.core.text import clean
from boltwright.drivers.samples import Curve, ToolResult, Torque
from boltwright.jobs.workspace import Workspace

_UNASSIGNED = "unassigned"


def store_pull(
    workspace: Workspace,
    result: Torque,
    selected: tuple[str, int] | None,
    source: Source,
    instrument: str,
) -> None:
    group_id, bolt = selected or (None, None)
    said = result.result
    remarks = [_title(said), *said.remarks] if said else []
    if said and said.unit_assumed:
        remarks.append("Its unit was not named, and is assumed.")
    remarks += [result.remark, result.doubt]
    with workspace.store.transaction():
        if said is not None and workspace.store.readings.pull_with_key(said.key):
            return
        pull = Pull(
            workspace.stamp(group_id or _UNASSIGNED),
            group_id,
            bolt,
            abs(result.torque),
            None if result.angle is None else abs(result.angle),
            result.loosening,
            source,
            result.raw,
            instrument,
            said.key if said else None,
            clean(" ".join(remarks)),
        )
        workspace.store.readings.add_pull(pull)


def _title(result: ToolResult) -> str:
    """Returns words that find the result in the controller's own list, as far as it gave them."""
    name = f"Result {result.tightening_id}" if result.tightening_id else "A result"
    if result.time:
        return f"{name} of {result.time}."
    return f"{name}." if result.tightening_id else ""


def store_curve(workspace: Workspace, curve: Curve) -> None:
    with workspace.store.transaction():
        pull = workspace.store.readings.pull_with_key(curve.key)
        if pull is not None and not workspace.store.traces.has(pull.stamp.id):
            columns = {"angle": curve.angles, "torque": curve.torques}
            workspace.store.traces.add_columns(pull.stamp.id, columns)


def recent_keys(workspace: Workspace) -> dict[str, bool]:
    """Returns the latest results' keys, and whether each has no bolt, as a recovered one has."""
    found = workspace.store.readings.recent_tool_results(500)
    return {pull.tool_key: pull.group_id is None for pull in found if pull.tool_key}


def unassigned(workspace: Workspace, most: int = 200) -> list[Pull]:
    """Returns the pulls that belong to no bolt and were not set aside, newest first."""
    return workspace.store.readings.undecided_pulls(most)


def decide(workspace: Workspace, pull: Pull, group: Group, bolt: int, belongs: bool) -> None:
    """Records that the operator, working at `bolt`, gave it the pull or set the pull aside."""
    kind = EventKind.PULL_ASSIGNED if belongs else EventKind.PULL_SET_ASIDE
    with workspace.store.transaction():
        event = BoltEvent(workspace.stamp(group.id), group.id, bolt, kind, pull.stamp.id)
        workspace.store.readings.add_event(event)


def group_pulls(workspace: Workspace, group: Group) -> list[Pull]:
    """Returns the pulls made on the group's bolts, and those assigned to them afterwards."""
    queries = workspace.store.readings
    events = (event for event in queries.events(group.id) if event.void is None)
    given = {one.subject: one.bolt for one in events if one.kind is EventKind.PULL_ASSIGNED}
    found = list(queries.pulls(group.id))
    for pull in queries.pulls_by_id(list(given)):
        remarks = f"Assigned afterwards. {pull.remarks}"
        found.append(replace(pull, group_id=group.id, bolt=given[pull.stamp.id], remarks=remarks))
    return sorted(found, key=lambda pull: pull.stamp.order)
