"""A bolt's stored traces that its next reading is compared with. They bring numpy in."""

from typing import TYPE_CHECKING

from boltwright.core.observation import CurveFacts
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.workspace import Workspace

if TYPE_CHECKING:
    from boltwright.core.methods.torque_angle.curve import TorqueCurve
    from boltwright.jobs.methods.ultrasonic.echo_tracker import Anchor


def installation_curve(
    workspace: Workspace, status: BoltStatus
) -> "tuple[TorqueCurve, CurveFacts] | None":
    tightened = status.tightened
    if tightened is None or tightened.seen.curve is None:
        return None
    from boltwright.jobs.methods.torque_angle.curve_source import stored_curve

    return stored_curve(workspace, tightened.reading.id), tightened.seen.curve


def reference_scan(workspace: Workspace, status: BoltStatus) -> "Anchor | None":
    reference = status.reference
    if reference is None or not reference.observation.echo:
        return None
    from boltwright.jobs.methods.ultrasonic.echo_tracker import Anchor

    return Anchor(workspace.waveforms.scan(reference.id), reference.observation.value, reference.id)
