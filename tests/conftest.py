from contextlib import ExitStack, closing
from datetime import datetime, timedelta

import pytest
from click.testing import CliRunner

import support
from boltwright.cli.main import boltwright
from boltwright.core.records import JobSettings
from boltwright.jobs import planning
from boltwright.jobs.workspace import Workspace


@pytest.fixture(autouse=True)
def private_folders(tmp_path, monkeypatch):
    """No test may touch the real user's files or serial ports."""
    for name in ("HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.delenv("BOLTWRIGHT_DB", raising=False)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def workspace(tmp_path):
    opened = Workspace(tmp_path / "test.db")
    yield opened
    opened.close()


@pytest.fixture
def laptop(tmp_path):
    """Opens another database, whose operator has the given name."""
    with ExitStack() as opened:

        def make(name):
            other = opened.enter_context(closing(Workspace(tmp_path / f"{name}.db")))
            other.operator = name
            return other

        yield make


@pytest.fixture
def job(workspace):
    return planning.create_job(workspace, JobSettings("Pump"))


@pytest.fixture
def group(workspace, job):
    return planning.add_group(workspace, job, support.plan())


@pytest.fixture
def run(tmp_path):
    """Runs a command on the same file as `workspace`."""

    def invoke(*arguments):
        line = ["--db", str(tmp_path / "test.db"), *map(str, arguments)]
        return CliRunner().invoke(boltwright, line, catch_exceptions=False)

    return invoke


@pytest.fixture
def calendar(monkeypatch):
    """Set its `days` to move the program's clock ahead."""

    class Calendar(datetime):
        days = 0
        fromisoformat = datetime.fromisoformat

        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(cls.days)

    monkeypatch.setattr("boltwright.db.stamps.datetime", Calendar)
    return Calendar
