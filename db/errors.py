"""The errors of the store, and what SQLite's own errors mean to a user."""

import sqlite3

from boltwright.core.errors import BoltwrightError

_DAMAGED = "is damaged. Run verify; restore puts a backup in its place, and keeps this file."
_BUSY = "is busy with another program's write, so nothing was saved. Try again."
_EXPLANATIONS = {
    sqlite3.SQLITE_NOTADB: "is not a Boltwright database, or its start is damaged.",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_FULL: "is on a full disk, so nothing was saved. Free some space and try again.",
    sqlite3.SQLITE_READONLY: (
        "is read-only, so nothing was saved. Check its permissions and its folder's."
    ),
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_LOCKED: _BUSY,
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the path and its permissions.",
    sqlite3.SQLITE_IOERR: (
        "could not be read or written. Check that the disk is present and not full."
    ),
}


class StoreError(BoltwrightError):
    """The database could not be opened, read or written. Nothing was half saved."""


class LostFileError(StoreError):
    """A file of the open database was deleted or replaced, so nothing more can be saved."""


def error_code(error: Exception) -> int:
    """Returns SQLite's primary result code, or 0 if the error did not come from SQLite."""
    # An extended code, such as SQLITE_IOERR_WRITE, has the primary code in its lowest byte.
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_busy(error: sqlite3.Error) -> bool:
    """Returns whether SQLite failed only because another connection holds a lock."""
    return error_code(error) == sqlite3.SQLITE_BUSY


def explanation(error: Exception) -> str:
    """Returns the words that follow the database's path in a message about the error."""
    while hasattr(error, "orig"):  # peewee wraps SQLite's error, and may do so twice
        error = error.orig
    code = error_code(error)
    # Python itself raises this one, with no code, for text that is not UTF-8.
    if isinstance(error, sqlite3.OperationalError) and not code:
        return "holds damaged text. Run verify."
    # SQLite has no code for damaged JSON, so only the text can tell.
    if code == sqlite3.SQLITE_ERROR and "malformed JSON" in str(error):
        return _DAMAGED
    return _EXPLANATIONS.get(code, f"refused the operation: {error}.")
