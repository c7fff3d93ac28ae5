"""The sampled signal behind a reading or a pull, kept apart so that lists stay light."""

import struct
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import msgspec

from boltwright.db.connection import Queries
from boltwright.db.errors import StoreError
from boltwright.db.ledger import append
from boltwright.db.models import TraceRow

# Room for two columns of ten million samples, and their names.
_MOST_BYTES = 81_000_000


@dataclass(frozen=True, slots=True)
class StoredTrace:
    """Holds named figures, and named columns of little-endian 32-bit floats."""

    figures: dict[str, float]
    columns: dict[str, bytes]


class Traces(Queries):
    def add(self, record_id: str, trace: StoredTrace) -> None:
        content = zlib.compress(msgspec.msgpack.encode(trace), 1)
        append(self._connection, TraceRow, [{"id": record_id, "content": content}])

    def add_columns(self, record_id: str, columns: Mapping[str, Iterable[float]]) -> None:
        listed = {name: list(values) for name, values in columns.items()}
        packed = {name: struct.pack(f"<{len(v)}f", *v) for name, v in listed.items()}
        self.add(record_id, StoredTrace({}, packed))

    def columns(self, record_id: str) -> dict[str, tuple[float, ...]]:
        stored = self.of(record_id).columns
        return {name: struct.unpack(f"<{len(data) // 4}f", data) for name, data in stored.items()}

    def has(self, record_id: str) -> bool:
        query = TraceRow.select(TraceRow.id).where(TraceRow.id == record_id)
        return bool(self._connection.rows(query))

    def of(self, record_id: str) -> StoredTrace:
        rows = self._connection.rows(TraceRow.select().where(TraceRow.id == record_id))
        return unpack(rows[0]["content"] if rows else b"")


def unpack(content: bytes) -> StoredTrace:
    try:
        packed = zlib.decompressobj().decompress(content, _MOST_BYTES)
        return msgspec.msgpack.decode(packed, type=StoredTrace)
    except (zlib.error, msgspec.MsgspecError) as error:
        raise StoreError("A stored waveform is missing or damaged. Restore a backup.") from error
