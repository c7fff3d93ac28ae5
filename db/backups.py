"""Copies of a database that is in use."""

import os
import sqlite3
import uuid
from contextlib import closing, suppress
from pathlib import Path

from boltwright.db.errors import StoreError


def copy_database(source: Path, target: Path, busy_seconds: float) -> None:
    """One moment's state, checked before it gets its name. Writers carry on meanwhile."""
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with (
            closing(sqlite3.connect(source, timeout=busy_seconds)) as original,
            closing(sqlite3.connect(draft)) as copy,
        ):
            original.backup(copy)
            # So that the copy is one file.
            copy.execute("PRAGMA journal_mode=DELETE")
            if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise StoreError(f"{source} is damaged, so no backup was made of it.")
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    except (sqlite3.Error, OSError) as error:
        raise StoreError(f"The backup {target} could not be written: {error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
