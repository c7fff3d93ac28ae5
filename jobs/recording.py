"""Adding to the evidence. Each function returns only once its record is on disk."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boltwright.core.assessment.reading import check_reading
from boltwright.core.errors import InputError
from boltwright.core.history.conflicts import latest_references
from boltwright.core.observation import Observation
from boltwright.core.records import BoltEvent, EventKind, Reading, Source, Stage, Void
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.text import clean
from boltwright.jobs.status import bolt_alone, reassess
from boltwright.jobs.workspace import Workspace

if TYPE_CHECKING:
    from boltwright.core.methods.ultrasonic.echo.gating import Gate
    from boltwright.core.methods.ultrasonic.echo.trace import Trace


@dataclass(frozen=True, slots=True)
class Capture:
    """A capture is a reading before it is stamped and stored."""

    observation: Observation
    source: Source
    raw: bytes = b""
    instrument: str = ""
    torque: float | None = None
    angle: float | None = None
    waveform: "tuple[Trace, Gate] | None" = None
    # The named columns of a curve that the observation was worked out from.
    curve: Mapping[str, Iterable[float]] | None = None
    pass_number: int | None = None
    turned: bool | None = None
    remarks: str = ""
    # The bolt that the gauge named, and any doubt about its line. The crew is asked about these.
    named_bolt: int | None = None
    doubt: str = ""


def record(
    workspace: Workspace, group_id: str, bolt: int, stage: Stage, capture: Capture
) -> tuple[Reading, BoltStatus]:
    """Checks and stores a reading, and returns it with the bolt's new status."""
    with workspace.store.transaction():
        # Read afresh: someone else may have revised the group or referenced the bolt.
        group = workspace.group(group_id)
        before = bolt_alone(workspace, group, bolt)
        check_reading(group.plan, stage, capture.observation, before.reference)
        earlier = (entry.reading for entry in before.history)
        replaced = latest_references(earlier) if stage is Stage.REFERENCE else []
        reading = Reading(
            workspace.stamp(group.id),
            group.id,
            group.revision.id,
            bolt,
            stage,
            capture.observation,
            Source.SIMULATED if workspace.is_demo else capture.source,
            capture.raw,
            clean(capture.instrument),
            torque=capture.torque,
            angle=capture.angle,
            pass_number=capture.pass_number,
            turned=capture.turned,
            parents=tuple(reference.id for reference in replaced),
            remarks=capture.remarks,
        )
        workspace.store.readings.add_readings([reading])
        if capture.curve is not None:
            workspace.store.traces.add_columns(reading.id, capture.curve)
        if capture.waveform is not None:
            workspace.waveforms.save(reading.id, *capture.waveform)
            if stage is Stage.REFERENCE:
                # A waveform that cannot serve as a reference is refused now, not at tightening.
                workspace.waveforms.scan(reading.id)
        return reading, reassess(workspace, group, bolt)


def void(workspace: Workspace, target: Reading | BoltEvent, reason: str) -> BoltStatus:
    """Takes a record out of account. It stays in the history, with the reason."""
    return void_record(workspace, target.group_id, target.bolt, target.stamp.id, reason)


def void_record(
    workspace: Workspace, group_id: str, bolt: int, record_id: str, reason: str
) -> BoltStatus:
    if not (reason := clean(reason)):
        raise InputError("Say why the reading is voided.", "reason")
    with workspace.store.transaction():
        voiding = Void(workspace.stamp(group_id), reason)
        workspace.store.readings.add_voids(group_id, {record_id: voiding})
        return reassess(workspace, workspace.group(group_id), bolt)


def add_event(
    workspace: Workspace, group_id: str, bolt: int, kind: EventKind, subject: str = ""
) -> BoltEvent:
    with workspace.store.transaction():
        event = BoltEvent(workspace.stamp(group_id), group_id, bolt, kind, subject)
        workspace.store.readings.add_event(event)
        reassess(workspace, workspace.group(group_id), bolt)
        return event
