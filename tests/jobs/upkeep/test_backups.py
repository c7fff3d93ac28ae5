import shutil
from contextlib import closing
from pathlib import Path

from boltwright.core.records import Stage
from boltwright.jobs.review.history import group_history
from boltwright.jobs.upkeep.backups import back_up_daily
from boltwright.jobs.workspace import Workspace
from support import record, round_trip, terminal


def test_a_backup_taken_in_mid_write_restores_what_was_saved(workspace, group, run):
    saved = record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    with workspace.store.transaction():
        record(workspace, group, 2, Stage.REFERENCE, round_trip(81.5))
        assert run("backup", "copy.bak").exit_code == 0
    assert [path.name for path in Path().glob("*copy*")] == ["copy.bak"]
    workspace.close()
    for path in Path().glob("test.db*"):
        path.rename(f"aside-{path.name}")
    shutil.copy("copy.bak", "test.db")
    with closing(Workspace(Path("test.db"))) as restored:
        history = group_history(restored, restored.group(group.id))
        assert [entry.assessed.reading.id for entry in history] == [saved.id]


def test_a_backup_replaces_nothing(workspace, run):
    for target, words in (("test.db", "exists"), ("nowhere/a.bak", "no folder")):
        result = run("backup", target)
        assert (result.exit_code, words in result.stderr) == (1, True)


def test_seven_days_are_kept_and_other_files_left_alone(workspace, calendar):
    folder = workspace.folder("backups")
    folder.mkdir()
    (folder / "mine.bak").touch()
    made = []
    for calendar.days in range(10):
        back_up_daily(workspace)
        back_up_daily(workspace)
        made.append(f"test.db.{calendar.now():%Y-%m-%d}.bak")
    assert sorted(path.name for path in folder.iterdir()) == ["mine.bak", *made[3:]]


async def test_from_the_app(workspace, job):
    async with terminal(workspace) as screen:
        await screen.type("bstick.bak\n")
        await screen.see("Wrote")
    with closing(Workspace(Path("stick.bak"))) as copy:
        assert copy.job_named("Pump").id == job.id
