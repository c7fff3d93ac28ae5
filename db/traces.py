"""The sampled signal behind a reading, kept apart so that lists of readings stay light."""

import zlib
from dataclasses import dataclass

import msgspec

from boltwright.db.connection import Connection, StoreError
from boltwright.db.models import TraceRow


@dataclass(frozen=True, slots=True)
class StoredTrace:
    """Named figures, and named columns of little-endian 32-bit floats."""

    figures: dict[str, float]
    columns: dict[str, bytes]


class Traces:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, reading_id: str, trace: StoredTrace) -> None:
        content = zlib.compress(msgspec.msgpack.encode(trace), 1)
        self._connection.insert(TraceRow, [{"reading_id": reading_id, "content": content}])

    def of(self, reading_id: str) -> StoredTrace:
        rows = self._connection.rows(TraceRow.select().where(TraceRow.reading_id == reading_id))
        try:
            return msgspec.msgpack.decode(zlib.decompress(rows[0]["content"]), type=StoredTrace)
        except (IndexError, zlib.error, msgspec.MsgspecError) as error:
            raise StoreError(
                "A stored waveform is missing or damaged. Restore a backup."
            ) from error
