"""Writing a report in the format its file name asks for."""

import re
from importlib import import_module
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.records import Job
from boltwright.jobs.files import write_whole
from boltwright.jobs.workspace import Workspace
from boltwright.reports.model import build_report

FORMATS = ("pdf", "html", "xlsx", "csv", "json")


def suggested_stem(job: Job) -> str:
    return re.sub(r"[^\w.-]+", "-", job.name).strip("-.")[:60] or "report"


def save_report(workspace: Workspace, job: Job, path: Path) -> None:
    extension = path.suffix.lower().lstrip(".")
    extension = "html" if extension == "htm" else extension
    if extension not in FORMATS:
        endings = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"The report's file name must end in one of {endings}.")
    if path.resolve() == workspace.path.resolve():
        raise InputError(f"{path} is the database itself.")
    # Imported only when used: the app should not wait for them at start.
    module = import_module(f"boltwright.reports.{extension}_report")
    write_whole(path, module.render(build_report(workspace, job)))
