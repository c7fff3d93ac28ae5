"""Records stored as JSON text. Their field names are part of the file format."""

from typing import TypeVar

import msgspec

from boltwright.core.errors import InputError
from boltwright.db.errors import StoreError

T = TypeVar("T")


def encode(value: object) -> str:
    return msgspec.json.encode(value).decode()


def decode(text: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(text, type=kind)
    except (msgspec.MsgspecError, InputError) as error:
        raise StoreError(f"A stored record is damaged ({error}). Restore a backup.") from error
