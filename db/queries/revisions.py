"""Which revision of a job or group is in force, worked out from the records and no cache."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache

from peewee import fn

from boltwright.core.history import conflicts
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Job, JobSettings, Stage
from boltwright.core.text import fold
from boltwright.db.connection import Connection, Queries, StoredRow
from boltwright.db.documents import decode, workable
from boltwright.db.models import GroupRevisionRow, JobRevisionRow, JobRow, ReadingRow
from boltwright.db.queries.duplicate_names import is_duplicate, marked_name
from boltwright.db.queries.readings import ReadingQueries
from boltwright.db.queries.withdrawn import counts
from boltwright.db.stamps import oldest_first, stamp_from


class Revisions(Queries):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        # Built once, as each reading asks for its job.
        query = JobRevisionRow.select(JobRevisionRow, is_duplicate(JobRow))
        query = query.join(JobRow, on=JobRow.id == JobRevisionRow.job_id)
        self._of_job = connection.sql(oldest_first(query.where(JobRevisionRow.job_id == "")))

    def job(self, job_id: str) -> Job | None:
        rows = {row["id"]: row for row in self._connection.query(self._of_job, job_id)}
        parents = {key: row["parents"].split() for key, row in rows.items()}
        latest = conflicts.tips(parents, parents)
        return job_from(rows[latest[-1]]) if latest else None

    def groups(self, job_id: str) -> list[Group]:
        """Returns the job's groups in the order in which they were added."""
        return [group_from(row) for row in self._groups_in_force(job_id)]

    def disputed_or_among(self, job_id: str, group_ids: Collection[str]) -> list[Group]:
        rows = self._groups_in_force(job_id)
        return [group_from(row) for row in rows if row["disputed"] or row["group_id"] in group_ids]

    def renamed_duplicates(self, job_id: str) -> list[Group]:
        return [group_from(row) for row in self._groups_in_force(job_id) if row["duplicate"]]

    def has_group_unlike(self, job: Job) -> bool:
        """Returns whether a group has another rule of acceptance than its job."""
        rules = (bool(row["guard_band"]) for row in self._groups_in_force(job.id))
        return any(rule != job.settings.guard_band for rule in rules)

    def bolts_with_several_references(self, job_id: str) -> dict[str, list[int]]:
        """Returns those bolts by the id of their group. No other bolt can have a conflict."""
        in_job = GroupRevisionRow.job_id == job_id
        groups = GroupRevisionRow.select(GroupRevisionRow.group_id).where(in_job)
        query = (
            ReadingRow.select(ReadingRow.group_id, ReadingRow.bolt)
            .where(ReadingRow.stage == Stage.REFERENCE, ReadingRow.group_id.in_(groups))
            .group_by(ReadingRow.group_id, ReadingRow.bolt)
            .having(fn.COUNT() > 1)
            .order_by(ReadingRow.group_id, ReadingRow.bolt)
        )
        found: dict[str, list[int]] = {}
        for row in self._connection.rows(query):
            found.setdefault(row["group_id"], []).append(row["bolt"])
        return found

    def _groups_in_force(self, job_id: str) -> list[StoredRow]:
        """Returns each group's revision in force as a row, as few of thousands need decoding."""
        # Without coerce(False), peewee would turn the rule into text, as the column is text.
        rule = fn.json_extract(GroupRevisionRow.plan, "$.guard_band").coerce(False)
        name = fn.json_extract(GroupRevisionRow.plan, "$.name")
        query = (
            GroupRevisionRow.select(GroupRevisionRow, name.alias("name"), rule.alias("guard_band"))
            .where(GroupRevisionRow.job_id == job_id, counts(GroupRevisionRow.group_id))
            .order_by(GroupRevisionRow.sort_order, GroupRevisionRow.group_id, GroupRevisionRow.id)
        )
        by_group: dict[str, list[StoredRow]] = defaultdict(list)
        for row in self._connection.rows(query):
            by_group[row["group_id"]].append(row)
        found = [self._in_force(rows) for rows in by_group.values()]
        names: set[str] = set()
        for row in found:
            folded = fold(str(row["name"]))
            row["duplicate"] = folded in names
            names.add(folded)
        return found

    def _in_force(self, rows: list[StoredRow]) -> StoredRow:
        if len(rows) == 1:
            return rows[0] | {"disputed": False}
        revisions = [group_from(row) for row in rows]
        last_read = 0
        # It is slow to find, and matters only between revisions that differ in their bolts.
        if len({group.plan.bolts for group in revisions}) > 1:
            last_read = ReadingQueries(self._connection).last_bolt_with_records(revisions[0].id)
        setups = conflicts.setups(revisions, last_read)
        chosen = next(row for row in rows if row["id"] == setups.in_force.revision.id)
        return chosen | {"disputed": setups.disputed}


def job_from(row: StoredRow) -> Job:
    settings = decode(row["settings"], JobSettings)
    if row.get("duplicate"):
        settings = replace(settings, name=marked_name(settings.name, row["job_id"]))
    return Job(row["job_id"], stamp_from(row), settings, tuple(row["parents"].split()))


@lru_cache(64)
def _plan(text: str) -> Plan:
    """Decodes a plan. The same text gives the same object, with all that it has worked out."""
    return workable(decode(text, Plan))


def group_from(row: StoredRow) -> Group:
    plan = _plan(row["plan"])
    if row.get("duplicate"):
        plan = replace(plan, name=marked_name(plan.name, row["group_id"]))
    stamp = stamp_from(row)
    parents = tuple(row["parents"].split())
    disputed = bool(row.get("disputed"))
    return Group(row["group_id"], row["job_id"], stamp, plan, row["reason"], parents, disputed)
