"""Importing a file of readings: all of it or none, and never the same reading twice."""

from collections import defaultdict
from pathlib import Path

from boltwright.core import garbage
from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress, part
from boltwright.core.records import Job
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.document import open_document
from boltwright.jobs.importing.account import Imported
from boltwright.jobs.importing.batches import all_or_nothing, new_batch_name, note_batch
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.group_names import GroupNames
from boltwright.jobs.importing.reading_file import ReadingFile, read_readings
from boltwright.jobs.importing.storing import store_entries
from boltwright.jobs.workspace import Workspace


def import_readings(
    workspace: Workspace,
    job: Job,
    path: Path,
    choices: Choices = AS_WRITTEN,
    meter: Meter = no_progress,
    dry_run: bool = False,
) -> Imported:
    with garbage.no_full_collections():
        # Read first, so that the database is locked against others no longer than it must be.
        document = open_document(path, choices.encoding, part(meter, 0, 0.1))
        names = GroupNames(workspace.groups(job))
        found = read_readings(document, job, names, choices, part(meter, 0.1, 0.3))
        if found.account.questions or not found.entries:
            found.account.raise_if_open()
            raise InputError(f"{path.name} has a header but no readings.")
        batch = new_batch_name()
        with all_or_nothing(workspace, dry_run):
            added, known = _store(workspace, found, batch, part(meter, 0.3, 1))
            result = found.account.result("reading")
            result.added, result.already_stored = added, known
            result.batch = None if dry_run else batch
            note_batch(workspace, job, path, result)
        return result


def _store(workspace: Workspace, found: ReadingFile, batch: str, meter: Meter) -> tuple[int, int]:
    by_group: dict[str, list[RowEntry]] = defaultdict(list)
    for entry in found.entries:
        by_group[entry.group.id].append(entry)
    added = known = done = 0
    for group_id, entries in by_group.items():
        group = workspace.group(group_id)
        if group.revision.id != entries[0].group.revision.id:
            raise InputError("Someone has changed a setup meanwhile. Import the file again.")
        share = part(meter, done / len(found.entries), (done + len(entries)) / len(found.entries))
        counts = store_entries(workspace, group, entries, batch, found.account, share)
        added, known, done = added + counts[0], known + counts[1], done + len(entries)
        share(1)
    found.account.raise_if_open()
    return added, known
