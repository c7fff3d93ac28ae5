"""Records as SQLite holds them: each with a digest of its content, and a link in one hash chain."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import msgspec
import peewee

from boltwright.db import models
from boltwright.db.connection import Connection, StoredRow

# In an order that satisfies the foreign keys.
_MODELS: tuple[Any, ...] = (
    models.JobRevisionRow,
    models.GroupRevisionRow,
    models.CalibrationRow,
    models.ReadingRow,
    models.PullRow,
    models.EventRow,
    models.VoidRow,
    models.TraceRow,
    models.SignOffRow,
)
KINDS: Mapping[str, Any] = {model._meta.table_name: model for model in _MODELS}
_TYPES = {
    peewee.TextField: str,
    peewee.IntegerField: int,
    peewee.BooleanField: int,
    peewee.FloatField: float,
    peewee.BlobField: bytes,
}
# Adding zero turns -0.0 into 0.0, as SQLite does.
_AS_STORED: Mapping[type, Callable[[Any], object]] = {float: lambda value: value + 0.0}


@cache
def column_types(kind: str) -> dict[str, type]:
    return {name: _TYPES[type(field)] for name, field in KINDS[kind]._meta.columns.items()}


def digest_of(kind: str, row: StoredRow) -> bytes:
    """Returns the SHA-256 of a record's content.

    Empty columns are left out, so that a column added by a later format changes nothing.
    """
    filled = sorted((k, v) for k, v in row.items() if v is not None and k != "digest")
    return hashlib.sha256(msgspec.msgpack.encode([kind, filled])).digest()


def link_after(previous: bytes, entry: StoredRow, digest: bytes) -> bytes:
    """Returns the link of a chain entry, which covers its record and every link before it."""
    named = [entry[key] for key in ("kind", "record_id", "group_id", "bolt")]
    return hashlib.sha256(msgspec.msgpack.encode([previous, *named, digest])).digest()


def chain_end(connection: Connection) -> models.ChainEnd:
    # Raw SQL, because it runs with each saved reading.
    rows = connection.query("SELECT length, link FROM chain_end")
    return models.ChainEnd(**rows[0]) if rows else models.ChainEnd()


def append(connection: Connection, model: Any, rows: Sequence[StoredRow]) -> None:
    """Saves records with their digests and links. No record enters the database another way."""
    kind = model._meta.table_name
    types = column_types(kind).items()
    filled = {name for row in rows for name, value in row.items() if value is not None}
    converters = [(name, _AS_STORED.get(held, held)) for name, held in types if name in filled]
    records, entries = [], []
    with connection.transaction():
        length, link = chain_end(connection)
        for row in rows:
            record = {n: None if row.get(n) is None else make(row[n]) for n, make in converters}
            record["digest"] = digest = digest_of(kind, record)
            length += 1
            # The place is repeated here so that a removed record can still be named.
            place = {"group_id": record.get("group_id"), "bolt": record.get("bolt")}
            entry = {"position": length, "kind": kind, "record_id": record["id"], **place}
            entry["link"] = link = link_after(link, entry, digest)
            records.append(record)
            entries.append(entry)
        connection.insert(model, records)
        connection.insert(models.ChainRow, entries)
        end = {"id": 1, "length": length, "link": link}
        connection.insert(models.ChainEndRow, [end], "REPLACE")
