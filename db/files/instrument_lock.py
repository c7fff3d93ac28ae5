"""Which of the programs that share a database reads its instruments."""

import shutil
import sqlite3
import time
from contextlib import suppress
from pathlib import Path

from boltwright.db.errors import is_busy
from boltwright.db.files.file_guard import FileGuard

LOCK_ENDING = ".ports"
_HANDOVER_SECONDS = 5.0


class InstrumentLock:
    """Lets one program at a time read the instruments.

    It is an SQLite lock, because that works on every system and ends with its process.
    """

    def __init__(self, database: Path) -> None:
        self._database = database = database.resolve()
        self._path = database.with_name(f"{database.name}{LOCK_ENDING}")
        self._request = database.with_name(f"{database.name}{LOCK_ENDING}-wanted")
        self._lock: sqlite3.Connection | None = None
        self._guard: FileGuard | None = None

    @property
    def wanted(self) -> bool:
        """Returns whether another program is asking for the lock."""
        return self._request.exists()

    def take(self) -> bool:
        """Takes the lock without waiting. Returns False if another program holds it."""
        if self._lock is not None:
            return True
        try:
            self._lock = sqlite3.connect(self._path, timeout=0, check_same_thread=False)
            self._lock.execute("PRAGMA journal_mode=OFF")
            self._lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            self.release()
            # Where no lock can be made, as on a read-only disk, nobody else holds one.
            return not is_busy(error)
        self._guard = FileGuard([self._path])
        with suppress(OSError):
            # Whoever may write to the database must be able to lock this too.
            shutil.copymode(self._database, self._path)
        with suppress(OSError):
            self._request.unlink()
        return True

    def take_over(self) -> bool:
        """Asks the holder for the lock, and returns whether it came within a few seconds."""
        deadline = time.monotonic() + _HANDOVER_SECONDS
        while not (taken := self.take()) and time.monotonic() < deadline:
            with suppress(OSError):
                self._request.touch()
            time.sleep(0.05)
        with suppress(OSError):
            self._request.unlink()
        return taken

    def release(self) -> None:
        lock, self._lock = self._lock, None
        if lock is not None:
            lock.close()
        if self._guard is not None:
            self._guard.release()
