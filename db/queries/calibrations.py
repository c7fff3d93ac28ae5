"""Saved calibrations, with the points they were fitted to."""

from collections.abc import Sequence

from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Calibration
from boltwright.core.records import Stamp
from boltwright.db.connection import Queries
from boltwright.db.documents import decode, encode
from boltwright.db.ledger import append
from boltwright.db.models import CalibrationRow
from boltwright.db.stamps import stamped_row


class Calibrations(Queries):
    def add(self, stamp: Stamp, calibration: Calibration, points: Sequence[Point]) -> None:
        row = stamped_row(stamp, result=encode(calibration), points=encode(points))
        append(self._connection, CalibrationRow, [row])

    def all(self) -> list[Calibration]:
        """Returns every calibration, newest first."""
        newest_first = CalibrationRow.sort_order.desc(), CalibrationRow.id
        query = CalibrationRow.select(CalibrationRow.result).order_by(*newest_first)
        return [decode(row["result"], Calibration) for row in self._connection.rows(query)]

    def points(self, calibration_id: str) -> list[Point]:
        query = CalibrationRow.select(CalibrationRow.points)
        rows = self._connection.rows(query.where(CalibrationRow.id == calibration_id))
        return decode(rows[0]["points"], list[Point]) if rows else []
