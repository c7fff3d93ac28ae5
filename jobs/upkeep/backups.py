"""Backups, on request and once a day."""

import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress
from boltwright.db.restoring import restore as restore
from boltwright.db.stamps import local_now
from boltwright.jobs.workspace import Workspace

KEPT = 7
_ABANDONED_SECONDS = 3600
_ROOM_TO_WORK = 50_000_000


def back_up(workspace: Workspace, target: Path, meter: Meter = no_progress) -> None:
    if not target.absolute().parent.is_dir():
        raise InputError(f"There is no folder {target.parent}.")
    # Whatever is there may be the only copy of someone's readings.
    if target.exists():
        raise InputError(f"{target} exists, and a backup replaces nothing. Choose another name.")
    workspace.store.back_up(target, meter)


def dated_name(workspace: Workspace) -> str:
    return f"{workspace.path.name}.{local_now():%Y-%m-%d}.bak"


def back_up_daily(workspace: Workspace) -> None:
    """Makes today's backup if there is none. Old ones are removed only once it is written."""
    folder = workspace.folder("backups")
    today = folder / dated_name(workspace)
    with suppress(OSError):
        folder.mkdir(exist_ok=True)
    if today.exists():
        return
    with suppress(OSError):
        # What a backup that was cut off has left.
        for draft in folder.glob(".*.part*"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
        if shutil.disk_usage(folder).free < 2 * workspace.path.stat().st_size + _ROOM_TO_WORK:
            raise InputError("The disk is nearly full, and what is left is kept for readings.")
    back_up(workspace, today)
    own = re.compile(re.escape(workspace.path.name) + r"\.\d{4}-\d\d-\d\d\.bak")
    # One that a wrong clock dated in the future must not crowd out the true ones.
    others = sorted(path for path in folder.iterdir() if own.fullmatch(path.name) and path < today)
    for path in others[: 1 - KEPT]:
        with suppress(OSError):
            path.unlink()
