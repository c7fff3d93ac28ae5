"""Finding the groups whose order a wrong date has pushed ahead, and their records' places."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

from boltwright.core.history import ordering
from boltwright.core.history.dates import DAY, microseconds
from boltwright.core.history.ordering import Dated, Span, with_span
from boltwright.db import stamps
from boltwright.db.connection import Queries, StoredRow
from boltwright.db.documents import decode, encode
from boltwright.db.models import ClockRow, GroupRow, SettingRow

_SPANS = "seen-ahead:"
# All that `places` asks is raw SQL, because it runs several times with each saved reading.
_IS_PUSHED = f"""SELECT 1 FROM clock WHERE scope = ?1 AND last > ?2
    UNION ALL SELECT 1 FROM setting WHERE key = '{_SPANS}' || ?1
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
    """Holds the places of a group's pushed records, by their ids. Most groups have none."""

    by_id: Mapping[str, int] = field(default_factory=dict)
    # Whether they put the records in another sequence than the stored one.
    reorders: bool = False
    # The ids of those whose own date was more than a day ahead.
    dated_ahead: frozenset[str] = frozenset()


class Ordering(Queries):
    # The last group worked out, as one save asks several times.
    _kept: tuple[object, Places] = None, Places()

    def places(self, group_id: str) -> Places:
        time = stamps.local_now()
        now = microseconds(time)
        if not self._connection.query(_IS_PUSHED, group_id, now + DAY):
            return Places()
        spans = self.spans(group_id)
        minute = time.replace(second=0, microsecond=0)
        version = group_id, minute, spans, self._connection.query(_VERSION, group_id)
        kept_version, places = self._kept
        if kept_version != version:
            records = self._records(group_id)
            made_by = ordering.pushed_records(records, now, spans)
            by_id = ordering.places_of_pushed(records, made_by)
            orders = (by_id.get(record.id, record.order) for record in records)
            reorders = any(later < earlier for earlier, later in pairwise(orders))
            ahead = (one.id for one in records if one.time > made_by.get(one.id, one.time) + DAY)
            places = Places(by_id, reorders, frozenset(ahead))
            self._kept = version, places
        return places

    def spans(self, group_id: str) -> list[Span]:
        """Returns the ranges of the group's order that were seen to lie in the future."""
        rows = self._connection.query("SELECT value FROM setting WHERE key = ?", _SPANS + group_id)
        return decode(rows[0]["value"], list[Span]) if rows else []

    def add_span(self, group_id: str, span: Span) -> None:
        row = {"key": _SPANS + group_id, "value": encode(with_span(self.spans(group_id), span))}
        self._connection.insert(SettingRow, [row], "REPLACE")

    def remember_if_ahead(self, group_id: str) -> None:
        """Keeps the group's present order for when its wrong date is no longer in the future."""
        now = microseconds(stamps.local_now())
        if (last := stamps.OrderClock(self._connection).last(group_id)) > now + DAY:
            self.add_span(group_id, Span(now, last))

    def pushed_groups(self) -> dict[str, int]:
        """Returns the last order of each group in which that is more than a day ahead."""
        query = ClockRow.select().join(GroupRow, on=GroupRow.id == ClockRow.scope)
        ahead = ClockRow.last > microseconds(stamps.local_now()) + DAY
        rows = self._connection.rows(query.where(ahead))
        return {row["scope"]: row["last"] for row in rows}

    def _records(self, group_id: str) -> list[Dated]:
        voids = self._connection.query("SELECT * FROM void WHERE group_id = ?", group_id)
        voided_at = {row["record_id"]: _time(row) for row in voids}
        found: dict[str, Dated] = {}
        for row in self._connection.query(_RECORDS, group_id):
            key, time = row["key"], _time(row)
            disowned = voided_at.get(row["import_key"], time) < time - DAY
            imported = row["import_key"] is not None
            bolt, order = row["bolt"], row["sort_order"]
            found.setdefault(key, Dated(key, bolt, order, time, row["entered"], imported, disowned))
        return list(found.values())


def _time(row: StoredRow) -> int:
    return microseconds(datetime.fromisoformat(row["utc"]))
