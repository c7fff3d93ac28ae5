"""Opening, migrating and sharing one SQLite file.

Queries are written with peewee. Raw SQL is for PRAGMAs, for the schema, and for what runs with
each saved reading or each record: there peewee takes several times as long as SQLite does.
"""

import os
import sqlite3
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any, Literal

import peewee

from boltwright.core.progress import Meter, no_progress
from boltwright.db.errors import StoreError, explanation, is_busy
from boltwright.db.files.backups import address, copy_database, is_open_elsewhere
from boltwright.db.files.own_files import OwnFiles
from boltwright.db.migrations import APPLICATION_ID, STEPS

BUSY_SECONDS = 10
_RETRY_SECONDS = 0.01
StoredRow = dict[str, Any]
_CACHE_KILOBYTES = 24_000
OnConflict = Literal["ABORT", "REPLACE", "IGNORE"]


class Connection:
    """Holds one SQLite connection, which any thread may use, one at a time."""

    def __init__(
        self, path: Path, steps: Sequence[Sequence[str]] = STEPS, keep_older: bool = True
    ) -> None:
        """Opens the file, and migrates an older one. With `keep_older`, it backs that up first."""
        self.path = path
        self._lock = threading.RLock()
        self._files: OwnFiles | None = None
        self._database = _database_at(address(path))
        try:
            with self._explained():
                path.parent.mkdir(parents=True, exist_ok=True)
                _refuse_second_name(path)
                self._database.connect()
                self._prepare(steps, keep_older)
                # The log is made by the first read.
                self._raw.execute("SELECT count(*) FROM sqlite_master").fetchone()
                self._files = OwnFiles(path, self._raw)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._database.close()
            if self._files is not None:
                self._files.release()

    def check_files(self) -> None:
        """Raises LostFileError if a file of the open database was deleted or replaced."""
        with self._lock, self._explained():
            if not self._raw.in_transaction and self._files is not None:
                self._files.check()

    @contextmanager
    def transaction(self, wait: bool = True) -> Iterator[None]:
        """Saves all the writes inside it, or none. They are on disk once the outermost one ends.

        While it waits for another program's write, the other threads can still read.
        """
        deadline = time.monotonic() + (BUSY_SECONDS if wait else 0)
        while True:
            with self._lock, self._explained():
                if self._raw.in_transaction:
                    yield
                    return
                self.check_files()
                if self._begin(deadline):
                    try:
                        yield
                        self._raw.commit()
                    except BaseException:
                        self._raw.rollback()
                        raise
                    self.check_files()
                    return
            time.sleep(_RETRY_SECONDS)

    def rows(self, query: Any) -> list[StoredRow]:
        """Returns the rows of a peewee query."""
        with self._lock, self._explained():
            return list(query.dicts().execute(self._database))

    def count(self, query: Any) -> int:
        """Returns how many rows a peewee query without grouping or a limit has."""
        return int(self.rows(query.select(peewee.SQL("count(*) AS found")))[0]["found"])

    def run(self, query: Any) -> None:
        """Runs a peewee query that writes."""
        with self.transaction():
            query.execute(self._database)

    def sql(self, query: Any) -> str:
        """Returns the SQL of a peewee query, so that it is built once and run often."""
        return str(self._database.get_sql_context().parse(query)[0])

    def query(self, sql: str, *values: object) -> list[StoredRow]:
        """Runs raw SQL, and returns its rows."""
        with self._lock, self._explained():
            cursor = self._raw.execute(sql, values)
            names = [column[0] for column in cursor.description or ()]
            return [dict(zip(names, row, strict=True)) for row in cursor]

    def stream(self, query: Any) -> Iterator[StoredRow]:
        """Yields the rows of a peewee query with their values as stored, which digests need.

        It takes no lock, so no other thread may use the connection meanwhile.
        """
        with self._explained():
            cursor = self._raw.execute(*self._database.get_sql_context().parse(query))
            names = [column[0] for column in cursor.description]
            for row in cursor:
                yield dict(zip(names, row, strict=True))

    def insert(self, model: Any, rows: Sequence[StoredRow], conflict: OnConflict = "ABORT") -> None:
        """Inserts rows that all have the same keys."""
        if not rows:
            return
        names = list(rows[0])
        into = f"{model._meta.table_name} ({', '.join(names)})"
        sql = f"INSERT OR {conflict} INTO {into} VALUES ({', '.join('?' * len(names))})"
        self.run_for_each(sql, ([row[name] for name in names] for row in rows))

    def run_for_each(self, sql: str, values: Iterable[Sequence[object]]) -> None:
        with self.transaction():
            self._raw.executemany(sql, values)

    def foreign_changes(self) -> int:
        """Returns a number that changes whenever another connection has written."""
        return int(self.query("PRAGMA data_version")[0]["data_version"])

    def freeze(self) -> None:
        """Makes the connection go on showing the database as it is, and refuse to write."""
        for sql in ("PRAGMA query_only=ON", "BEGIN", "SELECT count(*) FROM sqlite_master"):
            self.query(sql)

    def back_up(self, target: Path, meter: Meter = no_progress) -> None:
        self.check_files()
        copy_database(self.path, target, BUSY_SECONDS, meter)

    @property
    def _raw(self) -> sqlite3.Connection:
        # peewee would open it again, and make the file anew if it is gone.
        if self._database.is_closed():
            raise StoreError(f"{self.path} is closed, so nothing was saved.")
        raw: sqlite3.Connection = self._database.connection()
        return raw

    def _begin(self, deadline: float) -> bool:
        """Begins a write. Returns False at once if another program writes and time is left."""
        self._raw.execute("PRAGMA busy_timeout=0")
        try:
            self._raw.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError as error:
            if not is_busy(error) or time.monotonic() >= deadline:
                raise
            return False
        finally:
            self._raw.execute(f"PRAGMA busy_timeout={round(BUSY_SECONDS * 1000)}")
        return True

    def _use_log(self) -> None:
        """Turns the write-ahead log on."""
        # SQLite does not wait for this lock, which two programs making one file both want.
        deadline = time.monotonic() + BUSY_SECONDS
        while True:
            try:
                self._raw.execute("PRAGMA journal_mode=WAL")
                return
            except sqlite3.OperationalError as error:
                if not is_busy(error) or time.monotonic() > deadline:
                    raise
                time.sleep(_RETRY_SECONDS)

    def _prepare(self, steps: Sequence[Sequence[str]], keep_older: bool) -> None:
        # Nothing may be written, not even the journal mode, until the file is known to be ours.
        version, owner, tables = self._raw.execute(
            "SELECT user_version, application_id, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_user_version, pragma_application_id"
        ).fetchone()
        if owner != APPLICATION_ID and tables:
            raise StoreError(f"{self.path} is not a Boltwright database.")
        if version > len(steps):
            raise StoreError(
                f"{self.path} was saved by a newer Boltwright (format {version}; this one reads "
                f"up to {len(steps)}). It was left untouched: upgrade Boltwright to open it."
            )
        writable = os.access(self.path, os.W_OK)
        if writable:
            self._use_log()
        self._raw.execute("PRAGMA synchronous=FULL")
        self._raw.execute("PRAGMA foreign_keys=ON")
        # Ids are random, so a long import touches its indexes all over. The default is 2 MB.
        self._raw.execute(f"PRAGMA cache_size=-{_CACHE_KILOBYTES}")
        if version == len(steps):
            return
        if version and not writable:
            self._read_from_migrated_copy(steps)
            return
        if version and keep_older:
            names = (self.path.with_name(f"{self.path.name}.v{version}-{n}.bak") for n in count(1))
            self.back_up(next(name for name in names if not name.exists()))
        self._migrate(steps)

    def _read_from_migrated_copy(self, steps: Sequence[Sequence[str]]) -> None:
        """Shows an older, read-only file through a temporary copy. The file stays as it is."""
        # For an address with no name, SQLite makes a file that it removes on closing.
        original = self._database
        self._database = _database_at("file:")
        try:
            self._database.connect()
            original.connection().backup(self._raw)
        finally:
            original.close()
        self._migrate(steps)
        self._raw.execute("PRAGMA query_only=ON")

    def _migrate(self, steps: Sequence[Sequence[str]]) -> None:
        with self.transaction():
            # Read again: another program may have migrated while this one waited for the lock.
            (version,) = self._raw.execute("PRAGMA user_version").fetchone()
            for step in steps[version:]:
                for statement in step:
                    self._raw.execute(statement)
            self._raw.execute(f"PRAGMA user_version={len(steps)}")
            self._raw.execute(f"PRAGMA application_id={APPLICATION_ID}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (peewee.PeeweeException, sqlite3.Error) as error:
            raise StoreError(f"{self.path} {explanation(error)}") from error
        except OSError as error:
            raise StoreError(f"{self.path} cannot be opened: {error.strerror}.") from error


class Queries:
    """Holds the connection through which a class of queries reads and writes."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection


def _database_at(where: str) -> Any:
    any_thread: dict[str, Any] = {"thread_safe": False, "check_same_thread": False}
    return peewee.SqliteDatabase(
        where, uri=True, autoconnect=False, timeout=BUSY_SECONDS, **any_thread
    )


def _refuse_second_name(path: Path) -> None:
    """Raises StoreError if the file is open through another hard link."""
    # Each name would get a log of its own, and neither would see the other's readings.
    if not path.is_file() or path.stat().st_nlink == 1 or Path(f"{path.resolve()}-wal").exists():
        return
    if is_open_elsewhere(path):
        raise StoreError(f"{path} is open under another name. Use that name, or quit it first.")
