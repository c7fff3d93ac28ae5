"""The imports that were made on this laptop. Each is a batch, with a name by which it is undone."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from boltwright.core.records import Job, Reading
from boltwright.core.text import clean
from boltwright.db.stamps import local_now, new_id
from boltwright.jobs.importing.account import Imported
from boltwright.jobs.workspace import Workspace

# A void's reason begins with this if an undo made it. It is stored, so it must never change.
UNDONE = "Undid the import "
_NAME_LENGTH = 8


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    file: str
    time: datetime
    operator: str
    added: int
    noun: str
    # For a list of joints, the id of each group with that of the revision that the list made.
    revisions: tuple[tuple[str, str], ...] = ()
    undone: bool = False


def new_batch_name() -> str:
    return new_id()[:_NAME_LENGTH]


def was_undone(reading: Reading | None) -> bool:
    return (
        reading is not None and reading.void is not None and reading.void.reason.startswith(UNDONE)
    )


def batches_of(workspace: Workspace, job: Job) -> list[Batch]:
    """Returns the job's imports, oldest first."""
    return workspace.store.setting(f"imports:{job.id}", list[Batch]) or []


def note_batch(
    workspace: Workspace,
    job: Job,
    path: Path,
    result: Imported,
    revisions: tuple[tuple[str, str], ...] = (),
) -> None:
    if result.batch is not None:
        made = local_now(), workspace.operator
        batch = Batch(result.batch, clean(path.name), *made, result.added, result.noun, revisions)
        workspace.store.save_setting(f"imports:{job.id}", [*batches_of(workspace, job), batch])


def note_undone(workspace: Workspace, job: Job, name: str) -> None:
    batches = [
        replace(one, undone=True) if one.name == name else one for one in batches_of(workspace, job)
    ]
    workspace.store.save_setting(f"imports:{job.id}", batches)


class _OnlyTriedError(Exception):
    pass


@contextmanager
def all_or_nothing(workspace: Workspace, dry_run: bool) -> Iterator[None]:
    """Opens a transaction. That of a dry run is always taken back."""
    with suppress(_OnlyTriedError), workspace.store.transaction():
        yield
        if dry_run:
            raise _OnlyTriedError
