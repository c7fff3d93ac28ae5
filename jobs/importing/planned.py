"""Telling a planned load or elongation from one that was read, where the title does not."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan
from boltwright.core.text import quoted
from boltwright.drivers.files.choices import IGNORE
from boltwright.drivers.files.survey import FileSection
from boltwright.drivers.files.table import Record, Table, TableColumn
from boltwright.drivers.files.titles import CHOSEN, plain_letters
from boltwright.jobs.importing import title_words
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.layout import VisitColumns, VisitLayout
from boltwright.jobs.importing.reading_fields import DERIVED

# These name what a bolt is to get at least as often as what it has got.
_OFTEN_PLANNED = re.compile(r"preload|vorspann|precharge|precarga|预紧力|pass|%")
# Real readings do not all hit their aim to the last digit.
_TOO_MANY_ALIKE = 3


def planned_figures(
    section: FileSection, layout: VisitLayout, plan_of: Callable[[Record], Plan], account: Account
) -> set[tuple[str, str]]:
    """Returns the columns that hold what was planned: the name of each group, and their key."""
    table = section.table
    every = [(base, key) for one in layout.visits for base in one.values for key in one.keys[base]]
    found = set()
    for columns in layout.visits:
        for base in set(DERIVED).intersection(columns.values):
            key = columns.keys[base][0]
            column, raw = table.columns[key], [key for base, key in every if base not in DERIVED]
            often = _OFTEN_PLANNED.search(plain_letters(column.title)) is not None
            if column.rank != CHOSEN and not raw and _is_headed_as_a_plan(section):
                _ask(table, column, account)
            if column.rank == CHOSEN or not (raw or often):
                continue
            for plan, records in _by_group(table, key, plan_of):
                planned = _is_planned(records, columns, base, raw, plan, often)
                if planned:
                    found.add((plan.name, key))
                elif planned is None:
                    _ask(table, column, account)
    return found


def _is_headed_as_a_plan(section: FileSection) -> bool:
    captions = (note.value for note in section.above if not note.label)
    titles = (text for text in (section.page.name, *captions) if len(text.split()) < 4)
    return any(title_words.a_plan(text) and not re.search(r"\d\s*k?N", text) for text in titles)


def _ask(table: Table, column: TableColumn, account: Account) -> None:
    text = (
        f"{table.where}: The column {quoted(column.title)} could hold what was planned, or what "
        "was read. Say which."
    )
    answers = [f"{column.handle}={held}" for held in (IGNORE, column.field.title)]
    account.ask(text, "column", answers, column.handle)


def _by_group(
    table: Table, key: str, plan_of: Callable[[Record], Plan]
) -> list[tuple[Plan, list[Record]]]:
    plans: dict[str, Plan] = {}
    records: dict[str, list[Record]] = defaultdict(list)
    for row in table.rows:
        if (record := Record(table, row)).has(key):
            with suppress(InputError):
                plan = plan_of(record)
                plans[plan.name] = plan
                records[plan.name].append(record)
    return [(plans[name], some) for name, some in records.items()]


def _is_planned(
    records: Sequence[Record],
    columns: VisitColumns,
    base: str,
    raw_keys: Sequence[str],
    plan: Plan,
    often_planned: bool,
) -> bool | None:
    """Returns whether a column holds one group's planned figures, or None if that is not clear."""
    key, rawer = columns.keys[base][0], columns.values[: columns.values.index(base)]
    alone = [one for one in records if not any(columns.key_in(one, other) for other in rawer)]
    if not alone:
        return False
    target = plan.band.target if base == "load" else plan.target.elongation(plan.bolt)
    aims = [target * share for share in (*plan.bolt_up.passes, 1)]
    at_aim = all(_is_one_of(record, key, aims) for record in alone)
    alike = len({record.written(key) for record in records}) == 1
    if not any(record.has(other) for record in records for other in raw_keys):
        return None if often_planned and at_aim and len(alone) >= _TOO_MANY_ALIKE else False
    if (alike and len(records) > 1) or (at_aim and (rawer or often_planned)):
        return True
    return None if len(alone) < len(records) else False


def _is_one_of(record: Record, key: str, aims: Sequence[float]) -> bool:
    try:
        value = record.number(key) or 0.0
    except InputError:
        return False
    return any(math.isclose(value, aim, rel_tol=5e-4) for aim in aims)
