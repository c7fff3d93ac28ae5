"""The columns of a table of readings, and what one row says."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import product

from boltwright.core.errors import InputError
from boltwright.core.methods.registry import READING_QUANTITIES
from boltwright.core.observation import Observation
from boltwright.core.records import Stage
from boltwright.core.text import fold, quoted
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.sheet import Kind
from boltwright.drivers.files.table import Table
from boltwright.drivers.files.times import DateOrder, parse_time, shown_order
from boltwright.drivers.files.titles import Field

# The rawest value comes first, because the others in a row were derived from it.
_SPELLINGS: tuple[tuple[str, Quantity, tuple[str, ...]], ...] = (
    (
        "round_trip",
        Quantity.ROUND_TRIP,
        ("time of flight", "tof", "round trip", "round trip time", "transit time", "flight time"),
    ),
    ("long", Quantity.TWO_WAVES, ("longitudinal time", "longitudinal tof", "tof long")),
    ("clamp_angle", Quantity.CLAMP_ANGLE, ("clamp angle",)),
    ("past_snug", Quantity.PAST_SNUG, ("travel past snug", "past snug")),
    ("one_way", Quantity.ONE_WAY, ("one way time", "one way", "one way tof")),
    ("length", Quantity.LENGTH, ("ultrasonic length", "ul", "acoustic length", "sonic length")),
    ("compensated", Quantity.COMPENSATED_LENGTH, ("compensated length", "corrected length")),
    ("gauge_elongation", Quantity.ELONGATION, ("gauge elongation",)),
    ("gauge_load", Quantity.LOAD, ("gauge load",)),
    ("elongation", Quantity.ELONGATION, ("elongation", "stretch", "extension", "elong")),
    ("load", Quantity.LOAD, ("load", "preload", "bolt load", "force", "tension", "clamp load")),
)
# Any other reading has a column that is titled with its label.
_VALUES = _SPELLINGS + tuple(
    (quantity.value, quantity, (quantity.label,))
    for quantity in READING_QUANTITIES
    if all(quantity is not spelled for _, spelled, _ in _SPELLINGS)
)
GAUGE_COLUMNS = (
    *(Field(key, titles, quantity.dimension) for key, quantity, titles in _VALUES),
    Field("shear", ("shear time", "shear tof", "tof shear", "transverse time"), Dimension.TIME),
)
_TEMPERATURE_TITLES = ("temperature", "temp", "bolt temperature")
TEMPERATURE_FIELD = Field("temperature", _TEMPERATURE_TITLES, Dimension.TEMPERATURE)
_STAGES = {
    Stage.REFERENCE: ("reference", "ref", "unloaded", "initial", "zero", "baseline"),
    Stage.TIGHTEN: ("tighten", "tightened", "tightening", "tight", "loaded", "final"),
    Stage.PRESSURE: ("pressure", "under pressure"),
    Stage.AUDIT: ("audit", "check", "inspection", "recheck"),
}
# A reference and a loaded reading may stand side by side, as "reference tof" and "loaded tof".
_SIDES = {f"{stage}:": stage for stage in (Stage.REFERENCE, Stage.TIGHTEN, Stage.AUDIT)}
# These are the columns that each side may have.
_SIDED = (*GAUGE_COLUMNS, TEMPERATURE_FIELD)
_TIME_TITLES = ("time", "timestamp", "date time", "date and time", "taken", "taken at", "when")
_FIELDS = (
    Field("group", ("group", "group name", "joint", "flange", "joint name")),
    Field("bolt", ("bolt", "bolt no", "bolt number", "bolt nr", "bolt id", "stud", "position")),
    Field("stage", ("stage", "step", "phase", "reading type")),
    *GAUGE_COLUMNS,
    TEMPERATURE_FIELD,
    Field("torque", ("torque",), Dimension.TORQUE),
    Field("angle", ("angle",), Dimension.ANGLE),
    Field("time", _TIME_TITLES, zoned=True),
    Field("date", ("date", "day"), zoned=True),
    Field("zone", ("time zone", "tz", "utc offset")),
    Field("operator", ("operator", "technician", "by", "who", "user", "inspector")),
    Field("instrument", ("instrument", "gauge")),
    Field("transducer", ("transducer", "probe")),
    Field("pass", ("pass",)),
    Field("turned", ("nut turned",)),
    Field("id", ("reading id",)),
    Field("source", ("source",)),
    Field("voided", ("voided",)),
    Field("state", ("bolt state",)),
)


@dataclass(frozen=True, slots=True)
class Parsed:
    stage: Stage
    observation: Observation
    time: datetime | None
    torque: float | None = None
    angle: float | None = None


def _lacking(keys: set[str]) -> str | None:
    if "bolt" not in keys:
        return "a bolt column"
    if "stage" not in keys and any(side + key in keys for side in _SIDES for key, _, _ in _VALUES):
        return None
    if not any(key in keys for key, _, _ in _VALUES):
        return (
            "a column of readings: time of flight, one-way time, ultrasonic length, "
            "compensated length, elongation or load"
        )
    return None if "stage" in keys else "a stage column (reference, tighten or audit)"


def _on_side(side: str, field: Field) -> Field:
    """Returns the field with a word for the side's stage before or after each of its titles."""
    pairs = product(_STAGES[_SIDES[side]], field.titles)
    titles = (both for word, title in pairs for both in (f"{word} {title}", f"{title} {word}"))
    return Field(side + field.key, tuple(titles), field.dimension)


READINGS = Kind((*_FIELDS, *(_on_side(side, one) for side in _SIDES for one in _SIDED)), _lacking)


def date_order(table: Table, rows: Iterable[Row]) -> DateOrder | None:
    return shown_order(_time_text(table, row) for row in rows)


def is_placeholder(table: Table, row: Row) -> bool:
    """Returns whether this is the row that a report has for a bolt that was never read."""
    return table.text(row, "state") == "unread" and table.is_blank(row, "stage")


def time_of(table: Table, row: Row, order: DateOrder | None) -> datetime | None:
    written = _time_text(table, row)
    return parse_time(written, order, _zone_note(table, row)) if written else None


def parse_row(table: Table, row: Row, order: DateOrder | None) -> list[Parsed]:
    """Returns the row's readings. There are several where stages stand side by side."""
    time, transducer = time_of(table, row, order), own_text(table, row, "transducer")
    wrench = table.number(row, "torque"), table.number(row, "angle")
    if "stage" in table.columns:
        stage = _stage(table.text(row, "stage"))
        return [Parsed(stage, observation(table, row, transducer), time, *wrench)]
    found = []
    for side, stage in _SIDES.items():
        if any(not table.is_blank(row, _column(table, side, key)) for key, _, _ in _VALUES):
            seen = observation(table, row, transducer, side)
            found.append(Parsed(stage, seen, time, *(wrench if stage is Stage.TIGHTEN else ())))
    if not found:
        raise InputError("The row has no reading.")
    return found


def _column(table: Table, side: str, key: str) -> str:
    """Returns the key of the column that holds this value for this side.

    Beside a reference, a plain title is the loaded reading's if no other column is.
    """
    loaded = (other for other, stage in _SIDES.items() if stage is not Stage.REFERENCE)
    sided = any(other + value in table.columns for other in loaded for value, _, _ in _VALUES)
    plain = _SIDES.get(side) is Stage.TIGHTEN and side + key not in table.columns
    return key if plain and (not sided or key in ("temperature", "shear")) else side + key


def observation(table: Table, row: Row, transducer: str, side: str = "") -> Observation:
    def number(key: str) -> float | None:
        return table.number(row, _column(table, side, key))

    temperature = number("temperature")
    if temperature is not None:
        checked_temperature(temperature)
    for key, quantity, _ in _VALUES:
        if (value := number(key)) is not None:
            shear = number("shear")
            if shear is not None and quantity is Quantity.ROUND_TRIP:
                quantity = Quantity.TWO_WAVES
            if quantity.has_shear != (shear is not None):
                raise InputError("Two waves need a longitudinal time and a shear time.")
            return Observation(quantity, value, temperature, transducer=transducer, shear=shear)
    if "stage" in table.columns and (torque := table.number(row, "torque")) is not None:
        return Observation(Quantity.TORQUE, torque)
    raise InputError("The row has no reading.")


def own_text(table: Table, row: Row, key: str) -> str:
    """Returns a cell's text, less the apostrophe that keeps it from running as a formula."""
    return re.sub(r"^'(?=[=+\-@'])", "", table.text(row, key))


def _time_text(table: Table, row: Row) -> str:
    day, time = ("" if table.is_blank(row, k) else table.text(row, k) for k in ("date", "time"))
    return f"{day.removesuffix('T00:00:00')} {time}".strip()


def _zone_note(table: Table, row: Row) -> str:
    """Returns what the row or the titles say of the zone, for a time that names none."""
    if not table.is_blank(row, "zone"):
        zone = own_text(table, row, "zone")
        # A spreadsheet drops the plus sign of an offset.
        return f"+{zone}" if zone[0].isdigit() else zone
    notes = (table.columns[key].zone_note for key in ("time", "date") if key in table.columns)
    return " ".join(dict.fromkeys(notes)).strip()


def _stage(text: str) -> Stage:
    for stage, spellings in _STAGES.items():
        if fold(text) in spellings:
            return stage
    if not text:
        raise InputError("The row has no stage. If it is a total or a note, remove it.")
    raise InputError(f"{quoted(text)} is not a stage; use reference, tighten or audit.")
