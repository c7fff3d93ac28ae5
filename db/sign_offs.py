"""Sign-offs, and the digest of the records that each one covers."""

import hashlib
import json
from typing import Any

from boltwright.core.records import SignOff
from boltwright.db import models
from boltwright.db.connection import Connection
from boltwright.db.models import EventRow, PullRow, ReadingRow, SignOffRow, TraceRow
from boltwright.db.stamps import stamp_columns, stamp_from


class SignOffs:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, job_id: str, signed: SignOff) -> None:
        row = {"job_id": job_id, "signer": signed.signer, "digest": signed.digest}
        self._connection.insert(SignOffRow, [stamp_columns(signed.stamp) | row])

    def of(self, job_id: str) -> list[SignOff]:
        """Oldest first."""
        query = SignOffRow.select().where(SignOffRow.job_id == job_id)
        rows = self._connection.rows(query.order_by(SignOffRow.sort_order, SignOffRow.id))
        return [SignOff(stamp_from(row), row["signer"], row["digest"]) for row in rows]

    def digest(self, job_id: str) -> str:
        """SHA-256 of the job's records as stored. Empty columns are left out, so that a column
        added by a later format changes nothing."""
        groups = models.GroupRow.select(models.GroupRow.id).where(models.GroupRow.job_id == job_id)
        kinds: tuple[Any, ...] = (
            models.GroupRevisionRow,
            ReadingRow,
            PullRow,
            EventRow,
            models.VoidRow,
        )
        queries = [
            kind.select().where(kind.group_id.in_(groups)).order_by(kind.id) for kind in kinds
        ]
        assigned = EventRow.select(EventRow.subject).where(EventRow.group_id.in_(groups))
        queries.append(PullRow.select().where(PullRow.id.in_(assigned)).order_by(PullRow.id))
        found = hashlib.sha256()
        for query in queries:
            for row in self._connection.rows(query):
                filled = {key: value for key, value in row.items() if value is not None}
                found.update(json.dumps(filled, sort_keys=True, default=_hex).encode())
        read = ReadingRow.select(ReadingRow.id).where(ReadingRow.group_id.in_(groups))
        traced = TraceRow.select(TraceRow.record_id).where(TraceRow.record_id.in_(read))
        # One at a time: a job's waveforms need not fit in memory.
        for row in self._connection.rows(traced.order_by(TraceRow.record_id)):
            query = TraceRow.select().where(TraceRow.record_id == row["record_id"])
            found.update(self._connection.rows(query)[0]["content"])
        return found.hexdigest()


def _hex(raw: bytes) -> str:
    return bytes(raw).hex()
