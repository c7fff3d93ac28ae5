"""Readings, wrench pulls and decisions about bolts. They can be added and voided, nothing else."""

from collections.abc import Sequence
from typing import Any

from peewee import SQL, fn

from boltwright.core.records import (
    BoltEvent,
    EventKind,
    Observation,
    Pull,
    Reading,
    Source,
    Stage,
    Void,
)
from boltwright.db.connection import Connection, Row
from boltwright.db.documents import decode, encode
from boltwright.db.models import EventRow, PullRow, ReadingRow, VoidRow
from boltwright.db.stamps import stamp_columns, stamp_from

_READING_COLUMNS = (
    "group_id",
    "revision_id",
    "bolt",
    "instrument",
    "pass_number",
    "turned",
    "torque",
    "angle",
)
_PULL_COLUMNS = (
    "group_id",
    "bolt",
    "torque",
    "angle",
    "loosening",
    "instrument",
    "tool_key",
    "remarks",
)


class Evidence:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add_readings(self, readings: Sequence[Reading]) -> None:
        rows = [
            _columns(reading, *_READING_COLUMNS, "stage", "source")
            | {"observation": encode(reading.observation), "raw_bytes": reading.raw}
            for reading in readings
        ]
        self._connection.insert(ReadingRow, rows)

    def add_pull(self, pull: Pull) -> None:
        row = _columns(pull, *_PULL_COLUMNS, "source") | {"raw_bytes": pull.raw}
        self._connection.insert(PullRow, [row])

    def add_event(self, event: BoltEvent) -> None:
        self._connection.insert(EventRow, [_columns(event, "group_id", "bolt", "kind", "subject")])

    def add_void(self, group_id: str, record_id: str, void: Void) -> None:
        row = _columns(void, "reason") | {"group_id": group_id, "record_id": record_id}
        self._connection.insert(VoidRow, [row])

    def readings(self, group_id: str, bolt: int | None = None) -> list[Reading]:
        voids = self._voids(group_id)
        return [
            Reading(
                stamp=stamp_from(row),
                stage=Stage(row["stage"]),
                source=Source(row["source"]),
                raw=row["raw_bytes"],
                observation=decode(row["observation"], Observation),
                void=voids.get(row["id"]),
                **{name: row[name] for name in _READING_COLUMNS},
            )
            for row in self._rows(ReadingRow, group_id, bolt)
        ]

    def pulls(self, group_id: str, bolt: int | None = None) -> list[Pull]:
        return [_pull(row) for row in self._rows(PullRow, group_id, bolt)]

    def pulls_by_id(self, ids: Sequence[str]) -> list[Pull]:
        return [pull for one in ids for pull in self._pulls(PullRow.id == one, 1)]

    def pull_with_key(self, key: str) -> Pull | None:
        return next(iter(self._pulls(PullRow.tool_key == key, 1)), None)

    def recent_tool_results(self, most: int) -> list[Pull]:
        """Oldest first."""
        return self._pulls(PullRow.tool_key.is_null(False), most)[::-1]

    def undecided_pulls(self, most: int) -> list[Pull]:
        decided = EventRow.select(EventRow.subject).where(EventRow.subject != "")
        return self._pulls(PullRow.group_id.is_null() & PullRow.id.not_in(decided), most)

    def _pulls(self, condition: Any, most: int) -> list[Pull]:
        """The last ones stored, newest first."""
        query = PullRow.select().where(condition).order_by(SQL("rowid").desc()).limit(most)
        return [_pull(row) for row in self._connection.rows(query)]

    def events(self, group_id: str, bolt: int | None = None) -> list[BoltEvent]:
        rows = self._rows(EventRow, group_id, bolt)
        voids = self._voids(group_id) if rows else {}
        return [
            BoltEvent(
                stamp_from(row),
                group_id,
                row["bolt"],
                EventKind(row["kind"]),
                row["subject"],
                voids.get(row["id"]),
            )
            for row in rows
        ]

    def last_read_tight(self, group_id: str) -> list[int]:
        """For each bolt that has been, in the order of stamps; latest first."""
        voided = VoidRow.select(VoidRow.record_id).where(VoidRow.group_id == group_id)
        query = ReadingRow.select(fn.MAX(ReadingRow.sort_order).alias("last")).where(
            (ReadingRow.group_id == group_id)
            & (ReadingRow.stage != Stage.REFERENCE)
            & ReadingRow.id.not_in(voided)
        )
        rows = self._connection.rows(query.group_by(ReadingRow.bolt))
        return sorted((row["last"] for row in rows), reverse=True)

    def last_bolt_with_records(self, group_id: str) -> int:
        models: tuple[Any, ...] = (ReadingRow, PullRow, EventRow)
        queries = (
            model.select(fn.MAX(model.bolt).alias("last")).where(model.group_id == group_id)
            for model in models
        )
        return max(int(self._connection.rows(query)[0]["last"] or 0) for query in queries)

    def _rows(self, model: Any, group_id: str, bolt: int | None) -> list[Row]:
        query = model.select().where(model.group_id == group_id)
        if bolt is not None:
            query = query.where(model.bolt == bolt)
        return self._connection.rows(query.order_by(model.sort_order, model.id))

    def _voids(self, group_id: str) -> dict[str, Void]:
        rows = self._rows(VoidRow, group_id, None)
        return {row["record_id"]: Void(stamp_from(row), row["reason"]) for row in reversed(rows)}


def _columns(record: Reading | Pull | BoltEvent | Void, *names: str) -> Row:
    return stamp_columns(record.stamp) | {name: getattr(record, name) for name in names}


def _pull(row: Row) -> Pull:
    columns = {name: row[name] for name in _PULL_COLUMNS}
    return Pull(
        stamp=stamp_from(row), source=Source(row["source"]), raw=row["raw_bytes"], **columns
    )
