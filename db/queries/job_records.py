"""All the records of one job, as rows: to sign them, send them, and take them in."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from peewee import SQL

from boltwright.core.records import EventKind
from boltwright.db.connection import Queries, StoredRow
from boltwright.db.errors import StoreError
from boltwright.db.ledger import KINDS, append, digest_of
from boltwright.db.models import EventRow, GroupRow, PullRow, ReadingRow, TraceRow

# Raw SQL, because peewee has no plain way to say json_each.
_CALIBRATIONS_USED = """(SELECT json_extract(applied.value, '$.provenance.id')
    FROM group_revision, json_each(plan, '$.joint.calibrations') AS applied
    WHERE group_id IN (SELECT id FROM bolt_group WHERE job_id = ?))"""
# A job may be renamed, archived or signed again without leaving its sign-off behind.
_SIGNED = ("group_revision", "reading", "pull", "bolt_event", "void")


class Fingerprint(NamedTuple):
    digest: str
    records: int
    # How many of them no longer match the digest they were saved with.
    altered: int


class JobRecords(Queries):
    def every(self, job_id: str) -> Iterator[tuple[str, StoredRow]]:
        """Yields the kind and the row of each record, after the records that it refers to."""
        for kind in KINDS:
            for row in self._connection.stream(_records_of(job_id, kind)):
                yield kind, row

    def count(self, job_id: str) -> int:
        return sum(self._connection.count(_records_of(job_id, kind)) for kind in KINDS)

    def count_signed(self, job_id: str) -> int:
        """Returns how many records a sign-off covers.

        Records are only ever added, so while this stays the same, so does the digest.
        """
        return sum(self._connection.count(_records_of(job_id, kind)) for kind in _SIGNED)

    def fingerprint(self, job_id: str) -> Fingerprint:
        """Returns the digest of the records as they stand. Any laptop with them gets the same."""
        signed = {kind: _records_of(job_id, kind) for kind in _SIGNED}
        # The curves of pulls are left out: one may come after its pull, and no load rests on it.
        of_readings = TraceRow.id.in_(signed["reading"].select(ReadingRow.id))
        signed["trace"] = TraceRow.select(SQL("*")).where(of_readings)
        digests, altered = [], 0
        for kind, query in signed.items():
            for row in self._connection.stream(query):
                digests.append(digest_of(kind, row))
                if digests[-1] != row["digest"]:
                    altered += 1
        whole = hashlib.sha256(b"".join(sorted(digests))).hexdigest()
        return Fingerprint(whole, self.count_signed(job_id), altered)

    def unknown(self, kind: str, rows: Sequence[StoredRow]) -> list[StoredRow]:
        """Returns the rows that are not stored yet. Raises StoreError if a stored one differs.

        It asks in one query, so give it no more rows than SQLite allows variables.
        """
        model, ids = KINDS[kind], [row["id"] for row in rows]
        query = model.select(model.id, model.digest).where(model.id.in_(ids))
        held = {row["id"]: row["digest"] for row in self._connection.rows(query)}
        for row in rows:
            if held.get(row["id"], row["digest"]) != row["digest"]:
                raise StoreError(
                    f"The record {row['id']} differs between the file and this database, so one "
                    "of them was altered. Nothing was merged. Run verify on both laptops."
                )
        return [row for row in rows if row["id"] not in held]

    def add(self, kind: str, rows: Sequence[StoredRow]) -> None:
        append(self._connection, KINDS[kind], rows)


def _records_of(job_id: str, kind: str) -> Any:
    """Returns the query for a job's records of one kind."""
    model = KINDS[kind]
    groups = GroupRow.select(GroupRow.id).where(GroupRow.job_id == job_id)
    match kind:
        case "job_revision" | "sign_off":
            own = model.job_id == job_id
        case "calibration":
            own = model.id.in_(SQL(_CALIBRATIONS_USED, [job_id]))
        case "pull":
            assigned = EventRow.select(EventRow.subject).where(
                EventRow.group_id.in_(groups), EventRow.kind == EventKind.PULL_ASSIGNED
            )
            own = model.group_id.in_(groups) | model.id.in_(assigned)
        case "trace":
            readings = _records_of(job_id, "reading").select(ReadingRow.id)
            own = model.id.in_(readings.union_all(_records_of(job_id, "pull").select(PullRow.id)))
        case _:
            own = model.group_id.in_(groups)
    # A digest covers every column in the file, even one that the model does not know.
    return model.select(SQL("*")).where(own)
