"""All the records of one job, as rows: to sign them, send them, and take them in."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from boltwright.core.records import EventKind
from boltwright.db.connection import Connection, StoredRow
from boltwright.db.errors import StoreError
from boltwright.db.ledger import KINDS, append, digest_of

_GROUPS = "group_id IN (SELECT id FROM bolt_group WHERE job_id = ?1)"
_PULLS = (
    f"({_GROUPS} OR id IN (SELECT subject FROM bolt_event "
    f"WHERE {_GROUPS} AND kind = '{EventKind.PULL_ASSIGNED}'))"
)
_OWN = {
    "job_revision": "job_id = ?1",
    "group_revision": _GROUPS,
    "calibration": (
        "id IN (SELECT json_extract(applied.value, '$.provenance.id') FROM group_revision, "
        f"json_each(plan, '$.joint.calibrations') AS applied WHERE {_GROUPS})"
    ),
    "reading": _GROUPS,
    "pull": _PULLS,
    "bolt_event": _GROUPS,
    "void": _GROUPS,
    "trace": (
        f"id IN (SELECT id FROM reading WHERE {_GROUPS} "
        f"UNION ALL SELECT id FROM pull WHERE {_PULLS})"
    ),
    "sign_off": "job_id = ?1",
}
# A job may be renamed, archived or signed again without leaving its sign-off behind.
_SIGNED = ("group_revision", "reading", "pull", "bolt_event", "void")


@dataclass(frozen=True, slots=True)
class Fingerprint:
    digest: str
    records: int
    # How many of them no longer match the digest they were saved with.
    altered: int


class JobRecords:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def every(self, job_id: str) -> Iterator[tuple[str, StoredRow]]:
        """Each with its kind, after those that it refers to."""
        for kind in KINDS:
            for row in self._connection.stream(f"SELECT * FROM {kind} WHERE {_OWN[kind]}", job_id):
                yield kind, row

    def count(self, job_id: str) -> int:
        return sum(self._count(kind, job_id) for kind in KINDS)

    def count_signed(self, job_id: str) -> int:
        """Records are only ever added, so while this stays the same, so does the digest."""
        return sum(self._count(kind, job_id) for kind in _SIGNED)

    def fingerprint(self, job_id: str) -> Fingerprint:
        """Worked out from the records as they stand, and the same on any laptop that has them."""
        own = {kind: _OWN[kind] for kind in _SIGNED}
        # A pull's curve may come a moment after it, and no load rests on one.
        own["trace"] = f"id IN (SELECT id FROM reading WHERE {_GROUPS})"
        digests, altered = [], 0
        for kind, condition in own.items():
            for row in self._connection.stream(f"SELECT * FROM {kind} WHERE {condition}", job_id):
                digests.append(digest_of(kind, row))
                altered += digests[-1] != row["digest"]
        whole = hashlib.sha256(b"".join(sorted(digests))).hexdigest()
        return Fingerprint(whole, self.count_signed(job_id), altered)

    def unknown(self, kind: str, rows: Sequence[StoredRow]) -> list[StoredRow]:
        """Those that are not here yet. At most 500 at a time."""
        marks = ", ".join("?" * len(rows))
        sql = f"SELECT id, digest FROM {kind} WHERE id IN ({marks})"
        held = {r["id"]: r["digest"] for r in self._connection.query(sql, *(r["id"] for r in rows))}
        for row in rows:
            if held.get(row["id"], row["digest"]) != row["digest"]:
                raise StoreError(
                    f"The record {row['id']} differs between the file and this database, so one "
                    "of them was altered. Nothing was merged. Run verify on both laptops."
                )
        return [row for row in rows if row["id"] not in held]

    def add(self, kind: str, rows: Sequence[StoredRow]) -> None:
        append(self._connection, KINDS[kind], rows)

    def _count(self, kind: str, job_id: str) -> int:
        sql = f"SELECT count(*) AS found FROM {kind} WHERE {_OWN[kind]}"
        return int(self._connection.query(sql, job_id)[0]["found"])
