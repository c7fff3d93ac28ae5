"""Only Boltwright's own output is replaced without being asked for."""

import gzip
import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest
from reportlab.pdfgen.canvas import Canvas

from boltwright.core.errors import InputError
from boltwright.drivers.sim.server import SocketServer
from boltwright.reports.saving import FORMATS, save_report
from support import EXAMPLE, Scripted, terminal

RELEASED_EXPORT = Path(__file__).parents[1] / "formats" / "1" / "job.bwjob"
RELEASED_REPORTS = Path(__file__).with_name("released_reports")
NOTE = "Bolt load report, made with Boltwright 0.1.0"
pytestmark = pytest.mark.usefixtures("group")


def write(run, name, *flags):
    command = "export" if Path(name).suffix[1:] not in FORMATS else "report"
    return run(command, "Pump", "-o", name, *flags)


def check_kept_until_forced(run, name, cause):
    before = Path(name).read_bytes()
    refused = write(run, name)
    assert refused.exit_code == 1
    assert cause in refused.stderr
    assert "--force" in refused.stderr
    assert Path(name).read_bytes() == before
    assert write(run, name, "--force").exit_code == 0
    assert Path(name).read_bytes() != before


@pytest.mark.parametrize("ending", [*FORMATS, "bwjob"])
def test_an_empty_file_and_earlier_output_are_replaced(run, ending):
    path = Path(f"out.{ending}")
    path.touch()
    assert write(run, path).exit_code == 0
    assert write(run, path).exit_code == 0
    released = RELEASED_EXPORT if ending == "bwjob" else RELEASED_REPORTS / f"report.{ending}"
    shutil.copyfile(released, path)
    assert write(run, path).exit_code == 0
    assert path.read_bytes() != released.read_bytes()


@pytest.mark.parametrize("ending", [*FORMATS, "bwjob"])
def test_a_crews_file_that_mentions_boltwright_is_kept(run, ending):
    path = Path(f"ours.{ending}")
    if ending == "pdf":
        page = Canvas(str(path))
        page.drawString(50, 50, NOTE)
        page.save()
    elif ending == "xlsx":
        book = openpyxl.Workbook()
        book.active.append([NOTE])
        book.save(path)
    elif ending == "bwjob":
        path.write_bytes(gzip.compress(NOTE.encode()))
    else:
        texts = {"csv": EXAMPLE + NOTE, "json": '{"program": "Boltwright 0.1.0"}'}
        path.write_text(texts.get(ending, f"<!DOCTYPE html><title>{NOTE}</title>"))
    check_kept_until_forced(run, path, "not a Boltwright report or export")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "pdf"])
def test_a_report_that_someone_added_to_is_kept(run, ending):
    path = Path(f"ours.{ending}")
    write(run, path)
    if ending == "csv":
        path.write_bytes(path.read_bytes().replace(b"Casing,1,,", b"Casing,1,reference,"))
    elif ending == "xlsx":
        book = openpyxl.load_workbook(path)
        book["Readings"]["D2"] = "reference"
        book.save(path)
    else:
        # A signature or a comment is appended to a PDF.
        path.write_bytes(path.read_bytes() + b"99 0 obj\n(Signed)\nendobj\n%%EOF\n")
    check_kept_until_forced(run, path, "not a Boltwright report or export")


@pytest.mark.parametrize("name", ["r.pdf", "r.bwjob"])
def test_a_read_only_file_is_kept(run, name):
    shutil.copyfile(RELEASED_REPORTS / "report.pdf", name)
    Path(name).chmod(0o444)
    check_kept_until_forced(run, name, "read-only")


def test_force_never_replaces_a_database_a_folder_or_a_device(run, workspace):
    with closing(sqlite3.connect("other.db")) as other:
        other.execute("CREATE TABLE kept (value)")
    Path("other.db-wal").touch()
    Path("folder").mkdir()
    os.mkfifo("pipe")
    Path("soft").symlink_to(workspace.path)
    Path("hard").hardlink_to(workspace.path)
    Path("loop").symlink_to("loop")
    causes = {
        "other.db": "is a database",
        "other.db-wal": "is part of a database",
        "folder": "is a folder",
        "pipe": "is a device",
        "soft": "is the database itself",
        "hard": "is the database itself",
        "test.db.ports": "is the database itself",
        "loop": "symbolic links",
    }
    for name, cause in causes.items():
        refused = write(run, name, "--force")
        assert (refused.exit_code, cause in refused.stderr) == (1, True), refused.stderr
        assert "--force" not in refused.stderr


def test_a_file_that_cannot_be_read_is_never_replaced(run, monkeypatch):
    def refuse(path, *arguments, **more):
        raise PermissionError(13, "Permission denied")

    Path("ours.csv").write_text(EXAMPLE)
    with monkeypatch.context() as changed:
        # Mode bits do not stop root.
        changed.setattr(Path, "open", refuse)
        refused = write(run, "ours.csv", "--force")
    assert "cannot be read" in refused.stderr
    assert "Permission denied" in refused.stderr
    assert Path("ours.csv").read_text() == EXAMPLE


def test_a_link_stays_and_its_target_is_judged_and_written(run):
    Path("ours.txt").write_text(EXAMPLE)
    Path("link.csv").symlink_to("ours.txt")
    check_kept_until_forced(run, "link.csv", "not a Boltwright report")
    assert Path("link.csv").is_symlink()
    assert Path("ours.txt").read_text().startswith("job,group,")


def test_the_file_is_judged_before_the_work_and_again_after_it(workspace, job):
    path = Path("ours.csv")
    with pytest.raises(InputError, match="not a Boltwright report"):
        save_report(workspace, job, path, lambda share: path.write_text(EXAMPLE))
    with pytest.raises(InputError, match="not a Boltwright report"):
        save_report(workspace, job, path, lambda share: pytest.fail("The work began."))
    assert path.read_text() == EXAMPLE


def test_a_log_is_added_only_to_a_log(run, workspace):
    def listen(log, *flags):
        with SocketServer(Scripted(b"01A+001.2340\r")) as server:
            return run("listen", "digimatic", server.port, "--count", 1, "--log", log, *flags)

    for _ in range(2):
        assert listen("raw.jsonl").exit_code == 0
    assert Path("raw.jsonl").read_text().count('"opened"') == 2
    assert listen(os.devnull).exit_code == 0
    Path("ours.csv").write_text(EXAMPLE)
    assert "--force" in listen("ours.csv").stderr
    assert Path("ours.csv").read_text() == EXAMPLE
    assert listen("ours.csv", "--force").exit_code == 0
    assert Path("ours.csv").read_text().startswith(EXAMPLE + '{"seconds"')
    assert "is the database itself" in listen(workspace.path, "--force").stderr


@pytest.mark.parametrize(("key", "name"), [("r", "ours.csv"), ("o", "ours.bwjob")])
async def test_the_app_says_whose_file_it_would_replace(workspace, key, name):
    path = Path(name)
    path.touch()
    async with terminal(workspace) as screen:
        await screen.type(f"\n{key}{name}")
        await screen.press("ctrl+s")
        await screen.see(f"{name} exists.")
        # The answer to that question does not cover a file that has changed since.
        path.write_text(EXAMPLE)
        await screen.press("ctrl+s")
        await screen.see(f"{name} is not a Boltwright report or export.", "Ctrl+S to replace it")
        assert path.read_text() == EXAMPLE
        await screen.press("ctrl+s")
        await screen.see("Wrote")
    assert path.read_bytes() != EXAMPLE.encode()
