"""Signing a job off."""

from boltwright.core.records import Job, SignOff
from boltwright.core.text import clean_name
from boltwright.jobs.workspace import Workspace


def data_digest(workspace: Workspace, job: Job) -> str:
    return workspace.store.sign_offs.digest(job.id)


def sign_offs(workspace: Workspace, job: Job) -> list[SignOff]:
    return workspace.store.sign_offs.of(job.id)


def sign_off(workspace: Workspace, job: Job, signer: str) -> SignOff:
    signer = clean_name(signer, "signer", "signer")
    with workspace.store.transaction():
        signed = SignOff(workspace.stamp(job.id), signer, data_digest(workspace, job))
        workspace.store.sign_offs.add(job.id, signed)
        return signed
