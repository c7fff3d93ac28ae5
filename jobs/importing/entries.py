"""One reading of a file, with its joint, bolt, stage and time."""

from dataclasses import dataclass
from datetime import datetime

from boltwright.core.observation import Observation
from boltwright.core.records import Group, Stage
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.survey import FileSection
from boltwright.drivers.files.table import Record
from boltwright.jobs.importing.layout import VisitColumns
from boltwright.jobs.importing.observing import unguarded

_LAST_PASS = 10_000


@dataclass(slots=True, eq=False)
class RowEntry:
    """An entry is one reading of a file, before it has a place among the stored ones."""

    section: FileSection
    row: Row
    columns: VisitColumns
    # The key of the column that holds its value.
    key: str
    group: Group
    bolt: int
    stage: Stage
    observation: Observation
    time: datetime | None
    torque: float | None = None
    angle: float | None = None
    pass_number: int | None = None
    turned: bool | None = None
    operator: str = ""
    instrument: str = ""
    remarks: str = ""
    # Its place in the tightening order, if the table gives one.
    turn: int = 0
    # Whether its date is that of a whole sheet or of several visits. A crew overwrites those.
    shares_date: bool = False

    @property
    def record(self) -> Record:
        return Record(self.section.table, self.row)

    @property
    def raw(self) -> bytes:
        return "\t".join(self.row.cells).encode(errors="replace")

    @property
    def step(self) -> tuple[int, int]:
        """Returns how far the work had got, as far as the stage and the pass tell."""
        if self.stage in (Stage.REFERENCE, Stage.AUDIT):
            return (0, 0) if self.stage is Stage.REFERENCE else (2, 0)
        return 1, 2 * (self.pass_number or _LAST_PASS) + (self.stage is not Stage.PRESSURE)

    @property
    def time_key(self) -> str:
        """Returns the key of the column or note that gives its date, or else its time."""
        keys = (self.columns.key_in(self.record, base) for base in ("date", "time"))
        return next(filter(None, keys), "")

    @property
    def has_date_cell(self) -> bool:
        """Returns whether the row itself has a date or time, and not only its sheet."""
        record = self.record
        keys = (self.columns.key_in(record, base) for base in ("date", "time"))
        return any(key and record.has(key) for key in keys)

    def reported(self, key: str) -> str:
        """Returns one of the cells that only a report has."""
        return unguarded(self.record.text(key)) if key in self.section.table.columns else ""
