"""What is cached about bolts. It is derived from the records, and can be worked out again.

The raw SQL here runs with each saved reading, or for the lists of the first screen.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import msgspec

from boltwright.core.assessment.judgement import Tally
from boltwright.core.records import BoltState
from boltwright.core.results.summary import Summary
from boltwright.db.connection import Queries
from boltwright.db.documents import encode
from boltwright.db.models import BoltRow, GroupRow, JobRow, TallyRow
from boltwright.db.queries.withdrawn import WITHDRAWN

_DECODER = msgspec.json.Decoder(Summary)


class Summaries(Queries):
    # The last group read, by stored text: between two readings few of its bolts change.
    _decoded: Mapping[str, Summary] = {}

    def of(self, group_id: str) -> list[Summary]:
        """Returns the summary of each bolt, or an empty list if one cannot be read."""
        sql = "SELECT summary FROM bolt WHERE group_id = ? ORDER BY position"
        texts = [row["summary"] for row in self._connection.query(sql, group_id)]
        known = self._decoded
        with suppress(msgspec.MsgspecError):
            self._decoded = found = {t: known.get(t) or _DECODER.decode(t) for t in texts}
            return list(found.values())
        return []

    def save(self, group_id: str, bolts: Iterable[Summary]) -> None:
        sql = (
            "INSERT INTO bolt VALUES (?1, ?2, ?3, ?4) "
            "ON CONFLICT (group_id, position) DO UPDATE SET state = ?3, summary = ?4"
        )
        rows = [(group_id, bolt.position, bolt.state, encode(bolt)) for bolt in bolts]
        self._connection.run_for_each(sql, rows)

    def add_missing_bolts(self, bolts: Iterable[tuple[str, int]]) -> None:
        """Adds bolts, so that records can refer to them before their setup is in force."""
        empty = {"state": BoltState.UNREAD, "summary": ""}
        rows = [{"group_id": group_id, "position": bolt, **empty} for group_id, bolt in bolts]
        self._connection.insert(BoltRow, rows, "IGNORE")

    def save_audit(self, group_id: str, tally: Tally) -> None:
        sql = "UPDATE bolt_group SET audit_due = ?, audit_unread = ? WHERE id = ?"
        with self._connection.transaction():
            self._connection.query(sql, tally.audit_due, tally.audit_unread, group_id)

    def unchecked(self) -> list[str]:
        """Returns the groups that an older release assessed last, those of recent jobs first."""
        query = GroupRow.select(GroupRow.id).join(JobRow, on=JobRow.id == GroupRow.job_id)
        query = query.where(GroupRow.audit_unread.is_null())
        ordered = query.order_by(JobRow.archived, JobRow.touched.desc(), GroupRow.created)
        return [row["id"] for row in self._connection.rows(ordered)]

    def tallies_of(self, group_ids: Sequence[str]) -> dict[str, Tally]:
        return self._count("id", "id", group_ids)

    def tallies_by_job(self, job_ids: Sequence[str]) -> dict[str, Tally]:
        return self._count("job_id", "job_id", job_ids)

    def tallies_by_group(self, job_id: str) -> dict[str, Tally]:
        return self._count("id", "job_id", [job_id])

    def _count(self, key: str, by: str, wanted: Sequence[str]) -> dict[str, Tally]:
        """Returns a tally for each `key`, of the groups whose column `by` is in `wanted`."""
        chosen = f"{by} IN ({', '.join('?' * len(wanted))}) AND id NOT IN {WITHDRAWN}"
        sql = (
            f"SELECT {key} AS key, state, sum(bolts) AS bolts FROM bolt_group "
            f"JOIN tally ON group_id = id WHERE {chosen} AND bolts GROUP BY 1, 2"
        )
        counts: dict[str, Counter[BoltState]] = defaultdict(Counter)
        for row in self._connection.query(sql, *wanted):
            counts[row["key"]][BoltState(row["state"])] = row["bolts"]
        sql = (
            f"SELECT {key} AS key, coalesce(sum(audit_unread), 0) AS audit_unread, "
            "min(audit_due) AS audit_due, sum(disputed) AS two_setups, "
            f"sum(audit_unread IS NULL) AS unchecked FROM bolt_group WHERE {chosen} GROUP BY 1"
        )
        tallies: dict[str, Tally] = defaultdict(Tally)
        for row in self._connection.query(sql, *wanted):
            found = row.pop("key")
            tallies[found] = Tally(counts[found], **row)
        return tallies


def groups_with(states: Sequence[BoltState]) -> Any:
    """Returns the query for the ids of the groups that have a bolt in one of the states."""
    return TallyRow.select(TallyRow.group_id).where(TallyRow.state.in_(states), TallyRow.bolts > 0)
