"""The database's files: nothing drops their locks, and their loss is noticed."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from boltwright.core.errors import BoltwrightError
from boltwright.core.records import Stage
from boltwright.db.errors import StoreError
from boltwright.db.files.instrument_lock import InstrumentLock
from boltwright.drivers.link import PortSettings
from boltwright.drivers.ports.address import Address
from boltwright.drivers.registry import make_driver
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.importing.preview import Preview
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.importing.samples import for_readings
from boltwright.jobs.upkeep import backups
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from boltwright.reports.letterhead import read_logo
from support import record, round_trip, terminal

ENDINGS = ("", "-wal", "-shm", ".ports")
WAYS_IN = {
    "merge": lambda workspace, job, path: merging.merge_file(workspace, path),
    "import": import_readings,
    "preview": lambda workspace, job, path: Preview(path, for_readings(workspace, job)),
    "logo": lambda workspace, job, path: read_logo(path),
    "profile": lambda workspace, job, path: make_driver(str(path)),
    "port": lambda workspace, job, path: Address(str(path)).open(PortSettings()),
    "replay": lambda workspace, job, path: Address(f"replay:{path}").open(PortSettings()),
    "log": lambda workspace, job, path: Address("loop://", log=path).open(PortSettings()),
    "export": lambda workspace, job, path: exporting.export_job(workspace, job, path, force=True),
    "backup": lambda workspace, job, path: backups.back_up(workspace, path),
}
_ASK_FOR_LOCKS = """
import fcntl, sys
for name in sys.argv[1:]:
    try:
        fcntl.lockf(open(name, "r+b"), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        print(name)
"""


def locked(*paths):
    """Returns those on which another process finds a lock."""
    asked = [sys.executable, "-SIc", _ASK_FOR_LOCKS, *paths]
    return [Path(line) for line in subprocess.check_output(asked, text=True).splitlines()]


@pytest.mark.parametrize("way", WAYS_IN)
def test_no_path_or_link_to_its_files_drops_a_lock(workspace, job, way):
    lock = InstrumentLock(workspace.path)
    assert lock.take()
    for ending in ENDINGS:
        own, soft, hard = Path(f"{workspace.path}{ending}"), Path(f"a{ending}"), Path(f"b{ending}")
        soft.symlink_to(own)
        hard.hardlink_to(own)
        for path in (own, soft, hard):
            with pytest.raises(BoltwrightError):
                WAYS_IN[way](workspace, job, path)
    held = [Path(f"{workspace.path}{ending}") for ending in ("", "-shm", ".ports")]
    assert locked(*held) == held
    lock.release()


def test_looking_at_a_checkpoint_drops_no_lock_and_raises_no_alarm(workspace, group):
    for bolt in group.plan.positions:
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
        with closing(sqlite3.connect(workspace.path)) as other:
            other.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    workspace.store.check_files()
    assert locked(workspace.path) == [workspace.path]


def test_a_backup_cannot_take_the_name_of_the_journal(workspace):
    with pytest.raises(StoreError, match="file of the open database"):
        backups.back_up(workspace, Path(f"{workspace.path}-journal"))


def test_a_second_name_is_refused_while_the_first_is_open(workspace):
    os.link(workspace.path, "second.db")
    with pytest.raises(StoreError, match="open under another name"):
        Workspace(Path("second.db"))
    workspace.close()
    Workspace(Path("second.db")).close()


def readings_in(path, group):
    with closing(Workspace(Path(path))) as opened:
        assert verify(opened).problems == []
        return len(opened.store.readings.of(group.id))


@pytest.mark.parametrize(
    ("command", "in_its_place"),
    [
        ("rm test.db-wal", 1),
        ("rm test.db-shm", 1),
        ("rm test.db-wal test.db-shm", 1),
        ("rm test.db", None),
        ("rm test.db*", None),
        ("mv test.db elsewhere", None),
        ("mv old.db test.db", 0),
    ],
)
def test_after_a_file_is_lost_nothing_is_called_saved_and_nothing_saved_is_lost(
    workspace, group, command, in_its_place
):
    backups.back_up(workspace, Path("old.db"))
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    subprocess.run(command, shell=True, check=True)
    for _ in range(2):
        with pytest.raises(StoreError, match=r"nothing more is saved.*test\.db\.rescued-1;"):
            record(workspace, group, 2, Stage.REFERENCE, round_trip(81.494))
    with pytest.raises(StoreError, match="nothing more is saved"):
        verify(workspace)
    workspace.close()
    assert readings_in("test.db.rescued-1", group) == 1
    if in_its_place is None:
        assert not workspace.path.exists()
    else:
        assert readings_in(workspace.path, group) == in_its_place


@pytest.mark.parametrize("command", ["cp old.db test.db", ": > test.db"])
def test_a_file_copied_over_the_database_is_noticed(workspace, group, command):
    backups.back_up(workspace, Path("old.db"))
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    workspace.close()
    with closing(Workspace(workspace.path)) as again:
        subprocess.run(command, shell=True, check=True)
        with pytest.raises(StoreError, match="written over"):
            record(again, group, 2, Stage.REFERENCE, round_trip(81.494))


def test_an_older_copy_is_noticed_just_after_a_checkpoint_too(workspace, group):
    backups.back_up(workspace, Path("old.db"))
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    with closing(sqlite3.connect(workspace.path)) as other:
        other.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    subprocess.run(["cp", "old.db", "test.db"], check=True)
    with pytest.raises(StoreError, match="written over"):
        record(workspace, group, 2, Stage.REFERENCE, round_trip(81.494))


async def test_home_points_to_a_rescued_copy(workspace):
    Path("test.db.rescued-1").touch()
    async with terminal(workspace) as screen:
        await screen.see("test.db.rescued-1 may hold readings")


async def test_the_app_says_so_by_itself_when_the_folder_is_gone(tmp_path):
    (tmp_path / "home").mkdir(exist_ok=True)
    with closing(Workspace(tmp_path / "stick" / "work.db")) as workspace:
        async with terminal(workspace) as screen:
            shutil.rmtree(tmp_path / "stick")
            await screen.see("NO MORE CAN BE SAVED", "work.db was deleted or moved")
    assert (tmp_path / "home" / "work.db.rescued-1").exists()
