"""Real errors of SQLite become sentences, whether or not they pass through peewee."""

import sqlite3
from contextlib import closing

import pytest

from boltwright.core.progress import no_progress
from boltwright.db.connection import Connection
from boltwright.db.errors import StoreError
from boltwright.db.files.backups import copy_database
from boltwright.db.models import SettingRow
from support import tamper

WRITES = {
    "raw": lambda connection: connection.insert(SettingRow, [{"key": "a", "value": "b" * 99_999}]),
    "peewee": lambda connection: connection.run(SettingRow.insert(key="a", value="b" * 99_999)),
}
READS = {
    "raw": lambda connection: connection.query("SELECT * FROM setting"),
    "peewee": lambda connection: connection.rows(SettingRow.select()),
}


@pytest.fixture
def connection(tmp_path):
    with closing(Connection(tmp_path / "test.db")) as opened:
        yield opened


@pytest.fixture
def damaged(connection):
    """Returns the path of a closed database whose table of settings is overwritten."""
    (table,) = connection.query("SELECT rootpage FROM sqlite_master WHERE name = 'setting'")
    (page,) = connection.query("PRAGMA page_size")
    connection.close()
    with connection.path.open("r+b") as file:
        file.seek((table["rootpage"] - 1) * page["page_size"])
        file.write(b"\xff" * page["page_size"])
    return connection.path


@pytest.mark.parametrize("way", WRITES)
@pytest.mark.parametrize(
    ("pragma", "said"),
    [("max_page_count=1", "is on a full disk"), ("query_only=1", "is read-only")],
)
def test_a_write_that_cannot_be_stored(connection, way, pragma, said):
    connection.query(f"PRAGMA {pragma}")
    with pytest.raises(StoreError, match=said):
        WRITES[way](connection)


def test_a_write_while_another_program_writes(connection):
    with closing(sqlite3.connect(connection.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StoreError, match="is busy"), connection.transaction(wait=False):
            pass


@pytest.mark.parametrize("way", WRITES)
def test_an_extended_code_is_explained_by_its_primary_code(connection, way):
    connection.query("BEGIN")
    connection.query("SELECT * FROM setting")
    with closing(Connection(connection.path)) as other:
        WRITES[way](other)
    with pytest.raises(StoreError, match="is busy") as refusal:
        WRITES[way](connection)
    cause = refusal.value.__cause__
    assert getattr(cause, "orig", cause).sqlite_errorname == "SQLITE_BUSY_SNAPSHOT"


@pytest.mark.parametrize("way", READS)
def test_a_damaged_page(damaged, way):
    with closing(Connection(damaged)) as opened, pytest.raises(StoreError, match="is damaged"):
        READS[way](opened)


@pytest.mark.parametrize("way", READS)
def test_text_that_is_not_utf8(connection, way):
    connection.query("INSERT INTO setting VALUES ('a', CAST(x'ff' AS TEXT))")
    with pytest.raises(StoreError, match="holds damaged text"):
        READS[way](connection)


def test_a_setup_that_is_not_json(workspace, job, group):
    tamper(workspace.path, "UPDATE group_revision SET plan = '{'")
    with pytest.raises(StoreError, match="is damaged"):
        workspace.groups(job)


def test_a_folder_in_place_of_the_file(tmp_path):
    with pytest.raises(StoreError, match=r"cannot be opened\. Check the path"):
        Connection(tmp_path)


def test_a_word_in_an_error_is_not_taken_for_its_cause(connection):
    with pytest.raises(StoreError, match="refused the operation: no such table: locked"):
        connection.query("SELECT * FROM locked")


@pytest.mark.parametrize("kept", [0, 100])
def test_a_copy_of_what_is_no_sound_database(damaged, tmp_path, kept):
    """The first 100 bytes are the header. Without it the file is no database at all."""
    content = damaged.read_bytes()
    damaged.write_bytes(content[:kept].ljust(len(content), b"x"))
    with pytest.raises(StoreError, match="is damaged, or is no database"):
        copy_database(damaged, tmp_path / "copy.db", 1, no_progress)
