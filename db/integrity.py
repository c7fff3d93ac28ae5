"""Checking a database: its pages, its schema, and every record against the hash chain."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from enum import StrEnum
from typing import NamedTuple

from peewee import SQL

from boltwright.core.progress import Meter
from boltwright.db.connection import Queries, StoredRow
from boltwright.db.ledger import KINDS, chain_end, digest_of, link_after
from boltwright.db.migrations import STEPS
from boltwright.db.models import ChainEnd, ChainRow, GroupRow, JobRow

# Raw SQL here looks at the schema, unless a comment gives another reason.
_SCHEMA = "SELECT type, name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite%'"


class DefectKind(StrEnum):
    DAMAGED = "damaged"
    ALTERED = "altered"
    REMOVED = "removed"
    ADDED = "added"


class Defect(NamedTuple):
    kind: DefectKind
    # The kind of record if there is a `record_id`; otherwise a whole sentence.
    subject: str
    record_id: str | None = None
    group_id: str | None = None
    bolt: int | None = None


class GroupPointer(NamedTuple):
    """Says which setup of a group is cached as being in force."""

    group_id: str
    job_id: str
    revision_id: str
    disputed: bool


class IntegrityCheck(Queries):
    def end(self) -> ChainEnd:
        return chain_end(self._connection)

    def link_at(self, position: int) -> bytes | None:
        rows = self._connection.rows(ChainRow.select().where(ChainRow.position == position))
        return rows[0]["link"] if rows else None

    def file_faults(self) -> Iterator[Defect]:
        """Yields the damage that SQLite finds, and each change to the schema."""
        rows = self._connection.query("PRAGMA integrity_check(5)")
        if (said := "; ".join(row["integrity_check"] for row in rows)) != "ok":
            yield Defect(DefectKind.DAMAGED, f"The file is damaged. SQLite says: {said}.")
        with closing(sqlite3.connect(":memory:")) as fresh:
            for step in STEPS:
                for statement in step:
                    fresh.execute(statement)
            expected = {(kind, name): sql for kind, name, sql in fresh.execute(_SCHEMA)}
        found = {(r["type"], r["name"]): r["sql"] for r in self._connection.query(_SCHEMA)}
        for kind, name in sorted(expected.keys() | found.keys()):
            what = f"{kind} {name}"
            if (kind, name) not in found:
                yield Defect(DefectKind.REMOVED, f"The {what} was removed from the database.")
            elif (kind, name) not in expected:
                if kind == "trigger":
                    yield Defect(DefectKind.ADDED, f"The {what} was added to the database.")
            elif found[kind, name] != expected[kind, name]:
                yield Defect(DefectKind.ALTERED, f"The definition of the {what} was altered.")

    def record_faults(self, meter: Meter) -> Iterator[Defect]:
        """Yields each place where the records and the hash chain disagree."""
        length, last = self.end()
        position, link = 0, b""
        present = dict.fromkeys(KINDS, 0)
        for entry in self._connection.stream(ChainRow.select().order_by(ChainRow.position)):
            meter(entry["position"] / max(length, 1))
            follows = entry["position"] == position + 1
            if not follows:
                yield _gap(position + 1, entry["position"] - 1)
            if (row := self._record(entry)) is None:
                yield _about(DefectKind.REMOVED, entry)
            else:
                present[entry["kind"]] += 1
                digest = digest_of(entry["kind"], row)
                linked = not follows or link_after(link, entry, digest) == entry["link"]
                if digest != row["digest"] or not linked:
                    yield _about(DefectKind.ALTERED, entry)
            position, link = entry["position"], entry["link"]
        if position < length:
            yield _gap(position + 1, length)
        elif (position, link) != (length, last):
            yield Defect(DefectKind.ALTERED, "The end of the chain was altered.")
        for kind, count in present.items():
            yield from self._unchained(kind, count)

    def broken_references(self) -> Iterator[Defect]:
        sql = 'SELECT "table", parent, count(*) AS n FROM pragma_foreign_key_check GROUP BY 1, 2'
        for row in self._connection.query(sql):
            text = f"{row['n']:,} in the table {row['table']} refer to a missing {row['parent']}."
            yield Defect(DefectKind.REMOVED, text)

    def jobs_in_force(self) -> list[tuple[str, str]]:
        """Returns the id of each job, with that of the revision cached as being in force."""
        rows = self._connection.stream(JobRow.select(JobRow.id, JobRow.revision_id))
        return [(row["id"], row["revision_id"]) for row in rows]

    def groups_in_force(self) -> list[GroupPointer]:
        rows = self._connection.stream(GroupRow.select())
        return [
            GroupPointer(r["id"], r["job_id"], r["revision_id"], bool(r["disputed"])) for r in rows
        ]

    def _record(self, entry: StoredRow) -> StoredRow | None:
        if entry["kind"] not in KINDS:
            return None
        # Raw SQL, because it runs for each record.
        sql = f"SELECT * FROM {entry['kind']} WHERE id = ?"
        return next(iter(self._connection.query(sql, entry["record_id"])), None)

    def _unchained(self, kind: str, chained: int) -> Iterator[Defect]:
        """Yields the records of one kind that have no link. `chained` is how many have one."""
        records = KINDS[kind].select(SQL("*"))
        if self._connection.count(records) != chained:
            in_chain = ChainRow.select(ChainRow.record_id).where(ChainRow.kind == kind)
            for row in self._connection.stream(records.where(KINDS[kind].id.not_in(in_chain))):
                place = row.get("group_id"), row.get("bolt")
                yield Defect(DefectKind.ADDED, kind, row["id"], *place)


def _about(kind: DefectKind, entry: StoredRow) -> Defect:
    return Defect(kind, entry["kind"], entry["record_id"], entry["group_id"], entry["bolt"])


def _gap(first: int, last: int) -> Defect:
    which = f"Link {first:,} was" if first == last else f"Links {first:,} to {last:,} were"
    return Defect(DefectKind.REMOVED, f"{which} removed from the chain.")
