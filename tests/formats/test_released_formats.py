"""Files as each released format saved them. They hold simulated readings and are never changed."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from boltwright import api
from boltwright.drivers.registry import make_driver
from boltwright.jobs.calibration.calibrations import points_of, saved_calibrations
from boltwright.jobs.exchange import merging
from boltwright.jobs.exchange.conflicts import open_conflicts
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.preferences import saved_look
from boltwright.jobs.setup.presets import templates
from boltwright.jobs.upkeep.backups import restore
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from boltwright.reports.letterhead import letterhead
from boltwright.reports.model import build_report
from support import terminal

JOB = "Pump P-101"
FOLDERS = sorted(Path(__file__).parent.glob("[0-9]*"))
pytestmark = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@pytest.fixture
def saved(folder, monkeypatch):
    monkeypatch.setenv("LOGNAME", "crew")
    Path("saved.db").write_bytes(gzip.decompress((folder / "boltwright.db.gz").read_bytes()))
    with closing(Workspace(Path("saved.db"))) as opened:
        yield opened


def check_job(folder, workspace):
    lines = (folder / "readings.jsonl").read_text(encoding="utf-8").splitlines()
    expected, found = list(map(json.loads, lines)), api.history(JOB, db=workspace.path)
    assert [{key: reading[key] for key in expected[0]} for reading in found] == expected
    loads = {(b["group"], b["bolt"]): b["load_kn"] for b in api.status(JOB, db=workspace.path)}
    # The worked example; two waveforms 588 ns apart; and 596 ns on bolts that read 2.4 % high.
    assert loads["Łącznik", "1"] == pytest.approx(118.37, abs=0.01)
    assert loads["Scanned", "1"] == pytest.approx(120.0, abs=0.3)
    assert loads["Calibrated", "1"] == pytest.approx(120 * 596 / 588.4 / 1.024, abs=0.3)
    report = build_report(workspace, workspace.job_named(JOB))
    assert [signed.digest for signed in report.sign_offs] == [report.digest]
    assert [pull.torque for group in report.groups for pull in group.pulls] == [410]
    lot = next(one for one in saved_calibrations(workspace) if one.name == "Lot 7")
    assert len(points_of(workspace, lot)) == 12


async def test_the_database_opens_whole(folder, saved):
    check_job(folder, saved)
    assert verify(saved, (folder / "seal.txt").read_text()).problems == []
    assert [c.kind for c in open_conflicts(saved, saved.job_named("Disputed"))] == ["setup"]
    assert (saved.operator, saved_look(saved).colours) == ("AK", "sunlight")
    assert (list(templates(saved)), letterhead(saved).company) == (["Flange"], "Example Ltd")
    assert ConnectedInstruments(saved).assignments[Role.GAUGE].serial_number == "G-1"
    async with terminal(saved) as screen:
        await screen.type("c81.494 20\n")
        await screen.see("Saved the reference of bolt 1")


def test_the_export_merges_whole(folder, workspace, saved):
    merging.merge_file(workspace, folder / "job.bwjob")
    check_job(folder, workspace)
    assert not merging.merge_file(saved, folder / "job.bwjob").added


def test_the_profile_reads_its_gauge(folder):
    sample = make_driver(str(folder / "gauge.toml")).decode(b"81.494 20.5")
    assert (sample.value, sample.temperature) == pytest.approx((81.494e-6, 20.5))


def test_the_database_is_backed_up_as_it_was_before_it_is_migrated(folder, saved):
    with closing(sqlite3.connect(f"saved.db.v{folder.name}-1.bak")) as backup:
        assert backup.execute("PRAGMA user_version").fetchone() == (int(folder.name),)
        (records,) = backup.execute("SELECT length FROM chain_end").fetchone()
    assert records == verify(saved).records


def test_a_backup_of_it_is_restored_with_no_stray_file(folder):
    Path("old.bak").write_bytes(gzip.decompress((folder / "boltwright.db.gz").read_bytes()))
    restore(Path("new/work.db"), Path("old.bak"))
    assert [path.name for path in Path("new").iterdir()] == ["work.db"]
    with closing(Workspace(Path("new/work.db"))) as restored:
        check_job(folder, restored)
