"""Writing a job to the file that carries it to another laptop."""

from collections.abc import Iterator
from pathlib import Path

from boltwright.core.progress import Meter, no_progress
from boltwright.core.records import Job
from boltwright.db.connection import StoredRow
from boltwright.db.job_file.packing import Header, pack
from boltwright.jobs.output.writing import check_output, write_output
from boltwright.jobs.workspace import Workspace

ENDING = ".bwjob"


def export_job(
    workspace: Workspace, job: Job, path: Path, meter: Meter = no_progress, force: bool = False
) -> int:
    """Writes the job to `path`, and returns how many records the file holds."""
    check_output(workspace, path, force)
    with workspace.snapshot() as frozen:
        groups = frozen.store.jobs.group_ids(job.id)
        spans = tuple((one, span) for one in groups for span in frozen.store.ordering.spans(one))
        header = Header(job.id, frozen.store.job_records.count(job.id), spans)

        def records() -> Iterator[tuple[str, StoredRow]]:
            for done, record in enumerate(frozen.store.job_records.every(job.id)):
                meter(done / header.records)
                yield record

        content = pack(header, records())
    write_output(workspace, path, content, force)
    return header.records
