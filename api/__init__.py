"""What scripts may use. Everything else in Boltwright's packages can change between releases."""

import os
from contextlib import closing
from pathlib import Path
from typing import Any

from boltwright.core.errors import BoltwrightError
from boltwright.jobs.setup import calculating
from boltwright.jobs.workspace import Workspace, default_path, open_existing
from boltwright.reports import keys, listing

__all__ = ["BoltwrightError", "history", "status", "ultrasonic_load"]


def status(job: str, *, db: str | os.PathLike[str] | None = None) -> list[dict[str, Any]]:
    """Returns a dict for each bolt, as `boltwright status JOB --json` prints it."""
    with _opened(db) as workspace:
        bolts = listing.every_bolt(workspace, workspace.job_named(job))
        return [keys.bolt_keys(*bolt) for bolt in bolts]


def history(job: str, *, db: str | os.PathLike[str] | None = None) -> list[dict[str, Any]]:
    """Returns a dict for each reading, as `boltwright history JOB --json` prints it."""
    with _opened(db) as workspace:
        readings = listing.every_reading(workspace, workspace.job_named(job))
        return [keys.reading_keys(*reading) for reading in readings]


def ultrasonic_load(
    *,
    material: str,
    thread: str,
    joint: str,
    clamp: str,
    length: str,
    ref_tof: str,
    tof: str,
    ref_temp: str | None = None,
    temp: str | None = None,
    shank: str | None = None,
    bore: str | None = None,
    area: str | None = None,
    modulus: str | None = None,
    effective_length: str | None = None,
) -> dict[str, Any]:
    """Returns the load from two times of flight, as `boltwright calc ultrasonic --json` does.

    Each quantity is text with its unit, like "180mm".
    """
    given = {name: str(value) for name, value in locals().items() if value is not None}
    _, estimate, warnings = calculating.ultrasonic_load(given)
    return keys.load_keys(estimate) | {"warnings": warnings}


def _opened(db: str | os.PathLike[str] | None) -> closing[Workspace]:
    return closing(open_existing(default_path() if db is None else Path(db)))
