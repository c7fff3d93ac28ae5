"""Sign-offs of jobs."""

from boltwright.core.records import SignOff
from boltwright.db.connection import Queries
from boltwright.db.ledger import append
from boltwright.db.models import SignOffRow
from boltwright.db.stamps import stamp_columns, stamp_from


class SignOffs(Queries):
    def add(self, job_id: str, signed: SignOff) -> None:
        row = {
            "job_id": job_id,
            "signer": signed.signer,
            "data_digest": signed.digest,
            "records": signed.records,
        }
        append(self._connection, SignOffRow, [stamp_columns(signed.stamp) | row])

    def of(self, job_id: str) -> list[SignOff]:
        """Returns the job's sign-offs, oldest first."""
        query = SignOffRow.select().where(SignOffRow.job_id == job_id)
        rows = self._connection.rows(query.order_by(SignOffRow.sort_order, SignOffRow.id))
        return [SignOff(stamp_from(r), r["signer"], r["data_digest"], r["records"]) for r in rows]
