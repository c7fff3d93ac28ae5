"""Sign-offs of jobs."""

from boltwright.core.records import SignOff
from boltwright.db.connection import Queries
from boltwright.db.ledger import append
from boltwright.db.models import SignOffRow
from boltwright.db.stamps import oldest_first, stamp_from, stamped_row


class SignOffs(Queries):
    def add(self, job_id: str, signed: SignOff) -> None:
        covered = {"job_id": job_id, "data_digest": signed.digest, "records": signed.records}
        row = stamped_row(signed.stamp, signer=signed.signer, **covered)
        append(self._connection, SignOffRow, [row])

    def of(self, job_id: str) -> list[SignOff]:
        """Returns the job's sign-offs, oldest first."""
        query = SignOffRow.select().where(SignOffRow.job_id == job_id)
        rows = self._connection.rows(oldest_first(query))
        return [SignOff(stamp_from(r), r["signer"], r["data_digest"], r["records"]) for r in rows]
