"""Kills of the app while a second program keeps opening its database. Any loss raises an error.

python benchmarks/shared_kills.py [COUNT]

Before each kill the app is asked to merge one of its own files, and is typed some readings.
"""

import os
import random
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from importlib import import_module
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from boltwright.cli.main import main
from boltwright.core.records import JobSettings
from boltwright.jobs import planning
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from real_terminal import RealTerminal
from support import plan

BOLTS, KILLS_A_DATABASE = 150, 20
SECOND_PROGRAM = """
import sys, time
from boltwright import api
while True:
    api.status("Other", db=sys.argv[1])
    time.sleep(0.03)
"""


class Forked:
    """The program, started from this process with its libraries loaded, which saves a second."""

    def __init__(self, terminal, arguments, environment):
        self._pid = os.fork()
        if self._pid == 0:
            try:
                os.login_tty(terminal)
                sys.stdout = sys.__stdout__ = os.fdopen(1, "w", encoding="utf-8")
                sys.stderr = sys.__stderr__ = os.fdopen(2, "w", encoding="utf-8")
                os.environ.update(environment)
                sys.argv = arguments
                main()
            finally:
                os._exit(1)

    def kill(self):
        os.kill(self._pid, signal.SIGKILL)

    def wait(self):
        os.waitpid(self._pid, 0)


class ForkedTerminal(RealTerminal):
    def start(self, command, controlling, environment):
        return Forked(self.far, command, environment)


def stored_lines(database):
    with closing(sqlite3.connect(database, timeout=30)) as raw:
        return dict(raw.execute("SELECT bolt, raw_bytes FROM reading"))


def line_for(bolt):
    return f"{81.4 + bolt / 1000:.3f} 20"


def kill_once(database, draw):
    """Returns how many readings were shown as saved."""
    first = len(stored_lines(database)) + 1
    with ForkedTerminal("boltwright", "--db", database) as screen:
        screen.see("Pump")
        screen.press(f"m{database}{draw.choice(['', '-wal', '-shm'])}\r", "database")
        screen.press("\x1b", "Jobs")
        screen.press("\r\r", f"Bolt {first} ", f"{first - 1} of {BOLTS} done")
        for bolt in range(first, first + draw.randint(2, 7)):
            screen.send(f"{line_for(bolt)}\r")
            time.sleep(draw.uniform(0, 0.08))
    counted = int(re.search(rf"(\d+) of {BOLTS} done", screen.text)[1])
    shown = max([counted, *map(int, re.findall(r"the reference of bolt (\d+)", screen.text))])
    stored = stored_lines(database)
    assert stored == {bolt: line_for(bolt).encode() for bolt in range(1, len(stored) + 1)}
    assert len(stored) >= shown, f"{shown} were shown as saved, and {len(stored)} are there"
    return shown - first + 1


def kill_on_one_database(database, draw):
    with closing(Workspace(database)) as workspace:
        for name, bolts in (("Other", 1), ("Pump", BOLTS)):
            job = planning.create_job(workspace, JobSettings(name))
            planning.add_group(workspace, job, plan(bolts=bolts))
    with subprocess.Popen([sys.executable, "-c", SECOND_PROGRAM, database]) as second:
        try:
            shown = sum(kill_once(database, draw) for _ in range(KILLS_A_DATABASE))
            assert second.poll() is None, "the second program failed"
        finally:
            second.kill()
    with closing(Workspace(database)) as workspace:
        assert verify(workspace).problems == []
    return shown


if __name__ == "__main__":
    for module in (
        "numpy",
        "plotext",
        "scipy.special",
        "scipy.linalg",
        "boltwright.tui.screens.work.work",
    ):
        import_module(module)
    draw, shown = random.Random(3), 0
    for number in range(int(sys.argv[1] if sys.argv[1:] else 2000) // KILLS_A_DATABASE):
        with tempfile.TemporaryDirectory() as scratch:
            shown += kill_on_one_database(Path(scratch) / "work.db", draw)
        kills = (number + 1) * KILLS_A_DATABASE
        print(f"{kills:,} kills: all {shown:,} readings shown as saved are there", flush=True)
