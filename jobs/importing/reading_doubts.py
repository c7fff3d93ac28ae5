"""What must be asked about a file of readings before any of it is stored."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from boltwright.core.errors import InputError
from boltwright.core.records import Stage
from boltwright.core.text import quoted
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.survey import FileSection, Survey
from boltwright.drivers.files.table import is_figure
from boltwright.drivers.files.times import DateOrder, parse_time
from boltwright.jobs.importing import doubts, title_words
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.group_names import GroupNames, describes_a_joint
from boltwright.jobs.importing.joint_fields import JOINTS
from boltwright.jobs.importing.reading_fields import (
    READINGS,
    VALUE_KEYS,
    VisitField,
    base_of,
    is_bolt_number,
    titles_beside_others,
)
from boltwright.jobs.importing.table_reader import TableReader
from boltwright.jobs.importing.unused import (
    Guess,
    Lack,
    Unused,
    could_be_reading,
    could_be_temperature,
)
from boltwright.jobs.importing.visits import visit_named

_NAMES_A_BOLT = re.compile(r"(?i)\b(bolt|stud|schraube|boulon|perno|śruba)\W{0,5}\d")
_A_DATE = re.compile(r"\d+[-./ 年]\s*\w+[-./ 月]\s*\d+|[a-zA-Z]{3,} \d+,? \d{4}")
_FEW = 20


def ask_about_readings(
    found: Survey,
    readers: Sequence[TableReader],
    entries: Sequence[RowEntry],
    names: GroupNames,
    choices: Choices,
    account: Account,
) -> None:
    by_section: dict[FileSection, list[RowEntry]] = defaultdict(list)
    for entry in entries:
        by_section[entry.section].append(entry)
    every_lack: list[Lack] = []
    for reader in readers:
        section, own = reader.section, by_section[reader.section]
        lacks, near = _lacks(reader, own, names), _as_written(own[:_FEW])
        competes = partial(_competes, "id" in section.table.columns, near)
        doubts.ask_about_columns(account, section, competes, lacks, reader.layout.idle)
        doubts.ask_about_notes(account, section, partial(_is_a_reading, near), lacks, choices)
        doubts.ask_about_marked_rows(account, section)
        every_lack += (lack for lack in lacks if lack.field != "stage")
    sections = [reader.section for reader in readers]
    doubts.ask_about_captions(account, sections, lambda one: "group" not in one.table.columns)
    doubts.ask_about_asides(account, found, looks_like_readings)
    doubts.ask_about_covers(account, found, every_lack, READINGS, choices)
    if not choices.sheets:
        _ask_about_sheets(readers, by_section, account)


def looks_like_readings(columns: Sequence[Unused]) -> bool:
    """Returns whether a row under these titles has a bolt and something that a gauge showed."""
    keys = {m.field.key for one in columns if (m := JOINTS.vocabulary.recognise(one.title))}
    if JOINTS.lacking(keys) is None and "material" in keys:
        return False
    cells = [one.cells[0] for one in columns]
    meanings = [READINGS.vocabulary.recognise(one.title) for one in columns]
    figures = [is_figure(cell) for cell in cells]
    if any(visit_named(cell) for cell in cells) and sum(figures) > 1:
        return True
    titled = any(meaning and meaning.field.key == "bolt" for meaning in meanings)
    if not (titled or any(map(is_bolt_number, cells[:2]))):
        return False
    for one, meaning, figure in list(zip(columns, meanings, figures, strict=True))[1:]:
        known = meaning is not None and base_of(meaning.field) in VALUE_KEYS
        worded = title_words.planned(one.title) or title_words.not_a_reading(one.title)
        fine = one.unit is None and not worded and re.fullmatch(r"\d+[.,]\d{2,}", one.cells[0])
        if figure and (known or fine or could_be_reading(one)):
            return True
    return False


def _as_written(entries: Sequence[RowEntry]) -> list[float]:
    """Returns the times and lengths among the entries, in the units of their columns."""
    units = ((entry.section.table.columns[entry.key].unit, entry.observation) for entry in entries)
    return [
        unit.from_si(seen.value)
        for unit, seen in units
        if unit and seen.quantity.takes_reference and seen.value
    ]


def _competes(in_a_report: bool, near: Sequence[float], one: Unused) -> Guess | None:
    if (in_a_report and one.title.startswith("as left")) or not could_be_reading(one, near):
        return None
    known = READINGS.vocabulary.recognise(one.title)
    if known and isinstance(known.field, VisitField):
        return Guess("another reading", [known.field.title])
    titles = titles_beside_others(one.dimension)
    return Guess("another reading", titles)


def _is_a_reading(near: Sequence[float], note: Unused) -> Guess | None:
    """Returns a guess for a note such as "Bolt 1 was read again: 81.900"."""
    text = f"{note.title} {note.cells[0]}"
    figures = (float(one.replace(",", ".")) for one in re.findall(r"\d+[.,]\d\d+", text))
    alike = any(abs(figure / other - 1) < 0.03 for figure in figures for other in near)
    return Guess("another reading", ()) if alike and _NAMES_A_BOLT.search(text) else None


def _lacks(reader: TableReader, entries: Sequence[RowEntry], names: GroupNames) -> list[Lack]:
    cold = [entry.row for entry in entries if entry.observation.lacks_temperature]
    warm = {entry.row.line for entry in entries if entry.observation.temperature is not None}
    all_cold = [row for row in cold if row.line not in warm]
    visits = partial(reader.layout.lacking, "temperature")
    undated = [entry.row for entry in entries if entry.time is None]
    table = reader.section.table
    unnamed = [entry.row for entry in entries] if reader.groups.is_assumed else []
    titled = all(one.visit is not None for one in reader.layout.visits)
    unstaged = [] if "stage" in table.columns or titled else [entry.row for entry in entries]
    return [
        Lack("temperature", cold, _could_be_bolt_temperature, visits_near=visits),
        Lack("temperature", all_cold, could_be_temperature, visits_near=visits),
        Lack("date", undated, _could_be_date, only_above=True),
        Lack("group", unnamed, partial(_could_be_group, names, {e.group.id for e in entries})),
        Lack("stage", unstaged, lambda one: bool(one.title) and all(map(visit_named, one.cells))),
    ]


def _could_be_bolt_temperature(one: Unused) -> bool:
    return could_be_temperature(one) and not title_words.surroundings(one.title)


def _could_be_date(one: Unused) -> bool:
    if not one.title or title_words.later_date(one.title) or title_words.planned(one.title):
        return False
    for cell in filter(_A_DATE.search, one.cells[:_FEW]):
        for order in DateOrder:
            with suppress(InputError):
                return bool(parse_time(cell, order))
    return False


def _could_be_group(names: GroupNames, taken: set[str], one: Unused) -> bool:
    groups = [names.get(cell) for cell in one.cells]
    others = [cell for cell, group in zip(one.cells, groups, strict=True) if group is None]
    if any(group and group.id not in taken and not is_figure(group.plan.name) for group in groups):
        return True
    if any(map(names.looks_like_one, others)) or (
        others and any(groups) and not is_figure(others[0])
    ):
        return True
    if title_words.place(one.title) and len(others) > 1 and not is_figure(others[0]):
        return True
    titled = title_words.joint(one.title) and not title_words.about_a_joint(one.title)
    named = [cell for cell in others if not describes_a_joint(cell)]
    return titled and one.unit is None and bool(named) and not title_words.temperature(one.title)


def _ask_about_sheets(
    readers: Sequence[TableReader], entries: dict[FileSection, list[RowEntry]], account: Account
) -> None:
    """Asks which sheets count, where one may be a copy, an example, or of another joint."""
    filled = [reader for reader in readers if entries[reader.section]]
    sheets = list(dict.fromkeys(reader.section.page.name for reader in filled))
    if len(sheets) < 2:
        return
    # The sheet of each bolt's last loaded reading and of its reference, and how far it had got.
    last: dict[tuple[str, int, bool], tuple[str, tuple[int, int], RowEntry]] = {}
    for reader in filled:
        page, doubt = reader.section.page, ""
        if page.hidden:
            doubt = "It is hidden, but has readings."
        elif reader.groups.is_assumed and not visit_named(page.name):
            doubt = "It does not name its joint, and other sheets have readings too."
        for entry in entries[reader.section]:
            bolt = entry.group.id, entry.bolt, entry.stage is Stage.REFERENCE
            step = entry.step
            sheet, earlier_step, earlier = last.get(bolt, (page.name, step, entry))
            dated = entry.time and earlier.time and entry.time != earlier.time
            repeated = bolt[2] and entry.observation.value == earlier.observation.value
            if sheet != page.name and not (dated or repeated) and step <= earlier_step:
                doubt = doubt or (
                    f"It has readings of the same bolts as {quoted(sheet)}, and no date says "
                    "which are the later."
                )
            last[bolt] = page.name, step, entry
        if doubt:
            text = f"{reader.section.table.where}: {doubt} Say which sheets to read."
            account.ask(text, "sheet", sheets[:2], page.name)
