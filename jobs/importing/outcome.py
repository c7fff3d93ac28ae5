"""What an import says about its readings, once they stand among the stored ones."""

from collections.abc import Iterator, Mapping, Sequence

from boltwright.core.assessment.whole_joint import AssessedJoint
from boltwright.core.records import BoltState, Group, Reading, Stage
from boltwright.core.results.bolt_status import AssessedReading
from boltwright.core.text import counted, quoted
from boltwright.jobs.importing.account import Account
from boltwright.jobs.importing.entries import RowEntry
from boltwright.jobs.importing.likeness import Matches, without_copies

_MOST_HOLDS = 3


def bolts_continued(
    entries: Sequence[RowEntry], matches: Matches, stored: Sequence[Reading]
) -> set[int]:
    """Returns the bolts whose readings all came from this sheet, if it has new rows."""
    if len(matches.twins) in (0, len(entries)):
        return set()
    own = {reading.id for reading in (*matches.twins.values(), *matches.dropped)}
    elsewhere = {o.bolt for o in without_copies(stored) if o.void is None and o.id not in own}
    return {entry.bolt for entry in matches.twins} - elsewhere


def tell_what_is_not_kept(
    entry: RowEntry, stored: Reading, continued: bool, account: Account
) -> None:
    """Names what a row has gained or changed since its reading was stored."""
    if entry.remarks and entry.remarks != stored.remarks:
        account.tell_unkept(f"{quoted(entry.remarks)} (line {entry.row.line})")
    if entry.stage is Stage.REFERENCE and entry.columns.is_reference:
        return
    # A sheet with new rows has their date at its head, which says nothing about the old rows.
    head_date = entry.time.date() if entry.time and entry.shares_date and not continued else None
    day = stored.stamp.time.date() if stored.is_dated else None
    details = {
        "torque": (_figure(entry.torque), _figure(stored.torque)),
        "angle": (_figure(entry.angle), _figure(stored.angle)),
        "operator": (entry.operator or None, stored.stamp.operator),
        "instrument": (entry.instrument or None, stored.instrument),
        "'nut turned'": (entry.turned, stored.turned),
        "date": (head_date, day),
    }
    for name, (written, kept) in details.items():
        if written is not None and written != kept:
            account.tell(
                f"Some readings are stored already with another {name}, or with none. They stay "
                "as they are. To change them, undo their import and import this file again."
            )


def _figure(value: float | None) -> str | None:
    return None if value is None else f"{value:.6g}"


def about_dropped(group: Group, dropped: Sequence[Reading]) -> str:
    bolts = group.plan.named(sorted({reading.bolt for reading in dropped}))
    batch = f" {dropped[0].batch}" if dropped[0].batch else ""
    return (
        f"In {quoted(group.plan.name)}, this sheet had other readings of {bolts} when it was last "
        f"imported, and they are still stored. If they were mistakes, undo the import{batch}, and "
        "import the sheet again."
    )


def about_outdated(group: Group, matches: Matches) -> str:
    bolts = group.plan.named(sorted({entry.bolt for entry in matches.outdated}))
    batch = min(matches.twins[entry].batch for entry in matches.outdated)
    return (
        f"In {quoted(group.plan.name)}, this file has old rows of {bolts}, which were undone and "
        f"corrected. They are not imported. If they are right, undo the import {batch} first."
    )


def about_states(
    joint: AssessedJoint, sources: Mapping[str, RowEntry], matches: Matches
) -> Iterator[str]:
    """Yields what a person would not expect of the bolts that got new readings."""
    # Where the file has a bolt's stored reading too, it shows which one is the later.
    in_file = matches.ids_in_file()
    loosened = unwatched = 0
    overridden, outdated, hidden = [], [], []
    behind_undated = False
    for status in joint.statuses:
        new = [e for e in status.history if e.reading.id in sources and e.reading.void is None]
        if not new:
            continue
        stated = sources[new[-1].reading.id].reported("state")
        if stated and stated != status.state:
            yield (
                f"Bolt {status.name} is {status.state} here, but {quoted(stated)} in the file. "
                "Replacements and other decisions are not imported."
            )
        if status.state is BoltState.DOUBTFUL and not status.result.holds:
            yield f"Bolt {status.name} has no load. {status.result.refusal}"
        last = status.latest.reading if status.latest else None
        if last is None:
            continue
        if not status.result.failed and any(_may_be_later(one, sources) for one in new):
            hidden.append(status.position)
        if last.id not in sources:
            if status.state is BoltState.LOOSENED:
                loosened += 1
            elif status.position not in hidden and new[-1].reading.stage is not Stage.REFERENCE:
                outdated.append(status.position)
                behind_undated |= not last.is_dated and new[-1].reading.is_dated
            continue
        earlier = [e for e in status.standing if e.reading.id not in sources]
        loaded = [e for e in earlier if e.reading.stage is not Stage.REFERENCE]
        if last.undated and loaded:
            before = loaded[-1]
            # A sheet that comes again after an undo is more likely old than new.
            matters = before.result.failed or bool(matches.restored)
            audited = before.reading.stage is Stage.AUDIT and before.reading.id not in in_file
            if (audited and matters) or any(entry.reading.is_dated for entry in loaded):
                overridden.append(status.position)
        in_doubt = any(one.code == "order-unknown" for one in status.result.findings)
        unwatched += status.state is BoltState.RECHECK and last.turned is None and not in_doubt
    where = f"In {quoted(joint.plan.name)},"
    if loosened:
        yield (
            f"{where} rows of {counted(loosened, 'bolt')} are dated before the reference, so each "
            "counts as loosened since. If it was not, check the times."
        )
    if hidden:
        yield (
            f"{where} an audit of {joint.plan.named(hidden)} failed, but it counts as older than "
            "the reference. If the audit came later, undo this import, and correct the dates or "
            "the order of the rows."
        )
    if outdated:
        yield (
            f"{where} the new rows of {joint.plan.named(outdated)} are older than a stored "
            "reading, which still stands."
        )
    if behind_undated:
        yield (
            "A stored reading with no date counts from the day of its import. If it is older, undo "
            "that import, and import its file again with a date."
        )
    if overridden:
        yield (
            f"{where} rows with no date now count as later than the stored readings of "
            f"{joint.plan.named(overridden)}. If they are older, undo this import, and give a date."
        )
    if unwatched:
        again = (
            f"{where} {counted(unwatched, 'bolt')} must be read again in a check pass, because a "
            "neighbour was tightened later."
        )
        if all(entry.pass_number is None for entry in sources.values()):
            again += (
                " Were these all read after the last nut was turned? Then undo this import, and "
                "import the file with 'nut turned' as no."
            )
        yield again


def _may_be_later(audit: AssessedReading, sources: Mapping[str, RowEntry]) -> bool:
    """Returns whether a new, failed audit is before its reference with no proof in its own file.

    A bolt may be read as found and then loosened. But a wrong year or a sorted sheet looks alike.
    """
    reading, reference = audit.reading, audit.reference
    if reading.stage is not Stage.AUDIT or not audit.result.failed or reference is None:
        return False
    if reference.stamp.order < reading.stamp.order:
        return False
    entry, beside = sources[reading.id], sources.get(reference.id)
    return beside is None or (entry.time == beside.time and not entry.columns.visit)


def new_holds(joint: AssessedJoint, imported: set[int]) -> Iterator[str]:
    """Yields each hold on the imported bolts once, or else a count if there are many kinds."""
    holds = [one for one in joint.remarks if one.finding.is_hold and imported & set(one.bolts)]
    where = f"In {quoted(joint.plan.name)},"
    for hold in holds[:_MOST_HOLDS]:
        yield f"{where} there is a hold on {joint.plan.named(hold.bolts)}. {hold.finding.text}"
    if len(holds) > _MOST_HOLDS:
        yield f"{where} there are {len(holds) - _MOST_HOLDS:,} more holds."
