"""Writing a report in the format its file name asks for."""

import re
from importlib import import_module
from pathlib import Path

from boltwright.core import garbage
from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress, part
from boltwright.core.records import Job
from boltwright.jobs.output.writing import check_output, write_output
from boltwright.jobs.workspace import Workspace
from boltwright.reports.model import build_report

FORMATS = ("pdf", "html", "xlsx", "csv", "json")


def suggested_stem(name: str) -> str:
    """Returns a safe file name, without an ending, for a job of this name."""
    return re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60] or "report"


def save_report(
    workspace: Workspace, job: Job, path: Path, meter: Meter = no_progress, force: bool = False
) -> None:
    extension = path.suffix.lower().lstrip(".")
    extension = "html" if extension == "htm" else extension
    if extension not in FORMATS:
        endings = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"The report's file name must end in one of {endings}.")
    check_output(workspace, path, force)
    # Imported only when used: the app should not wait for them at start.
    module = import_module(f"boltwright.reports.formats.{extension}_report")
    with garbage.no_full_collections():
        report = build_report(workspace, job, part(meter, 0, 0.4))
        content = module.render(report, part(meter, 0.4, 1))
    write_output(workspace, path, content, force)
