"""Storing one group's entries, and checking each against what it is stored beside."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from boltwright.core.assessment.reading import check_reading
from boltwright.core.assessment.whole_joint import AssessedJoint
from boltwright.core.errors import BoltwrightError
from boltwright.core.history.dates import is_ahead, microseconds
from boltwright.core.progress import Meter
from boltwright.core.records import Group, Reading, Source, Stamp, Void
from boltwright.core.text import fold
from boltwright.db.stamps import local_now
from boltwright.drivers.files.table import CellError
from boltwright.jobs.importing import outcome
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.clashing_dates import settle_clashing_dates
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.lineage import descended, parents_of_loads
from boltwright.jobs.importing.matching import match, without_repeated_references
from boltwright.jobs.importing.placing import in_working_order, places_of
from boltwright.jobs.importing.sorted_sheets import in_stored_order
from boltwright.jobs.status import reassess_group
from boltwright.jobs.workspace import Workspace

_READINGS_A_STEP = 2000


def store_entries(
    workspace: Workspace,
    group: Group,
    entries: Sequence[RowEntry],
    batch: str,
    account: Account,
    meter: Meter,
) -> tuple[int, int]:
    """Returns how many were added, and how many were stored already."""
    store, now = workspace.store, local_now()
    stored = store.readings.of(group.id)
    entries = without_repeated_references(entries)
    ordered = in_working_order(entries)
    settle_clashing_dates(ordered, account)
    matches = match(entries, stored)
    ids, twins = matches.ids, matches.twins
    ordered = in_stored_order(ordered, twins, stored, account)
    pushed = store.ordering.places(group.id).by_id
    stored_places = {one.id: pushed.get(one.id, one.stamp.order) for one in stored}
    untimed = max(microseconds(now), store.clock.last(group.id) + 1)
    places = places_of(ordered, matches, stored, stored_places, untimed)
    parents = parents_of_loads(ordered, matches, stored)
    continued = outcome.bolts_continued(entries, matches, stored)
    new: list[Reading] = []
    sources: dict[str, RowEntry] = {}
    for entry, place in places.items():
        if entry in matches.outdated:
            continue
        if entry in twins:
            outcome.tell_what_is_not_kept(entry, twins[entry], entry.bolt in continued, account)
        elif entry.time is not None and is_ahead(entry.time, now):
            advice = f"Correct it, or else this computer's clock, which says {now:%Y-%m-%d}."
            problem = f"The date {entry.time:%Y-%m-%d} is in the future. {advice}"
            account.refuse(entry.record, CellError(entry.time_key, problem))
        else:
            stamp = Stamp(
                ids[entry], place, entry.time or now, entry.operator or workspace.operator
            )
            new.append(_reading(workspace, group, entry, stamp, batch, parents.get(entry, ())))
            sources[stamp.id] = entry
    if matches.dropped:
        account.tell(outcome.about_dropped(group, matches.dropped))
    if matches.outdated:
        account.tell(outcome.about_outdated(group, matches))
    if not new:
        return 0, len(twins)
    # Once the wrong date has gone by, true dates sort after it by themselves.
    if pushed and untimed > microseconds(now):
        new = _past_pushed_records(new, max(pushed.values()), untimed)
    new = descended(stored, new)
    for start in range(0, len(new), _READINGS_A_STEP):
        meter(0.5 * start / len(new))
        store.readings.add_readings(new[start : start + _READINGS_A_STEP], imported=True)
    store.clock.observe(group.id, max(reading.stamp.order for reading in new))
    if reorders := store.ordering.places(group.id).reorders:
        store.ordering.remember_if_ahead(group.id)
    reasons = {
        key: reason for key, entry in sources.items() if (reason := entry.reported("voided"))
    }
    voids = {key: Void(workspace.stamp(group.id), reason) for key, reason in reasons.items()}
    store.readings.add_voids(group.id, voids)
    # Reading them back takes a tenth of a long import, and only voids or new places need it.
    joint = reassess_group(workspace, group, None if voids or reorders or pushed else stored + new)
    _check_in_place(joint, sources, account)
    for note in (
        *outcome.about_states(joint, sources, matches),
        *outcome.new_holds(joint, {one.bolt for one in new}),
    ):
        account.tell(note)
    return len(new), len(twins)


def _reading(
    workspace: Workspace,
    group: Group,
    entry: RowEntry,
    stamp: Stamp,
    batch: str,
    parents: tuple[str, ...],
) -> Reading:
    simulated = workspace.is_demo or fold(entry.reported("source")) == Source.SIMULATED
    return Reading(
        stamp,
        group.id,
        group.revision.id,
        entry.bolt,
        entry.stage,
        entry.observation,
        Source.SIMULATED if simulated else Source.IMPORTED,
        raw=entry.raw,
        instrument=entry.instrument,
        torque=entry.torque,
        angle=entry.angle,
        pass_number=entry.pass_number,
        turned=entry.turned,
        parents=parents,
        remarks=entry.remarks,
        batch=batch,
        undated=entry.time is None,
    )


def _past_pushed_records(new: list[Reading], last_place: int, free_order: int) -> list[Reading]:
    """Moves readings dated after the records that a wrong date pushed ahead, to follow them."""
    later = [reading for reading in new if reading.stamp.order > last_place]
    moved = {}
    for order, reading in enumerate(sorted(later, key=lambda one: one.stamp.order), free_order):
        moved[reading.id] = replace(reading, stamp=replace(reading.stamp, order=order))
    return [moved.get(reading.id, reading) for reading in new]


def _check_in_place(
    joint: AssessedJoint, sources: Mapping[str, RowEntry], account: Account
) -> None:
    """Checks each new reading against the reference that it really has."""
    for status in joint.statuses:
        new = [e for e in status.history if e.reading.id in sources and e.reading.void is None]
        refused = set()
        # A bad reference spoils the readings compared with it, so it must be the one named.
        for assessed in sorted(new, key=lambda one: one.reference is not None):
            reading, reference = assessed.reading, assessed.reference
            if reference is not None and reference.id in refused:
                continue
            try:
                check_reading(
                    joint.plan, reading.stage, reading.observation, reference, assessed.result
                )
            except BoltwrightError as refusal:
                entry = sources[reading.id]
                account.refuse(entry.record, CellError(entry.key, refusal))
                refused.add(reading.id)
