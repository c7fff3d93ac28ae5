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
from boltwright.db.integrity import Defect, DefectKind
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
        more = " or more" * (len(self.problems) == MOST_PROBLEMS)
        found = f"{counted(len(self.problems), 'problem')}{more}"
        return f"The database failed its check: {found}. Keep the file, and restore a backup."


def verify(workspace: Workspace, seal: str = "", meter: Meter = no_progress) -> Verified:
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
    return (
        (link if isinstance(link, bytes) else b"")[:_SEAL_BYTES].hex().ljust(2 * _SEAL_BYTES, "0")
    )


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
    """An old revision put back in force would change loads without touching a record."""
    job_queries = workspace.store.jobs
    for job_id, revision_id in workspace.store.integrity.jobs_in_force():
        sides = planning.job_sides(workspace, job_id)
        if not sides or sides[-1].revision.id != revision_id:
            yield Defect(DefectKind.ALTERED, f"The job {job_id} was pointed at other settings.")
    for group_id, *pointed in workspace.store.integrity.groups_in_force():
        found = (
            planning.group_setups(workspace, group_id) if job_queries.revisions(group_id) else None
        )
        if not found or pointed != [
            found.in_force.job_id,
            found.in_force.revision.id,
            found.disputed,
        ]:
            yield Defect(DefectKind.ALTERED, "choice of setup", group_id, group_id)


def _described(workspace: Workspace, defect: Defect) -> Problem:
    if defect.record_id is None:
        return Problem(defect.fault, clean(defect.subject))
    place = ""
    with suppress(BoltwrightError, LookupError, TypeError, ValueError):
        group = workspace.group(defect.group_id or "")
        place = f" of {workspace.job(group.job_id).name} › {group.plan.name}"
        place += f", bolt {group.plan.bolt_name(defect.bolt)}," if defect.bolt else ""
    noun = _NOUNS.get(defect.subject, defect.subject)
    text = f"The {noun} {defect.record_id}{place} {_VERBS[defect.fault]}."
    return Problem(defect.fault, clean(text), str(defect.record_id))
