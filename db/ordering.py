"""Finding the groups whose order a wrong date has pushed ahead, and their records' places."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from boltwright.core.dates import DAY, microseconds
from boltwright.core.ordering import Dated, places_of_pushed
from boltwright.db import stamps
from boltwright.db.connection import Connection, Row

_MINUTE = 60_000_000
_IS_PUSHED = f"""SELECT 1 FROM clock WHERE scope = ?1 AND last > ?2
    UNION ALL SELECT 1 FROM void
    WHERE group_id = ?1 AND sort_order > strftime('%s', utc) * 1000000 + {DAY} LIMIT 1"""
_VERSION = """SELECT (SELECT last FROM clock WHERE scope = ?1) AS last,
    (SELECT count(*) FROM reading WHERE group_id = ?1) AS readings,
    (SELECT count(*) FROM bolt_event WHERE group_id = ?1) AS events,
    (SELECT count(*) FROM void WHERE group_id = ?1) AS voids"""
_RECORDS = """SELECT coalesce(import_key, id) AS key, import_key, bolt, sort_order, utc,
        rowid AS entered FROM reading WHERE group_id = ?1
    UNION ALL SELECT id, NULL, bolt, sort_order, utc, NULL FROM bolt_event WHERE group_id = ?1
    ORDER BY sort_order, key"""


@dataclass(frozen=True, slots=True)
class Places:
    """The places of a group's pushed records, by their ids. Most groups have none."""

    by_id: Mapping[str, int] = field(default_factory=dict)
    # Whether they put the records in another sequence than the stored one.
    reorders: bool = False


class Ordering:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        # The last group worked out, as one save asks several times.
        self._kept: tuple[object, Places] = None, Places()

    def places(self, group_id: str) -> Places:
        now = microseconds(stamps.local_now())
        if not self._connection.query(_IS_PUSHED, group_id, now + DAY):
            return Places()
        version = group_id, now // _MINUTE, self._connection.query(_VERSION, group_id)
        kept_version, places = self._kept
        if kept_version != version:
            records = self._records(group_id)
            by_id = places_of_pushed(records, now)
            orders = (by_id.get(record.id, record.order) for record in records)
            places = Places(by_id, any(later < earlier for earlier, later in pairwise(orders)))
            self._kept = version, places
        return places

    def count_dated_ahead(self, group_id: str) -> int:
        """Returns how many of the group's readings that count are dated more than a day ahead."""
        if not self.places(group_id).by_id:
            return 0
        sql = (
            "SELECT count(*) AS found FROM reading WHERE group_id = ?1 "
            "AND strftime('%s', utc) * 1000000 > ?2 "
            "AND coalesce(import_key, id) NOT IN (SELECT record_id FROM void WHERE group_id = ?1)"
        )
        tomorrow = microseconds(stamps.local_now()) + DAY
        return int(self._connection.query(sql, group_id, tomorrow)[0]["found"])

    def pushed_groups(self) -> dict[str, int]:
        """Returns the last order of each group in which that is more than a day ahead."""
        sql = "SELECT scope, last FROM clock JOIN bolt_group ON id = scope WHERE last > ?"
        rows = self._connection.query(sql, microseconds(stamps.local_now()) + DAY)
        return {row["scope"]: row["last"] for row in rows}

    def _records(self, group_id: str) -> list[Dated]:
        voids = self._connection.query("SELECT * FROM void WHERE group_id = ?", group_id)
        voided_at = {row["record_id"]: _time(row) for row in voids}
        found: dict[str, Dated] = {}
        for row in self._connection.query(_RECORDS, group_id):
            key, time = row["key"], _time(row)
            disowned = voided_at.get(row["import_key"], time) < time - DAY
            origin = row["entered"], row["import_key"] is not None, disowned
            found.setdefault(key, Dated(key, row["bolt"], row["sort_order"], time, *origin))
        return list(found.values())


def _time(row: Row) -> int:
    return microseconds(datetime.fromisoformat(row["utc"]))
