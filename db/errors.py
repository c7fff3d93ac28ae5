import sqlite3

from boltwright.core.errors import BoltwrightError


class StoreError(BoltwrightError):
    """The database could not be opened, read or written. Nothing was half saved."""


class LostFileError(StoreError):
    """A file of the open database was deleted or replaced, so nothing more can be saved."""


def is_busy(error: sqlite3.Error) -> bool:
    """Returns whether SQLite failed only because another connection holds a lock."""
    return getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY")
