"""Copies of a database that is in use."""

import os
import sqlite3
import uuid
from contextlib import closing, suppress
from pathlib import Path

from boltwright.core.progress import Meter, no_progress
from boltwright.db.errors import StoreError, error_code, is_busy

# The files of SQLite's write-ahead log have the database's name with these endings.
LOG_ENDINGS = ("-wal", "-shm")


class DamagedCopyError(StoreError):
    """The copy failed SQLite's check, so it was not kept."""


def address(path: Path) -> str:
    """Returns the path or URI by which SQLite opens the file.

    A file in a folder that cannot be written, as on a locked stick, is read without its log.
    """
    path = path.absolute()
    locked = path.exists() and not any(os.access(one, os.W_OK) for one in (path, path.parent))
    if locked and not Path(f"{path}-wal").exists():
        return f"{path.as_uri()}?immutable=1"
    return str(path)


def copy_database(source: Path, target: Path, busy_seconds: float, meter: Meter) -> None:
    """Copies the database as it is at one moment. Writers carry on meanwhile."""
    try:
        with closing(sqlite3.connect(address(source), uri=True, timeout=busy_seconds)) as original:
            # Inside one read, so that another program's write does not start the copy again.
            original.execute("BEGIN")
            original.execute("SELECT count(*) FROM sqlite_master").fetchone()
            write_copy(original, target, meter)
    except DamagedCopyError:
        raise StoreError(f"{source} is damaged, so no copy was made of it.") from None
    except (sqlite3.Error, OSError) as error:
        if error_code(error) in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            raise StoreError(f"{source} is damaged, or is no database.") from error
        why = getattr(error, "strerror", None) or error
        raise StoreError(f"The backup {target} could not be written: {why}.") from error


def write_copy(original: sqlite3.Connection, target: Path, meter: Meter = no_progress) -> None:
    """Writes what the connection sees to a file, which is checked before it gets its name."""
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with closing(sqlite3.connect(draft)) as copy:
            original.backup(
                copy, pages=2000, progress=lambda _, left, of: meter(1 - left / max(of, 1))
            )
            # So that the copy is one file.
            copy.execute("PRAGMA journal_mode=DELETE")
            if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise DamagedCopyError("The database is damaged.")
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def is_open_elsewhere(database: Path) -> bool:
    """Returns whether any connection, of this program or another, has the file open."""
    try:
        with closing(sqlite3.connect(database, timeout=0.2)) as probe:
            probe.execute("PRAGMA locking_mode=EXCLUSIVE")
            probe.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        return is_busy(error)
    return False
