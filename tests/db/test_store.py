import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

import peewee
import pytest

from boltwright.core.records import Stage
from boltwright.db import models, stamps
from boltwright.db.connection import Connection
from boltwright.db.errors import StoreError
from boltwright.db.migrations import STEPS
from boltwright.jobs.status import bolt_status
from boltwright.jobs.workspace import Workspace
from support import record, round_trip


def query(path, sql):
    with closing(sqlite3.connect(path)) as raw, raw:
        return raw.execute(sql).fetchall()


def test_commits_are_durable_and_keys_enforced(workspace):
    raw = workspace.store._connection._raw
    pragmas = ("journal_mode", "synchronous", "foreign_keys")
    assert [raw.execute(f"PRAGMA {name}").fetchone()[0] for name in pragmas] == ["wal", 2, 1]


def test_the_models_match_the_migrated_schema(workspace):
    tables = {
        n for (n,) in query(workspace.path, "SELECT name FROM sqlite_master WHERE type='table'")
    }
    described = {
        model._meta.table_name: set(model._meta.columns)
        for name, model in vars(models).items()
        if name.endswith("Row") and issubclass(model, peewee.Model)
    }
    assert described == {
        table: {row[1] for row in query(workspace.path, f"PRAGMA table_info({table})")}
        for table in tables
    }


@pytest.mark.parametrize("table", ["reading", "group_revision", "job_revision"])
@pytest.mark.parametrize(
    "sql", ["UPDATE {} SET operator = 'x'", "DELETE FROM {}", "REPLACE INTO {0} SELECT * FROM {0}"]
)
def test_sqlite_itself_refuses_to_change_a_record(workspace, group, table, sql):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    with pytest.raises(sqlite3.IntegrityError, match="never changed"):
        query(workspace.path, sql.format(table))


def test_a_reading_comes_back_whole_with_its_local_offset(workspace, group, monkeypatch):
    moment = datetime.fromisoformat("2026-03-14T09:26:53.250+09:00")
    monkeypatch.setattr(stamps, "local_now", lambda: moment)
    saved = record(workspace, group, 2, Stage.REFERENCE, round_trip(81.494, 19.5, transducer="T'7"))
    with closing(Workspace(workspace.path)) as other:
        (read,) = other.store.readings.of(group.id)
        assert other.group(group.id) == group
    assert read == saved
    assert read.stamp.time.utcoffset() == timedelta(hours=9)


def test_order_survives_a_clock_that_jumps_back(workspace, group, monkeypatch):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    record(workspace, group, 1, Stage.TIGHTEN, round_trip(81.8))
    monkeypatch.setattr(stamps, "local_now", lambda: datetime.fromisoformat("2001-01-01T00:00Z"))
    last = record(workspace, group, 1, Stage.TIGHTEN, round_trip(82.1))
    assert bolt_status(workspace, group, 1).current.reading == last


def test_a_failed_transaction_stores_nothing(workspace, group):
    def fail():
        with workspace.store.transaction():
            record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert workspace.store.readings.of(group.id) == []


def test_a_newer_file_is_refused_untouched(tmp_path):
    path = tmp_path / "newer.db"
    Connection(path, (*STEPS, ("CREATE TABLE later (x)",))).close()
    before = path.read_bytes()
    with pytest.raises(StoreError, match="newer Boltwright"):
        Connection(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("sqlite", [True, False])
def test_someone_elses_file_is_refused_untouched(tmp_path, sqlite):
    path = tmp_path / "other.db"
    if sqlite:
        query(path, "CREATE TABLE recipes (name)")
    else:
        path.write_text("shopping list\n" * 50)
    before = path.read_bytes()
    with pytest.raises(StoreError, match="not a Boltwright database"):
        Connection(path)
    assert path.read_bytes() == before


def test_an_older_file_is_backed_up_then_migrated(workspace, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    Connection(workspace.path, (*STEPS, ("ALTER TABLE reading ADD COLUMN later",))).close()
    backup = workspace.path.with_name(f"test.db.v{len(STEPS)}-1.bak")
    assert query(workspace.path, "SELECT bolt, later FROM reading") == [(1, None)]
    assert query(backup, "PRAGMA user_version") == [(len(STEPS),)]
    assert query(backup, "SELECT bolt FROM reading") == [(1,)]


def test_a_failing_migration_leaves_the_old_version(workspace):
    with pytest.raises(StoreError):
        Connection(workspace.path, (*STEPS, ("CREATE TABLE half (x)", "NOT SQL")))
    assert query(workspace.path, "PRAGMA user_version") == [(len(STEPS),)]
    assert query(workspace.path, "SELECT name FROM sqlite_master WHERE name = 'half'") == []


def test_a_closed_database_is_not_opened_again_by_a_late_thread(workspace):
    workspace.close()
    workspace.path.unlink()
    with pytest.raises(StoreError, match="closed"):
        workspace.store.foreign_changes()
    assert not workspace.path.exists()
