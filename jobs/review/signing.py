"""Signing a job off."""

from boltwright.core.errors import InputError
from boltwright.core.records import Job, SignOff
from boltwright.core.text import clean_name
from boltwright.db.queries.job_records import Fingerprint as Fingerprint
from boltwright.jobs.exchange.conflicts import open_conflicts
from boltwright.jobs.workspace import Workspace


def fingerprint(workspace: Workspace, job: Job) -> Fingerprint:
    """Returns the digest of all the job's records. `workspace` should be a snapshot."""
    return workspace.store.job_records.fingerprint(job.id)


def sign_offs(workspace: Workspace, job: Job) -> list[SignOff]:
    return workspace.store.sign_offs.of(job.id)


def nothing_added_since(workspace: Workspace, job: Job, signed: SignOff) -> bool:
    return workspace.store.job_records.count_signed(job.id) == signed.records


def sign_off(workspace: Workspace, job: Job, signer: str) -> SignOff:
    signer = clean_name(signer, "signer", "signer")
    with workspace.snapshot() as frozen:
        if open_conflicts(frozen, job):
            raise InputError("Settle the job's conflicts first: x in the job.")
        data = fingerprint(frozen, job)
    if data.altered:
        raise InputError("Records of this job were altered after they were saved. Run verify.")
    with workspace.store.transaction():
        signed = SignOff(workspace.stamp(job.id), signer, data.digest, data.records)
        workspace.store.sign_offs.add(job.id, signed)
        return signed
