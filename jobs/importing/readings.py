"""Importing a table of readings: all of it or none, and never the same reading twice."""

import hashlib
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from boltwright.core.assessment.reading import check_reading
from boltwright.core.assessment.whole_joint import AssessedJoint
from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.history.conflicts import latest_references
from boltwright.core.history.dates import DAY, is_ahead, microseconds
from boltwright.core.progress import Meter, metered, no_progress, part
from boltwright.core.records import BoltState, Group, Job, Reading, Source, Stage, Stamp, Void
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.text import counted, fold, quoted, suggestion
from boltwright.core.units.display import Units
from boltwright.core.units.quantities import Quantity
from boltwright.db.stamps import local_now
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, read_table
from boltwright.drivers.files.table import Table
from boltwright.jobs.importing import reading_table
from boltwright.jobs.importing.reading_table import Parsed, own_text
from boltwright.jobs.status import reassess_group
from boltwright.jobs.workspace import Workspace

_MINUTE = 60_000_000
_MOST_HOLDS = 3


@dataclass
class Imported:
    added: int = 0
    already_stored: int = 0
    notes: list[str] = field(default_factory=list)
    noun: str = "reading"

    @property
    def words(self) -> str:
        text = f"Imported {counted(self.added, self.noun)}"
        if self.already_stored:
            text += f"; {self.already_stored:,} already stored"
        return " ".join([f"{text}.", *self.notes])


@dataclass(frozen=True, slots=True)
class _Entry:
    row: Row
    bolt: int
    parsed: Parsed


def import_readings(
    workspace: Workspace,
    job: Job,
    path: Path,
    choices: Choices = AS_WRITTEN,
    meter: Meter = no_progress,
) -> Imported:
    table = read_table(path, reading_table.READINGS, choices)
    order = choices.date_order or reading_table.date_order(table, table.rows)
    # Parsed first, so that the database is locked against others no longer than it must be.
    parsed = []
    for row in metered(table.rows, part(meter, 0, 0.3)):
        if not reading_table.is_placeholder(table, row):
            with table.blaming(row):
                parsed.append((row, reading_table.parse_row(table, row, order)))
    if not parsed:
        raise InputError(f"{path.name} has a header but no readings.")
    summary = Imported()
    with workspace.store.transaction():
        groups = {fold(group.plan.name): group for group in workspace.groups(job)}
        entries: dict[str, list[_Entry]] = defaultdict(list)
        for row, found in parsed:
            with table.blaming(row):
                group = _group(groups, own_text(table, row, "group"))
                bolt = group.plan.position_named(own_text(table, row, "bolt"))
            entries[fold(group.plan.name)] += (_Entry(row, bolt, one) for one in found)
        for name in metered(entries, part(meter, 0.3, 1)):
            _store(workspace, groups[name], table, entries[name], summary)
    summary.notes += encoding_notes(table)
    return summary


def encoding_notes(table: Table) -> list[str]:
    guessed = table.guessed_encoding
    return [f"The file does not name its encoding; {guessed} fits."] if guessed else []


def _group(groups: dict[str, Group], name: str) -> Group:
    if not name and len(groups) == 1:
        return next(iter(groups.values()))
    if fold(name) in groups:
        return groups[fold(name)]
    names = [group.plan.name for group in groups.values()]
    if not name:
        raise InputError(f"The row names no group, and the job has {len(names)}.")
    raise InputError(f"The job has no group {quoted(name)}.{suggestion(name, names)}")


def _store(
    workspace: Workspace, group: Group, table: Table, entries: list[_Entry], summary: Imported
) -> None:
    store = workspace.store
    stored = store.readings.of(group.id)
    known = {reading.id for reading in stored}
    pushed, now = store.ordering.places(group.id).by_id, local_now()
    places = {reading.id: pushed.get(reading.id, reading.stamp.order) for reading in stored}
    references = sorted(places[one.id] for one in stored if one.stage is Stage.REFERENCE)
    repeats: Counter[str] = Counter()
    latest: dict[int, int] = {}
    untimed = max(microseconds(now), store.clock.last(group.id) + 1)
    whole_table = hashlib.sha256("".join(_content(group, e) for e in entries).encode()).hexdigest()
    new: list[Reading] = []
    rows: dict[str, Row] = {}
    for index, entry in enumerate(entries):
        # Without a time, only the same table is a repeat: a bolt may well read the same twice.
        content = _content(group, entry) + ("" if entry.parsed.time else whole_table)
        repeats[content] += 1
        # The same row always gets the same id, which is what makes a second import add nothing.
        reading_id = hashlib.sha256(f"{content}|{repeats[content]}".encode()).hexdigest()[:32]
        time = entry.parsed.time
        order = _order(entry.parsed, index, latest.get(entry.bolt), untimed, references)
        latest[entry.bolt] = order
        if reading_id in known or table.text(entry.row, "id") in known:
            summary.already_stored += 1
        elif time is not None and is_ahead(time, now):
            advice = f"Correct it, or else this computer's clock, which says {now:%Y-%m-%d}."
            raise table.refuse(entry.row, f"The date {time:%Y-%m-%d} is in the future. {advice}")
        else:
            stamp = Stamp(reading_id, order, time or now, workspace.operator)
            new.append(_reading(workspace, group, table, entry, stamp))
            rows[reading_id] = entry.row
    if not new:
        return
    # Once the wrong date has gone by, true dates sort after it by themselves.
    if pushed and untimed > microseconds(now):
        new = _past_pushed_records(new, max(pushed.values()), untimed)
    store.readings.add_readings(_descended(stored, new), imported=True)
    store.clock.observe(group.id, max(reading.stamp.order for reading in new))
    if store.ordering.places(group.id).reorders:
        store.ordering.remember_if_ahead(group.id)
    for reading_id, row in rows.items():
        if not table.is_blank(row, "voided"):
            void = Void(workspace.stamp(group.id), own_text(table, row, "voided"))
            store.readings.add_void(group.id, reading_id, void)
    joint = reassess_group(workspace, group)
    summary.notes += _check_in_place(group, table, joint.statuses, rows)
    summary.notes += _new_holds(joint, {reading.bolt for reading in new})
    summary.added += len(new)


def _past_pushed_records(new: list[Reading], last_place: int, free_order: int) -> list[Reading]:
    """Moves readings dated after the records that a wrong date pushed ahead, to follow them."""
    later = [reading for reading in new if reading.stamp.order > last_place]
    moved = {}
    for order, reading in enumerate(sorted(later, key=lambda one: one.stamp.order), free_order):
        moved[reading.id] = replace(reading, stamp=replace(reading.stamp, order=order))
    return [moved.get(reading.id, reading) for reading in new]


def _descended(stored: list[Reading], new: list[Reading]) -> list[Reading]:
    """Gives each new reference one parent, so an import neither makes nor settles a conflict."""
    by_bolt: dict[int, list[Reading]] = defaultdict(list)
    for reading in stored:
        by_bolt[reading.bolt].append(reading)
    last = {at: tuple(one.id for one in latest_references(by_bolt[at])[-1:]) for at in by_bolt}
    found = []
    for reading in new:
        if reading.stage is Stage.REFERENCE:
            reading = replace(reading, parents=last.get(reading.bolt, ()))
            last[reading.bolt] = (reading.id,)
        found.append(reading)
    return found


def _order(
    parsed: Parsed, index: int, previous: int | None, untimed: int, references: list[int]
) -> int:
    """Returns a reading's place in the order of its group.

    Rows with equal times, with none, or with only the same minute or day keep the file's order.
    `previous` is the place of the bolt's last row, and `references` those of the stored references.
    """
    if (time := parsed.time) is None:
        return untimed + index if previous is None or previous >= untimed else previous + 1
    start = microseconds(time)
    # A time that ends in zeros may be any moment of its minute, or of its day.
    unit = _MINUTE if time.hour or time.minute else DAY
    span = 0 if time.second or time.microsecond else unit
    order = start + index
    # Loaded in the minute in which the references were taken means loaded after them.
    within = references[bisect_left(references, start) : bisect_left(references, start + span)]
    if within and parsed.stage is not Stage.REFERENCE:
        order = within[-1] + 1 + index
    if previous is not None and order <= previous < order + span:
        return previous + 1
    return order


def _content(group: Group, entry: _Entry) -> str:
    """Returns the text from which a reading's id is made."""
    parsed, seen = entry.parsed, entry.parsed.observation
    temperature = "" if seen.temperature is None else f"{seen.temperature:.2f}"
    # The time as written, so that the id does not depend on this computer's time zone.
    time = parsed.time.replace(tzinfo=None).isoformat() if parsed.time else ""
    value = f"{seen.quantity}|{seen.value:.10g}" + (f"|{seen.shear:.10g}" if seen.shear else "")
    return f"{group.id}|{entry.bolt}|{parsed.stage}|{value}|{temperature}|{time}"


def _reading(
    workspace: Workspace, group: Group, table: Table, entry: _Entry, stamp: Stamp
) -> Reading:
    row, parsed = entry.row, entry.parsed
    number = re.fullmatch(r"([1-9][0-9]{0,3})(\.0)?", table.text(row, "pass"))
    simulated = workspace.is_demo or fold(table.text(row, "source")) == Source.SIMULATED
    return Reading(
        replace(stamp, operator=own_text(table, row, "operator") or stamp.operator),
        group.id,
        group.revision.id,
        entry.bolt,
        parsed.stage,
        parsed.observation,
        Source.SIMULATED if simulated else Source.IMPORTED,
        raw="\t".join(row.cells).encode(errors="replace"),
        instrument=own_text(table, row, "instrument"),
        torque=parsed.torque,
        angle=parsed.angle,
        pass_number=int(number[1]) if number else None,
        turned={"yes": True, "no": False}.get(fold(table.text(row, "turned"))),
    )


def _check_in_place(
    group: Group, table: Table, statuses: list[BoltStatus], rows: dict[str, Row]
) -> Iterator[str]:
    """Checks each new reading against the reference that it will really have, and yields notes."""
    by_torque = group.plan.bolt_up.by_torque
    outdated = loosened = 0
    for status in statuses:
        new = [e for e in status.history if e.reading.id in rows and e.reading.void is None]
        if not new:
            continue
        # A bad reference spoils the readings compared with it, so it must be the one named.
        for entry in sorted(new, key=lambda entry: entry.reference is not None):
            reading, seen, row = entry.reading, entry.reading.observation, rows[entry.reading.id]
            if seen.quantity is Quantity.TORQUE and reading.bolt not in by_torque:
                raise table.refuse(row, "The row has no reading.")
            try:
                check_reading(group.plan, reading.stage, seen, entry.reference)
            except BoltwrightError as refusal:
                shown = Units.METRIC.editable(seen.value, seen.quantity.measure)
                raise table.refuse(row, f"{shown}: {refusal}") from None
        stated = table.text(rows[new[-1].reading.id], "state")
        if stated and stated != status.state:
            yield (
                f"Bolt {status.name} is {status.state} here, but {quoted(stated)} in the file. "
                "Replacements and other decisions are not imported."
            )
        if status.state is BoltState.DOUBTFUL and not status.result.holds:
            yield f"Bolt {status.name} has no load. {status.result.refusal}"
        if status.latest is not None and status.latest.reading.id not in rows:
            if status.state is BoltState.LOOSENED:
                loosened += 1
            else:
                outdated += 1
    where = f"In {quoted(group.plan.name)},"
    if loosened:
        yield (
            f"{where} rows of {counted(loosened, 'bolt')} are dated before the reference, so each "
            "counts as loosened since. If it was not, check the times."
        )
    if outdated:
        bolts = counted(outdated, "bolt")
        yield f"{where} {bolts} already had a later reading, which still stands."


def _new_holds(joint: AssessedJoint, imported: set[int]) -> Iterator[str]:
    """Yields each hold on the imported bolts once, or else a count if there are many kinds."""
    holds = [one for one in joint.remarks if one.finding.is_hold and imported & set(one.bolts)]
    where = f"In {quoted(joint.plan.name)},"
    for hold in holds[:_MOST_HOLDS]:
        yield f"{where} there is a hold on {joint.plan.named(hold.bolts)}. {hold.finding.text}"
    if len(holds) > _MOST_HOLDS:
        yield f"{where} there are {len(holds) - _MOST_HOLDS:,} more holds."
