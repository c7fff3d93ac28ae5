"""Taking back an import. Its records are voided, and none is deleted."""

from collections.abc import Sequence
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, metered, no_progress
from boltwright.core.records import Job, Void
from boltwright.core.text import counted, quoted, suggestion
from boltwright.jobs import planning
from boltwright.jobs.importing.batches import UNDONE, Batch, batches_of, note_undone
from boltwright.jobs.status import reassess_group
from boltwright.jobs.workspace import Workspace


class Undone(NamedTuple):
    voided: int
    headline: str
    notes: Sequence[str] = ()

    @property
    def words(self) -> str:
        return " ".join([self.headline, *self.notes])


def undo_import(workspace: Workspace, job: Job, name: str, meter: Meter = no_progress) -> Undone:
    name, store = name.strip().lower(), workspace.store
    with store.transaction():
        batches = {batch.name: batch for batch in batches_of(workspace, job)}
        note_undone(workspace, job, name)
        if name in batches and batches[name].noun == "joint":
            return _undo_joints(workspace, batches[name], meter)
        # A batch of another laptop is known only by its readings.
        known, voided = name in batches, 0
        for group in metered(workspace.groups(job), meter):
            added = store.readings.of_batch(group.id, name)
            known |= bool(added)
            if standing := sorted(set(added) - store.readings.voided(group.id)):
                voids = {
                    one: Void(workspace.stamp(group.id), f"{UNDONE}{name}") for one in standing
                }
                store.readings.add_voids(group.id, voids)
                reassess_group(workspace, group)
                voided += len(standing)
    if not known:
        raise InputError(f"The job has no import {quoted(name)}.{suggestion(name, batches)}")
    if not voided:
        return Undone(0, "No reading of that import still counts, so nothing was voided.")
    return Undone(
        voided,
        f"Voided {counted(voided, 'reading')}. If a later file had some of the same rows, import "
        "it again, which restores them.",
    )


def _undo_joints(workspace: Workspace, batch: Batch, meter: Meter) -> Undone:
    store, voided, kept = workspace.store, 0, []
    for group_id, revision_id in metered(batch.revisions, meter):
        group = workspace.group(group_id)
        revisions = {one.revision.id: one for one in store.jobs.revisions(group_id)}
        made = revisions[revision_id]
        if made.parents:
            earlier = revisions[made.parents[-1]].plan
            if group.plan == made.plan:
                planning.revise_group(workspace, group, earlier, f"{UNDONE}{batch.name}.")
                voided += 1
            elif group.plan != earlier:
                kept.append(group.plan.name)
        elif store.readings.last_bolt_with_records(group_id):
            kept.append(group.plan.name)
        elif group_id not in store.readings.voided(group_id):
            void = Void(workspace.stamp(group_id), f"{UNDONE}{batch.name}")
            store.readings.add_voids(group_id, {group_id: void})
            voided += 1
    notes = []
    if kept:
        notes.append(
            f"These stay as they are, as they have readings or a later setup: {', '.join(kept)}. "
            "Correct them in Setup, or with a revised list."
        )
    return Undone(voided, f"Took back {counted(voided, 'joint')}.", notes)
