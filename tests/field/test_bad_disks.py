import gzip
import random
import shutil
import subprocess
from contextlib import closing, suppress
from pathlib import Path

import pytest

from boltwright.core.records import Stage
from boltwright.db.errors import StoreError
from boltwright.jobs.review.history import group_history
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from real_terminal import PROGRAM, RealTerminal
from support import EXAMPLE, record, round_trip, terminal


@pytest.fixture
def disk(tmp_path, workspace, group):
    """A file system of 2 MB, with a database that has one reading."""
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    (folder := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=2m", "none", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("needs the right to mount a file system")
    workspace.store.back_up(folder / "work.db")
    Workspace(folder / "work.db").close()
    yield folder
    subprocess.run(["umount", "-l", folder], check=True)


def fill(folder):
    with suppress(OSError), (folder / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(4096))


def command(disk, *arguments):
    line = [PROGRAM, "--db", disk / "work.db", *arguments]
    return subprocess.run(line, capture_output=True, text=True)


def test_a_disk_that_fills_during_capture(disk, group):
    with RealTerminal(PROGRAM, "--db", disk / "work.db") as screen:
        screen.see("Pump")
        screen.press("\r\r", "Bolt 2")
        fill(disk)
        screen.press("81.5 20\r", "full disk, so nothing was saved", "81.5 20")
        (disk / "filler").unlink()
        screen.press("\r", "Saved the reference of bolt 2")
    with closing(Workspace(disk / "work.db")) as after:
        assert (len(group_history(after, group)), verify(after).problems) == (2, [])


def test_commands_on_a_full_disk(disk):
    Path("in.csv").write_text(EXAMPLE)
    assert command(disk, "report", "Pump", "-o", disk / "r.csv").returncode == 0
    report = (disk / "r.csv").read_bytes()
    with closing(Workspace(disk / "work.db")):
        fill(disk)
        for line in (
            ["import", "Pump", "in.csv"],
            ["report", "Pump", "-o", disk / "r.csv"],
            ["export", "Pump", "-o", disk / "a.bwjob"],
            ["backup", disk / "copy.db"],
        ):
            result = command(disk, *line)
            assert result.returncode == 1
            assert "full" in result.stderr or "No space" in result.stderr
    fill(disk)
    assert "full" in command(disk, "status", "Pump").stderr
    (disk / "filler").unlink()
    assert sorted(path.name for path in disk.iterdir() if "work.db" not in path.name) == ["r.csv"]
    assert (disk / "r.csv").read_bytes() == report
    assert "with 3 records" in command(disk, "verify").stdout


def test_a_read_only_database_can_be_read_and_reported(disk):
    subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
    Path("in.csv").write_text(EXAMPLE)
    assert "read-only, so nothing was saved" in command(disk, "import", "Pump", "in.csv").stderr
    for line in (
        ["report", "Pump", "-o", "r.csv"],
        ["export", "Pump", "-o", "a"],
        ["backup", "b"],
        ["verify"],
    ):
        assert command(disk, *line).returncode == 0
    with RealTerminal(PROGRAM, "--db", disk / "work.db") as screen:
        screen.see("Pump")
        screen.press("\r\r81.5 20\r", "read-only, so nothing was saved", "1 of 4 done")


def test_a_read_only_database_of_the_first_release_is_read_and_left_as_it_is(disk):
    released = Path(__file__).parents[1] / "formats" / "1"
    saved = gzip.decompress((released / "boltwright.db.gz").read_bytes())
    (disk / "work.db").write_bytes(saved)
    subprocess.run(["mount", "-o", "remount,ro", disk], check=True)
    assert command(disk, "report", "Pump P-101", "-o", "r.pdf").returncode == 0
    assert command(disk, "verify", "--seal", (released / "seal.txt").read_text()).returncode == 0
    assert (
        "read-only, so nothing was saved" in command(disk, "merge", released / "job.bwjob").stderr
    )
    assert (disk / "work.db").read_bytes() == saved


@pytest.mark.parametrize("seed", range(4))
async def test_any_damaged_page_gives_a_sentence_and_is_not_written_over(
    run, workspace, group, seed
):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    workspace.close()
    sound, draw = workspace.path.read_bytes(), random.Random(seed)
    for page in range(seed, len(sound) // 4096, 4):
        damaged = bytearray(sound)
        damaged[page * 4096 : (page + 1) * 4096] = draw.randbytes(4096)
        # A file of its own, so that no log of an earlier round can cover the damage.
        (path := Path(f"{page}.db")).write_bytes(damaged)
        for line in (["status", "Pump"], ["export", "Pump", "-o", "a"], ["verify"]):
            result = run("--db", path, *line)
            assert result.exit_code == 0 or "damaged" in result.output
        assert result.exit_code == 1
        assert path.read_bytes() == damaged
        with suppress(StoreError), closing(Workspace(path)) as opened:
            async with terminal(opened) as screen:
                await screen.type("\n\n81.5 20\n")
                assert "Saved" in screen.prose or "damaged" in screen.prose


async def test_a_clock_that_jumps_back_is_pointed_out(workspace, group, calendar):
    async with terminal(workspace) as screen:
        await screen.type("\n\n81.494 20\n")
        calendar.days = -400
        await screen.type("g1\n81.496 20\n")
        await screen.see("Saved the reference", "The clock is 400 days behind")
    assert group_history(workspace, group)[-1].assessed.seen == round_trip(81.496)
