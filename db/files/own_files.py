"""The files of an open database, and noticing when one is deleted or replaced."""

import sqlite3
import tempfile
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from boltwright.db.errors import LostFileError, StoreError, error_code
from boltwright.db.files.backups import LOG_ENDINGS, write_copy
from boltwright.db.files.file_guard import FileGuard, identity
from boltwright.db.files.instrument_lock import LOCK_ENDING
from boltwright.db.models import ChainEnd


class OwnFiles:
    """Guards the files that `raw` has open, and remembers which files they are.

    Its queries are raw SQL, because it works below peewee, on bare SQLite connections.
    """

    def __init__(self, database: Path, raw: sqlite3.Connection) -> None:
        self._database = database.resolve()
        self._raw = raw
        self._log = [Path(f"{self._database}{ending}") for ending in LOG_ENDINGS]
        others = [Path(f"{self._database}{ending}") for ending in ("-journal", LOCK_ENDING)]
        self._identities = {path: identity(path) for path in (self._database, *self._log)}
        self._guard = FileGuard([*self._identities, *others])
        self._written_at = self._last_written()
        self._stored_end = self._end_in_main_file() or ChainEnd()
        self._seen_length = 0
        # Once a file is lost, this says so for good.
        self._loss = ""

    def release(self) -> None:
        self._guard.release()

    def check(self) -> None:
        """Raises LostFileError if a write would not be found again.

        The first time, it saves a copy. It must be called outside a transaction.
        """
        if not self._loss and (what := self._what_was_lost()):
            self._loss = f"{what} while Boltwright had it open, so nothing more is saved."
            self._loss += f" Quit Boltwright. {self._rescue()}"
        if self._loss:
            raise LostFileError(self._loss)

    def _what_was_lost(self) -> str:
        for path, before in self._identities.items():
            if before is not None and (now := identity(path)) != before:
                return f"{path.name} was {'deleted or moved' if now is None else 'replaced'}"
        return f"{self._database.name} was written over" if self._was_written_over() else ""

    def _was_written_over(self) -> bool:
        """Returns whether another file was copied onto the database.

        Such a copy keeps the inode, but shows in the chain, which SQLite only ever adds to.
        """
        written_at = self._last_written()
        seen_before = self._seen_length
        self._seen_length = self._chain_length()
        if written_at == self._written_at:
            return False
        if self._seen_length < seen_before:
            return True
        if (end := self._end_in_main_file()) is None:
            return False
        if end != self._stored_end:
            if end.length <= self._stored_end.length:
                return True
            own = self._raw.execute("SELECT link FROM chain WHERE position = ?", [end.length])
            if own.fetchall() != [(end.link,)]:
                return True
        self._written_at = written_at
        self._stored_end = end
        return False

    def _chain_length(self) -> int:
        with suppress(sqlite3.DatabaseError):
            rows = self._raw.execute("SELECT length FROM chain_end").fetchall()
            return int(rows[0][0]) if rows else 0
        return self._seen_length

    def _last_written(self) -> tuple[int, int] | None:
        with suppress(OSError):
            found = self._database.stat()
            return found.st_mtime_ns, found.st_size
        return None

    def _end_in_main_file(self) -> ChainEnd | None:
        """Returns the chain's end without the log, or None while the file cannot be read."""
        address = f"{self._database.as_uri()}?immutable=1"
        try:
            with closing(sqlite3.connect(address, uri=True)) as main:
                rows = main.execute("SELECT length, link FROM chain_end").fetchall()
        except sqlite3.Error as error:
            has_no_chain = error_code(error) in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_NOTADB)
            return ChainEnd() if has_no_chain else None
        return ChainEnd(*rows[0]) if rows else ChainEnd()

    def _rescue(self) -> str:
        """Copies what the open connection still sees, and returns a sentence on where it is."""
        words = "No copy of it could be made; restore a backup."
        for folder in (self._database.parent, Path.home(), Path(tempfile.gettempdir())):
            names = (folder / f"{self._database.name}.rescued-{n}" for n in count(1))
            target = next(name for name in names if identity(name) is None)
            with suppress(StoreError, sqlite3.Error, OSError):
                write_copy(self._raw, target)
                words = f"All that was saved is in {target}; give that to boltwright restore."
                break
        self._empty_the_log()
        return words

    def _empty_the_log(self) -> None:
        """Moves the log into the main file, where that is safe.

        A log left behind would be lost, or be applied to the file that took the database's place.
        """
        overwritten = all(identity(path) == was for path, was in self._identities.items())
        log_is_ours = all(identity(path) in (None, self._identities[path]) for path in self._log)
        if log_is_ours and not overwritten:
            with suppress(sqlite3.Error):
                self._raw.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
