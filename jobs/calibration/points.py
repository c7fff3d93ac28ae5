"""The points of a calibration, and reading them from a file."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from boltwright.core.calibration.fitting import Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import InputError
from boltwright.core.observation import Observation
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.document import Document, open_document
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.survey import FileSection, survey
from boltwright.drivers.files.table import CellError, Record
from boltwright.drivers.files.titles import Field, Vocabulary
from boltwright.jobs.importing import doubts, observing
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.layout import VisitColumns, layout_of
from boltwright.jobs.importing.reading_fields import GAUGE_FIELDS, TEMPERATURE
from boltwright.jobs.importing.reading_words import OTHER_TITLES
from boltwright.jobs.importing.samples import Sample, TableUse, understood
from boltwright.jobs.importing.unused import (
    Guess,
    Lack,
    Unused,
    could_be_reading,
    could_be_temperature,
)

_LOAD_TITLES = ("known load", "load", "load cell", "applied load", "force")
_KNOWN_FIELDS = {
    Measure.LOAD: Field("known", _LOAD_TITLES, Dimension.FORCE),
    Measure.FINE_LENGTH: Field(
        "known",
        ("known length", "length", "micrometer", "micrometer length", "bar length", "true length"),
        Dimension.LENGTH,
    ),
}
_SPECIMEN_TITLES = ("bolt", "bolt no", "specimen", "sample", "bar", "stud")
_SPECIMEN = Field("bolt", _SPECIMEN_TITLES, other_titles=OTHER_TITLES["bolt"], shared=True)


class PointFile(NamedTuple):
    points: list[Point]
    account: Account
    sections: list[FileSection]


@cache
def points_kind(procedure: Procedure) -> Kind:
    """Returns the columns that a table of points has for this procedure."""
    known = _KNOWN_FIELDS.get(procedure.known) if procedure.known else None
    # Here a plain "load" is the load cell's, and the gauge's own is "gauge load".
    gauge = [
        replace(one, other_titles=()) if one.key == "gauge_load" else one
        for one in GAUGE_FIELDS
        if one.key != "load"
    ]
    by_temperature = procedure.known is Measure.TEMPERATURE

    def lacking(keys: set[str]) -> str | None:
        if not any(field.key in keys for field in gauge):
            return "a column of gauge values, such as time of flight"
        if known is not None and "known" not in keys:
            return f"a {known.title} column"
        return "a temperature column" if by_temperature and "temperature" not in keys else None

    fields = [_SPECIMEN, TEMPERATURE, *gauge, *filter(None, [known])]
    return Kind(Vocabulary(fields), lacking, subject="bolt", heading="bolt")


def for_points(procedure: Procedure) -> TableUse:
    def sample(document: Document, choices: Choices, most_rows: int) -> Sample:
        _, account, sections = survey_points(document, procedure, "", choices, most_rows)
        tables = [section.table for section in sections]
        return Sample(understood(tables[0]), tables, account)

    return TableUse(points_kind(procedure), sample)


def read_points(
    path: Path, procedure: Procedure, transducer: str, choices: Choices = AS_WRITTEN
) -> tuple[list[Point], list[str]]:
    """Returns the points, and sentences on what else the file holds."""
    document = open_document(path, choices.encoding)
    points, account, _ = survey_points(document, procedure, transducer, choices)
    account.raise_if_open()
    if not points:
        raise InputError(f"{path.name} has a header but no points.")
    return points, account.result("point").notes


def survey_points(
    document: Document,
    procedure: Procedure,
    transducer: str,
    choices: Choices,
    most_rows: int | None = None,
) -> PointFile:
    kind = points_kind(procedure)
    found = survey(document, kind, choices, most_rows=most_rows)
    sections = found.sections(kind, choices)
    account, points = Account(found, sections), []
    sheets = list(dict.fromkeys(section.page.name for section in sections))
    for section in sections:
        (columns,), cold = layout_of(section.table).visits, []
        for row in section.table.rows:
            record = Record(section.table, row)
            try:
                section.check_width(row)
                point = _point(record, columns, procedure, transducer)
            except InputError as error:
                account.refuse(record, error)
                continue
            if point is None:
                account.skip(record, "with no reading")
                continue
            # Each sheet is another bolt, where nothing else tells them apart.
            sheet = section.page.name if len(sheets) > 1 else "1"
            points.append(replace(point, specimen=point.specimen or sheet))
            cold += [row] if point.seen.lacks_temperature else []
            account.close(record)
        lacks = [Lack("temperature", cold, could_be_temperature)]
        doubts.ask_about_columns(account, section, partial(_competes, kind), lacks)
        doubts.ask_about_notes(account, section, lambda note: None, lacks, choices)
        if len(sheets) > 1 and not choices.sheets:
            text = f"{document.path.name} has points on several sheets. Say which sheets to read."
            account.ask(text, "sheet", sheets[:2])
    doubts.ask_about_captions(account, sections, lambda one: "bolt" not in one.table.columns)
    doubts.ask_about_asides(account, found, lambda row: sum(map(could_be_reading, row)) > 1)
    return PointFile(points, account, sections)


def _point(
    record: Record, columns: VisitColumns, procedure: Procedure, transducer: str
) -> Point | None:
    if (seen := observing.observation(record, columns, transducer)) is None:
        return None
    known = "temperature" if procedure.known is Measure.TEMPERATURE else "known"
    value = record.number(known)
    if procedure.known is not None and value is None:
        raise CellError(known, "The row has no known value.")
    try:
        return checked_point(procedure, observing.unguarded(record.text("bolt")), value, seen[0])
    except InputError as error:
        raise CellError(seen[1] if seen[0].value <= 0 else known, error) from None


def _competes(kind: Kind, one: Unused) -> Guess | None:
    alike = [field for field in kind.vocabulary.fields if field.dimension is one.dimension]
    if not could_be_reading(one):
        return None
    return Guess(
        "a value of a point", [(alike if one.dimension and alike else GAUGE_FIELDS)[0].title]
    )


def checked_point(
    procedure: Procedure, specimen: str, known: float | None, seen: Observation
) -> Point:
    if seen.quantity.takes_reference and seen.value <= 0:
        raise InputError(f"The {seen.quantity.label} must be more than zero.")
    if known is not None and known < 0 and procedure.known is not Measure.TEMPERATURE:
        raise InputError("The known value cannot be negative.")
    return Point(specimen, known, seen)
