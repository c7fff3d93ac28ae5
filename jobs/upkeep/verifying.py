"""Checking that the database is sound, and that its records are as they were saved."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.progress import Meter, no_progress, part
from boltwright.core.text import clean, counted, quoted
from boltwright.db.errors import StoreError
from boltwright.db.integrity import Defect, DefectKind, GroupPointer
from boltwright.jobs import planning
from boltwright.jobs.workspace import Workspace

MOST_PROBLEMS = 1000
_SEAL_BYTES = 16
_NOUNS = {
    "job_revision": "job's settings",
    "group_revision": "setup",
    "pull": "wrench result",
    "bolt_event": "decision",
    "void": "voiding",
    "trace": "waveform",
    "sign_off": "sign-off",
}
_VERBS = {
    DefectKind.ALTERED: "was altered",
    DefectKind.REMOVED: "was removed",
    DefectKind.ADDED: "was added by something other than Boltwright",
}


@dataclass(frozen=True, slots=True)
class Problem:
    fault: str
    text: str
    record_id: str | None = None


@dataclass(frozen=True, slots=True)
class Verified:
    records: int
    # The length of the chain and its last link. Kept elsewhere, it shows a chain written anew.
    seal: str
    problems: list[Problem]

    @property
    def words(self) -> str:
        if not self.problems:
            return f"The database is sound, with {counted(self.records, 'record')} as saved."
        more = " or more" if len(self.problems) == MOST_PROBLEMS else ""
        found = f"{counted(len(self.problems), 'problem')}{more}"
        return f"The database failed its check: {found}. Keep the file, and restore a backup."


def verify(workspace: Workspace, seal: str = "", meter: Meter = no_progress) -> Verified:
    """Checks the file and every record. With a seal, it checks that the chain still holds it."""
    sealed = re.fullmatch(rf"([0-9]{{1,15}})-([0-9a-f]{{{2 * _SEAL_BYTES}}})", seal.strip().lower())
    if seal and not sealed:
        raise InputError(f"{quoted(seal)} is not a seal as verify prints it.", "seal")
    with workspace.snapshot() as frozen:
        defects: list[Defect] = []
        length, link = 0, b""
        try:
            defects += frozen.store.integrity.file_faults()
            length, link = frozen.store.integrity.end()
            if sealed and _short(frozen.store.integrity.link_at(int(sealed[1]))) != sealed[2]:
                text = "The seal does not fit: the chain was cut or written anew, or is another's."
                defects.append(Defect(DefectKind.ALTERED, text))
            for defect in islice(_defects(frozen, meter), MOST_PROBLEMS):
                defects.append(defect)  # one at a time, to keep those before a damaged page
        except StoreError as error:
            defects.append(Defect(DefectKind.DAMAGED, str(error)))
        problems = [_described(frozen, defect) for defect in defects[:MOST_PROBLEMS]]
    return Verified(length, f"{length}-{_short(link)}", problems)


def _short(link: object) -> str:
    """Returns the part of a link that a seal shows, or zeros if it is missing or not bytes."""
    start = link[:_SEAL_BYTES] if isinstance(link, bytes) else b""
    return start.hex().ljust(2 * _SEAL_BYTES, "0")


def _defects(workspace: Workspace, meter: Meter) -> Iterator[Defect]:
    integrity = workspace.store.integrity
    sound = True
    for defect in integrity.record_faults(part(meter, 0.1, 0.9)):
        sound = False
        yield defect
    yield from integrity.broken_references()
    if sound:
        yield from _misdirected(workspace)


def _misdirected(workspace: Workspace) -> Iterator[Defect]:
    """Yields the jobs and groups that point at another revision than their records put in force.

    An old revision put back in force would change loads without touching a record.
    """
    for job_id, revision_id in workspace.store.integrity.jobs_in_force():
        sides = planning.job_sides(workspace, job_id)
        if not sides or sides[-1].revision.id != revision_id:
            yield Defect(DefectKind.ALTERED, f"The job {job_id} was pointed at other settings.")
    for pointer in workspace.store.integrity.groups_in_force():
        if pointer != _true_pointer(workspace, pointer.group_id):
            yield Defect(DefectKind.ALTERED, "choice of setup", pointer.group_id, pointer.group_id)


def _true_pointer(workspace: Workspace, group_id: str) -> GroupPointer | None:
    if not workspace.store.jobs.revisions(group_id):
        return None
    setups = planning.group_setups(workspace, group_id)
    group = setups.in_force
    return GroupPointer(group_id, group.job_id, group.revision.id, setups.disputed)


def _described(workspace: Workspace, defect: Defect) -> Problem:
    if defect.record_id is None:
        return Problem(defect.kind, clean(defect.subject))
    place = ""
    with suppress(BoltwrightError, LookupError, TypeError, ValueError):
        group = workspace.group(defect.group_id or "")
        place = f" of {workspace.job(group.job_id).name} › {group.plan.name}"
        if defect.bolt:
            place += f", bolt {group.plan.bolt_name(defect.bolt)},"
    noun = _NOUNS.get(defect.subject, defect.subject)
    text = f"The {noun} {defect.record_id}{place} {_VERBS[defect.kind]}."
    return Problem(defect.kind, clean(text), str(defect.record_id))
