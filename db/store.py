"""One open database."""

from pathlib import Path
from typing import TypeVar

from boltwright.db.connection import Connection
from boltwright.db.documents import decode, encode
from boltwright.db.integrity import IntegrityCheck
from boltwright.db.models import SettingRow
from boltwright.db.queries.calibrations import Calibrations
from boltwright.db.queries.job_records import JobRecords
from boltwright.db.queries.jobs import JobQueries
from boltwright.db.queries.readings import ReadingQueries
from boltwright.db.queries.sign_offs import SignOffs
from boltwright.db.queries.summaries import Summaries
from boltwright.db.queries.traces import Traces
from boltwright.db.stamps import OrderClock

T = TypeVar("T")


class Store:
    """Holds an open database, with one object of queries for each kind of record."""

    def __init__(self, path: Path) -> None:
        self._connection = Connection(path)
        self.transaction = self._connection.transaction
        self.back_up = self._connection.back_up
        self.check_files = self._connection.check_files
        self.freeze = self._connection.freeze
        self.foreign_changes = self._connection.foreign_changes
        self.close = self._connection.close
        self.clock = OrderClock(self._connection)
        self.jobs = JobQueries(self._connection)
        self.readings = ReadingQueries(self._connection)
        self.ordering = self.readings.ordering
        self.summaries = Summaries(self._connection)
        self.traces = Traces(self._connection)
        self.calibrations = Calibrations(self._connection)
        self.job_records = JobRecords(self._connection)
        self.integrity = IntegrityCheck(self._connection)
        self.sign_offs = SignOffs(self._connection)

    def setting(self, key: str, kind: type[T]) -> T | None:
        """Returns a setting of this laptop, or None. Unlike records, settings are overwritten."""
        rows = self._connection.rows(SettingRow.select().where(SettingRow.key == key))
        return decode(rows[0]["value"], kind) if rows else None

    def save_setting(self, key: str, value: object) -> None:
        self._connection.insert(SettingRow, [{"key": key, "value": encode(value)}], "REPLACE")
