"""Ids, times and the order of records."""

import os
import uuid
from datetime import UTC, datetime, timedelta, timezone
from typing import Any

from boltwright.core.history.dates import microseconds
from boltwright.core.records import Stamp
from boltwright.db.connection import Queries, StoredRow
from boltwright.db.models import ClockRow


def new_id() -> str:
    return uuid.uuid4().hex


def new_ids(count: int) -> list[str]:
    """Returns many ids for one call to the system, which takes longer than storing one."""
    digits = os.urandom(16 * count).hex()
    return [digits[start : start + 32] for start in range(0, len(digits), 32)]


def local_now() -> datetime:
    return datetime.now(UTC).astimezone()


class OrderClock(Queries):
    """Orders the records of one job or group even when the wall clock jumps back."""

    def last(self, scope: str) -> int:
        """Returns the highest order known in the job or group whose id is `scope`, or 0."""
        # Raw SQL, because it runs with each saved reading.
        rows = self._connection.query("SELECT last FROM clock WHERE scope = ?", scope)
        return int(rows[0]["last"]) if rows else 0

    def observe(self, scope: str, order: int) -> None:
        """Makes sure that later stamps sort after `order`."""
        with self._connection.transaction():
            if order > self.last(scope):
                self._connection.insert(ClockRow, [{"scope": scope, "last": order}], "REPLACE")

    def stamp(self, scope: str, operator: str) -> Stamp:
        now = local_now()
        with self._connection.transaction():
            order = max(microseconds(now), self.last(scope) + 1)
            self.observe(scope, order)
        return Stamp(new_id(), order, now, operator)


def stamped_row(stamp: Stamp, **columns: object) -> StoredRow:
    """Returns the row of a record: the columns of its stamp, and its own."""
    offset = stamp.time.utcoffset()
    return {
        "id": stamp.id,
        "sort_order": stamp.order,
        "utc": stamp.time.astimezone(UTC).isoformat(),
        "utc_offset": int(offset.total_seconds()) if offset else 0,
        "operator": stamp.operator,
    } | columns


def stamp_from(row: StoredRow) -> Stamp:
    zone = timezone(timedelta(seconds=row["utc_offset"]))
    time = datetime.fromisoformat(row["utc"]).astimezone(zone)
    return Stamp(row["id"], row["sort_order"], time, row["operator"])


def oldest_first(query: Any) -> Any:
    """Returns a peewee query for records, sorted as every laptop sorts them."""
    return query.order_by(query.model.sort_order, query.model.id)
