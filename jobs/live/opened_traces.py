"""Knowing a scan or a curve from a file that has been saved before."""

import hashlib
from array import array
from dataclasses import replace

from boltwright.core.records import Source
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace


def with_any_repeat(workspace: Workspace, capture: Capture) -> Capture:
    """Gives a file's trace its digest, and a doubt if a reading that stands has the same trace."""
    columns = [capture.waveform[0].samples] if capture.waveform else (capture.curve or {}).values()
    if capture.source is not Source.IMPORTED or not columns:
        return capture
    digest = hashlib.sha256()
    for column in columns:
        digest.update(array("d", column).tobytes())
    capture = replace(capture, raw=f"SHA-256 {digest.hexdigest()}".encode())
    for earlier in workspace.store.readings.standing_with_raw(capture.raw):
        plan = workspace.group(earlier.group_id).plan
        place = f"bolt {plan.bolt_name(earlier.bolt)} of {plan.name} ({earlier.stage})"
        return replace(capture, doubt=f"This very trace is already saved, for {place}.")
    return capture
