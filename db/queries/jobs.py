"""Jobs, their groups, and the revisions of both.

Lists, and `group`, follow a cached pointer to the revision in force. `afresh` reads the records.
"""

from collections.abc import Sequence
from typing import Any

from peewee import fn

from boltwright.core.records import BoltState, Group, Job
from boltwright.core.text import fold
from boltwright.db.connection import Connection, Queries
from boltwright.db.documents import encode
from boltwright.db.ledger import append
from boltwright.db.models import BoltRow, GroupRevisionRow, GroupRow, JobRevisionRow, JobRow
from boltwright.db.queries.duplicate_names import is_duplicate, may_be_named
from boltwright.db.queries.revisions import Revisions, group_from, job_from
from boltwright.db.queries.summaries import groups_with
from boltwright.db.queries.withdrawn import counts
from boltwright.db.stamps import oldest_first, stamped_row

# Each group with the revision that is cached as being in force.
_EVERY_GROUP: Any = GroupRevisionRow.select(
    GroupRevisionRow, GroupRow.disputed, is_duplicate(GroupRow, "job_id")
).join(GroupRow, on=GroupRow.revision_id == GroupRevisionRow.id)
_GROUPS = _EVERY_GROUP.where(counts(GroupRow.id))


class JobQueries(Queries):
    def __init__(self, connection: Connection) -> None:
        super().__init__(connection)
        self.afresh = Revisions(connection)
        self.job = self.afresh.job
        self.groups = self.afresh.groups
        self.renamed_duplicates = self.afresh.renamed_duplicates
        # Built once, as each reading asks for it.
        self._group_by_id = connection.sql(_EVERY_GROUP.where(GroupRow.id == ""))

    def save_job(self, job: Job) -> None:
        row = stamped_row(job.revision, job_id=job.id, parents=" ".join(job.parents))
        with self._connection.transaction():
            self.put_job_in_force(job)
            append(self._connection, JobRevisionRow, [row | {"settings": encode(job.settings)}])

    def put_job_in_force(self, job: Job) -> None:
        """Points the job at this revision. For a new job, it must be the first revision."""
        head = {
            "revision_id": job.revision.id,
            "folded_name": fold(job.name),
            "archived": job.settings.archived,
        }
        new = JobRow.insert(id=job.id, created=job.revision.order, touched=0, **head)
        with self._connection.transaction():
            self._connection.run(new.on_conflict(conflict_target=[JobRow.id], update=head))
            self.touch(job.id)

    def touch(self, job_id: str) -> None:
        """Moves the job to the top of the list."""
        # Raw SQL, because it runs with each saved reading.
        sql = "UPDATE job SET touched = (SELECT max(touched) + 1 FROM job) WHERE id = ?"
        with self._connection.transaction():
            self._connection.query(sql, job_id)

    def search(
        self, search: str = "", archived: bool | None = None, limit: int | None = None
    ) -> list[Job]:
        """Returns the jobs with `search` in their name or a group's, the last worked on first."""
        query = JobRevisionRow.select(JobRevisionRow, is_duplicate(JobRow))
        query = query.join(JobRow, on=JobRevisionRow.id == JobRow.revision_id)
        if archived is not None:
            query = query.where(JobRow.archived == archived)
        if wanted := fold(search):
            in_job = fn.INSTR(JobRow.folded_name, wanted) > 0
            in_group = fn.INSTR(GroupRow.folded_name, wanted) > 0
            by_group = GroupRow.select(GroupRow.job_id).where(in_group, counts(GroupRow.id))
            query = query.where(in_job | JobRow.id.in_(by_group))
        return self._jobs(query.order_by(JobRow.touched.desc()).limit(limit))

    def job_named(self, name: str) -> Job | None:
        found = self._jobs_where(may_be_named(JobRow, name))
        return next((job for job in found if fold(job.name) == fold(name)), None)

    def job_revisions(self, job_id: str) -> list[Job]:
        """Returns the job's revisions, oldest first."""
        query = JobRevisionRow.select().where(JobRevisionRow.job_id == job_id)
        return self._jobs(oldest_first(query))

    def namesakes(self, job_id: str) -> list[Job]:
        """Returns the job and any that was given its name on another laptop, oldest first."""
        job = JobRow.alias()
        name = job.select(job.folded_name).where(job.id == job_id)
        return self._jobs_where(JobRow.folded_name == name)

    def save_group(self, group: Group) -> None:
        row = stamped_row(group.revision, group_id=group.id, job_id=group.job_id)
        row.update(parents=" ".join(group.parents), plan=encode(group.plan), reason=group.reason)
        with self._connection.transaction():
            self.put_group_in_force(group)
            append(self._connection, GroupRevisionRow, [row])

    def put_group_in_force(self, group: Group) -> None:
        """Points the group at this revision. For a new group, it must be the first revision."""
        head = {
            "revision_id": group.revision.id,
            "folded_name": fold(group.plan.name),
            "disputed": group.disputed,
        }
        new = GroupRow.insert(
            id=group.id, job_id=group.job_id, created=group.revision.order, **head
        )
        beyond = (BoltRow.group_id == group.id) & (BoltRow.position > group.plan.bolts)
        with self._connection.transaction():
            self._connection.run(new.on_conflict(conflict_target=[GroupRow.id], update=head))
            self._connection.run(BoltRow.delete().where(beyond))

    def withdrawn_names(self, job_id: str) -> list[str]:
        query = _EVERY_GROUP.where(GroupRow.job_id == job_id, ~counts(GroupRow.id))
        rows = self._connection.rows(query.order_by(GroupRow.created, GroupRow.id))
        return [group_from(row | {"duplicate": False}).plan.name for row in rows]

    def group_ids(self, job_id: str) -> list[str]:
        query = GroupRow.select(GroupRow.id).where(GroupRow.job_id == job_id, counts(GroupRow.id))
        rows = self._connection.rows(query.order_by(GroupRow.created, GroupRow.id))
        return [row["id"] for row in rows]

    def group(self, group_id: str) -> Group | None:
        return next(map(group_from, self._connection.query(self._group_by_id, group_id)), None)

    def group_id_named(self, job_id: str, name: str) -> str | None:
        query = _GROUPS.where(GroupRow.job_id == job_id, may_be_named(GroupRow, name))
        return next((g.id for g in self._groups(query) if fold(g.plan.name) == fold(name)), None)

    def revisions(self, group_id: str) -> list[Group]:
        """Returns the group's revisions, oldest first."""
        query = GroupRevisionRow.select().where(GroupRevisionRow.group_id == group_id)
        return self._groups(oldest_first(query))

    def in_conflict(self, job_id: str) -> list[Group]:
        """Returns the groups cached as having two setups, or a bolt with two references."""
        conflicting = GroupRow.disputed | GroupRow.id.in_(groups_with([BoltState.CONFLICT]))
        query = _GROUPS.where(GroupRow.job_id == job_id, conflicting)
        return self._groups(query.order_by(GroupRow.created, GroupRow.id))

    def has_group_unlike(self, job: Job) -> bool:
        """Returns whether a group's cached setup has another rule of acceptance than its job."""
        rule = fn.json_extract(GroupRevisionRow.plan, "$.guard_band")
        unlike = rule != job.settings.guard_band
        query = _GROUPS.where(GroupRow.job_id == job.id, unlike)
        return bool(self._connection.rows(query.limit(1)))

    def due_or_in_state(self, now: int, states: Sequence[BoltState], most: int) -> list[Group]:
        """Returns the groups of open jobs that need work.

        Those with two setups, an unfinished audit or a bolt in one of `states` come first, then
        those whose audit is due.
        """
        unfinished = fn.COALESCE(GroupRow.audit_unread, 0) > 0
        failing = GroupRow.id.in_(groups_with(states)) | GroupRow.disputed | unfinished
        query = (
            _GROUPS.join(JobRow, on=JobRow.id == GroupRow.job_id)
            .where(~JobRow.archived & (failing | (GroupRow.audit_due <= now)))
            .order_by(failing.desc(), GroupRow.audit_due, GroupRow.created)
        )
        return self._groups(query.limit(most))

    def revised_jobs(self) -> set[str]:
        """Returns the ids of the jobs whose settings were changed. No other can have two sets."""
        query = JobRevisionRow.select(JobRevisionRow.job_id).where(JobRevisionRow.parents != "")
        return {row["job_id"] for row in self._connection.rows(query)}

    def _jobs(self, query: Any) -> list[Job]:
        return [job_from(row) for row in self._connection.rows(query)]

    def _jobs_where(self, condition: Any) -> list[Job]:
        """Returns the jobs that meet the condition, oldest first."""
        query = JobRow.select(JobRow.id).where(condition).order_by(JobRow.created, JobRow.id)
        found = (self.job(row["id"]) for row in self._connection.rows(query))
        return [job for job in found if job is not None]

    def _groups(self, query: Any) -> list[Group]:
        return [group_from(row) for row in self._connection.rows(query)]
