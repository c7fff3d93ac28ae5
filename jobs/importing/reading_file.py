"""A file of readings as entries, with an account of all else that it holds."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress, part
from boltwright.core.records import Job
from boltwright.core.text import fold, quoted
from boltwright.core.units.display import Measure
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.document import Document
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.survey import FileSection, survey
from boltwright.drivers.files.table import SHARED, Record
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.block_dates import fill_block_dates
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.group_names import GroupNames
from boltwright.jobs.importing.observing import date_order_shown, unguarded
from boltwright.jobs.importing.reading_doubts import ask_about_readings
from boltwright.jobs.importing.reading_fields import READINGS
from boltwright.jobs.importing.table_reader import TableReader
from boltwright.jobs.importing.visits import visit_named

_ROWS_A_STEP = 1000


class ReadingFile(NamedTuple):
    # In the order of the file.
    entries: list[RowEntry]
    account: Account
    sections: list[FileSection]


def readings_kind(names: GroupNames) -> Kind:
    """Returns the kind of table that knows a job's joints and bolts when it meets their names."""
    return replace(READINGS, is_subject=names.is_bolt, read_caption=partial(_read_caption, names))


def _read_caption(names: GroupNames, text: str) -> dict[str, str]:
    stated = {}
    if joint := names.in_words(text):
        stated["group"], text = joint, text.replace(joint, "")
    if visit := visit_named(text):
        stated["stage"] = text.strip(" -–:,")
        if visit.date:
            stated["date"] = visit.date
    return stated


def read_readings(
    document: Document,
    job: Job,
    names: GroupNames,
    choices: Choices,
    meter: Meter = no_progress,
    most_rows: int | None = None,
) -> ReadingFile:
    """Reads the file. Its account has the bad rows and the questions, which the caller raises."""
    kind = readings_kind(names)
    found = survey(document, kind, choices, part(meter, 0, 0.2), most_rows)
    sections = found.sections(kind, choices)
    account = Account(found, sections)
    order = choices.date_order or date_order_shown(section.table for section in sections)
    readers = [TableReader(section, names, choices, order, account) for section in sections]
    entries: list[RowEntry] = []
    done, rows = 0, sum(len(section.table.rows) for section in sections)
    for reader in readers:
        start = len(entries)
        for row in reader.section.table.rows:
            if done % _ROWS_A_STEP == 0:
                meter(0.2 + 0.8 * done / rows)
            entries += reader.entries(row)
            done += 1
        if len(entries) > start:
            _compare_with_setup(entries[start], job, account)
            fill_block_dates(entries[start:], account)
    ask_about_readings(found, readers, entries, names, choices, account)
    return ReadingFile(entries, account, sections)


def _compare_with_setup(entry: RowEntry, job: Job, account: Account) -> None:
    """Checks the job and the target at the head of a sheet, which may be another joint's."""
    record, plan = Record(entry.section.table, entry.row), entry.group.plan
    named = unguarded(record.text(f"{SHARED}job"))
    if named and fold(named) != fold(job.name):
        account.tell(f"The file is headed {quoted(named)}, but this job is {quoted(job.name)}.")
    try:
        target = record.number(f"{SHARED}target")
    except InputError:
        record.table.shared_used.discard("target")
        return
    if target is not None and not math.isclose(target, plan.band.target, rel_tol=0.01):
        shown = (job.units.show(load, Measure.LOAD) for load in (target, plan.band.target))
        words = "The file's target for {} is {}, but the setup's {} counts."
        account.tell(words.format(quoted(plan.name), *shown))
