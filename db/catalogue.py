"""Jobs, their groups, and the revisions of both."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from peewee import fn

from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Group, Job, JobSettings, Stamp
from boltwright.core.text import fold
from boltwright.db.connection import Connection, Row
from boltwright.db.documents import decode, encode
from boltwright.db.models import BoltRow, GroupRevisionRow, GroupRow, JobRevisionRow, JobRow
from boltwright.db.stamps import stamp_columns, stamp_from


class Catalogue:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def save_job(
        self, job_id: str, parent_id: str | None, stamp: Stamp, settings: JobSettings
    ) -> Job:
        head = {
            "revision_id": stamp.id,
            "folded_name": fold(settings.name),
            "archived": settings.archived,
        }
        revision = {"job_id": job_id, "parent_id": parent_id, "settings": encode(settings)}
        with self._connection.transaction():
            if parent_id is None:
                self._connection.insert(JobRow, [{"id": job_id, "touched": 0, **head}])
            else:
                self._connection.run(JobRow.update(**head).where(JobRow.id == job_id))
            self._connection.insert(JobRevisionRow, [stamp_columns(stamp) | revision])
            self.touch(job_id)
        return Job(job_id, stamp.id, settings)

    def touch(self, job_id: str) -> None:
        """Move the job to the top of the list."""
        with self._connection.transaction():
            top = self._connection.rows(JobRow.select(fn.MAX(JobRow.touched).alias("top")))[0]
            self._connection.run(JobRow.update(touched=top["top"] + 1).where(JobRow.id == job_id))

    def jobs(
        self, search: str = "", archived: bool | None = None, limit: int | None = None
    ) -> list[Job]:
        """Jobs whose name, or a group's name, contains `search`; most recently worked on first."""
        query = self._job_query().order_by(JobRow.touched.desc()).limit(limit)
        if archived is not None:
            query = query.where(JobRow.archived == archived)
        if wanted := fold(search):
            by_group = GroupRow.select(GroupRow.job_id).where(
                fn.INSTR(GroupRow.folded_name, wanted) > 0
            )
            query = query.where(
                (fn.INSTR(JobRow.folded_name, wanted) > 0) | JobRow.id.in_(by_group)
            )
        return self._jobs(query)

    def job(self, job_id: str) -> Job | None:
        return next(iter(self._jobs(self._job_query().where(JobRow.id == job_id))), None)

    def job_named(self, name: str) -> Job | None:
        query = self._job_query().where(JobRow.folded_name == fold(name))
        return next(iter(self._jobs(query)), None)

    def save_group(self, group: Group, parent_id: str | None) -> None:
        plan, stamp = group.plan, group.revision
        head = {"revision_id": stamp.id, "folded_name": fold(plan.name)}
        revision = {
            "group_id": group.id,
            "parent_id": parent_id,
            "plan": encode(plan),
            "reason": group.reason,
        }
        with self._connection.transaction():
            if parent_id is None:
                new = {"id": group.id, "job_id": group.job_id, "created": stamp.order}
                self._connection.insert(GroupRow, [new | head])
            else:
                self._connection.run(GroupRow.update(**head).where(GroupRow.id == group.id))
            self._connection.insert(GroupRevisionRow, [stamp_columns(stamp) | revision])
            beyond = (BoltRow.group_id == group.id) & (BoltRow.position > plan.bolts)
            self._connection.run(BoltRow.delete().where(beyond))

    def groups(self, job_id: str) -> list[Group]:
        query = self._group_query().where(GroupRow.job_id == job_id)
        return self._groups(query.order_by(GroupRow.created, GroupRow.id))

    def group(self, group_id: str) -> Group | None:
        return next(iter(self._groups(self._group_query().where(GroupRow.id == group_id))), None)

    def group_id_named(self, job_id: str, name: str) -> str | None:
        named = (GroupRow.job_id == job_id) & (GroupRow.folded_name == fold(name))
        rows = self._connection.rows(GroupRow.select(GroupRow.id).where(named))
        return rows[0]["id"] if rows else None

    def revisions(self, group_id: str) -> list[Group]:
        """Oldest first."""
        query = (
            GroupRevisionRow.select(GroupRevisionRow, GroupRow.job_id)
            .join(GroupRow, on=GroupRow.id == GroupRevisionRow.group_id)
            .where(GroupRevisionRow.group_id == group_id)
        )
        return self._groups(query.order_by(GroupRevisionRow.sort_order, GroupRevisionRow.id))

    def save_states(self, group_id: str, states: Mapping[int, BoltState]) -> None:
        rows = [{"group_id": group_id, "position": at, "state": s} for at, s in states.items()]
        self._connection.insert(BoltRow, rows, replace=True)

    def save_audit_due(self, group_id: str, due: int | None) -> None:
        self._connection.run(GroupRow.update(audit_due=due).where(GroupRow.id == group_id))

    def due_or_in_state(
        self, now: int, states: Sequence[BoltState], most: int
    ) -> list[tuple[Group, int | None]]:
        """Groups of open jobs, each with when its audit is due. Those in a state come first."""
        failing = GroupRow.id.in_(BoltRow.select(BoltRow.group_id).where(BoltRow.state.in_(states)))
        query = (
            self._group_query()
            .select_extend(GroupRow.audit_due)
            .join(JobRow, on=JobRow.id == GroupRow.job_id)
            .where(~JobRow.archived & (failing | (GroupRow.audit_due <= now)))
            .order_by(failing.desc(), GroupRow.audit_due, GroupRow.created)
        )
        rows = self._connection.rows(query.limit(most))
        return [(_group_from(row), row["audit_due"]) for row in rows]

    def states_of(self, group_ids: Sequence[str]) -> dict[str, Counter[BoltState]]:
        return self._count_states(GroupRow.id, GroupRow.id.in_(list(group_ids)))

    def states_by_job(self, job_ids: Sequence[str]) -> dict[str, Counter[BoltState]]:
        return self._count_states(GroupRow.job_id, GroupRow.job_id.in_(list(job_ids)))

    def states_by_group(self, job_id: str) -> dict[str, Counter[BoltState]]:
        return self._count_states(GroupRow.id, GroupRow.job_id == job_id)

    def _count_states(self, key: Any, groups: Any) -> dict[str, Counter[BoltState]]:
        query = (
            GroupRow.select(key.alias("key"), BoltRow.state, fn.COUNT(1).alias("bolts"))
            .join(BoltRow, on=BoltRow.group_id == GroupRow.id)
            .where(groups)
            .group_by(key, BoltRow.state)
        )
        counts: dict[str, Counter[BoltState]] = defaultdict(Counter)
        for row in self._connection.rows(query):
            counts[row["key"]][BoltState(row["state"])] = row["bolts"]
        return counts

    @staticmethod
    def _job_query() -> Any:
        return JobRow.select(JobRow.id, JobRow.revision_id, JobRevisionRow.settings).join(
            JobRevisionRow, on=JobRevisionRow.id == JobRow.revision_id
        )

    def _jobs(self, query: Any) -> list[Job]:
        return [
            Job(row["id"], row["revision_id"], decode(row["settings"], JobSettings))
            for row in self._connection.rows(query)
        ]

    @staticmethod
    def _group_query() -> Any:
        return GroupRevisionRow.select(GroupRevisionRow, GroupRow.job_id).join(
            GroupRow, on=GroupRow.revision_id == GroupRevisionRow.id
        )

    def _groups(self, query: Any) -> list[Group]:
        return [_group_from(row) for row in self._connection.rows(query)]


def _group_from(row: Row) -> Group:
    plan = decode(row["plan"], Plan)
    return Group(row["group_id"], row["job_id"], stamp_from(row), plan, row["reason"])
