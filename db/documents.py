"""Records stored as JSON text. Their field names are part of the file format."""

from typing import TypeVar

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan
from boltwright.core.workable import check_workable
from boltwright.db.errors import StoreError

T = TypeVar("T")


def encode(value: object) -> str:
    return msgspec.json.encode(value).decode()


def decode(text: str, kind: type[T]) -> T:
    try:
        return msgspec.json.decode(text, type=kind)
    except msgspec.MsgspecError as error:
        raise _damaged(error) from error


def workable(plan: Plan) -> Plan:
    """Returns a decoded plan if it can be worked with, even beyond the limits on new input."""
    try:
        check_workable(plan)
    except InputError as error:
        raise _damaged(error) from error
    return plan


def _damaged(error: Exception) -> StoreError:
    return StoreError(f"A stored record is damaged ({str(error).rstrip('.')}). Restore a backup.")
