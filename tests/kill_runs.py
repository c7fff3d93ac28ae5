"""Killing the program at a random moment, and checking what it leaves."""

import json
import random
import re
import shutil
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing

from boltwright.core.records import JobSettings, Stage
from boltwright.db.migrations import STEPS
from boltwright.jobs import planning
from boltwright.jobs.exchange import exporting
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.workspace import Workspace
from real_terminal import PROGRAM, RealTerminal
from support import plan, record, round_trip

ACTIVITIES = ("capture", "import", "merge", "migration")
_BOLTS, _ROWS = 200, 4000
# A later release, whose format has a step more. The step is made slow on purpose.
_UPGRADED = """
from boltwright.db import migrations
migrations.STEPS += ((
    "CREATE TABLE later AS SELECT a.id, b.position "
    "FROM chain AS b, reading AS a, bolt LIMIT 150000",
    "ALTER TABLE reading ADD COLUMN later",
    "CREATE INDEX later_by_id ON later (id)",
),)
from boltwright.cli.main import main
main()
"""
_EARLIER = 40


class KillRuns:
    def __init__(self, folder, seed):
        self._folder, self._random = folder, random.Random(seed)
        self._base, self._database = folder / "base.db", folder / "run" / "work.db"
        rows = (f"{n % _BOLTS + 1},reference,{81.4 + n / 1e5:.5f},20" for n in range(_ROWS))
        (folder / "in.csv").write_text("bolt,stage,tof (us),temp (C)\n" + "\n".join(rows))
        with closing(Workspace(self._base)) as workspace:
            job = planning.create_job(workspace, JobSettings("Pump"))
            group = planning.add_group(workspace, job, plan(bolts=_BOLTS))
            for bolt in range(1, _EARLIER + 1):
                record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
        with closing(Workspace(shutil.copy(self._base, folder / "other.db"))) as other:
            import_readings(other, job, folder / "in.csv")
            exporting.export_job(other, job, folder / "other.bwjob")
        self._commands = {
            "import": [PROGRAM, "import", "Pump", folder / "in.csv"],
            "merge": [PROGRAM, "merge", folder / "other.bwjob"],
            "migration": [sys.executable, "-c", _UPGRADED, "conflicts", "Pump"],
        }
        self._spans = {}
        # How often each activity was cut off with its work undone, and with it done.
        self.outcomes = Counter()

    def run(self, activity):
        if activity == "capture":
            self._capture()
        else:
            self._command(activity)
        program = [sys.executable, "-c", _UPGRADED] if activity == "migration" else [PROGRAM]
        checked = subprocess.run([*program, "verify", "--json"], capture_output=True, env=self._env)
        assert json.loads(checked.stdout)["problems"] == []

    @property
    def _env(self):
        return {"BOLTWRIGHT_DB": str(self._database), "HOME": str(self._folder)}

    def _fresh(self):
        shutil.rmtree(self._database.parent, ignore_errors=True)
        self._database.parent.mkdir()
        shutil.copy(self._base, self._database)

    def _stored(self, sql):
        """From a copy, so that the program itself is the first to open what the kill left."""
        copy = self._folder / "copy"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(self._database.parent, copy)
        with closing(sqlite3.connect(copy / self._database.name)) as raw:
            return raw.execute(sql).fetchall()

    def _capture(self):
        self._fresh()
        typed = {bolt: f"{81.4 + bolt / 1000:.3f} 20" for bolt in range(_EARLIER + 1, _BOLTS + 1)}
        with RealTerminal(PROGRAM, **self._env) as screen:
            screen.see("Pump")
            # The frames of the panels come first, with nothing in them, so the count is waited for.
            screen.press("\r\r", f"Bolt {_EARLIER + 1}", f"{_EARLIER} of {_BOLTS} done")
            for line in list(typed.values())[: self._random.randint(3, 25)]:
                screen.send(f"{line}\r")
                time.sleep(self._random.uniform(0, 0.06))
        shown = int(re.search(rf"(\d+) of {_BOLTS} done", screen.text)[1])
        shown = max(
            [shown, *map(int, re.findall(r"Saved the reference of bolt (\d+)", screen.text))]
        )
        stored = dict(self._stored("SELECT bolt, raw_bytes FROM reading"))
        assert set(stored) >= set(range(1, shown + 1))
        assert all(stored[bolt] == typed[bolt].encode() for bolt in stored if bolt > _EARLIER)
        self.outcomes["capture", "readings shown as saved"] += shown - _EARLIER

    def _start(self, activity):
        """Returns once the database is open, as a kill before that proves nothing."""
        self._fresh()
        process = subprocess.Popen(self._commands[activity], stdout=subprocess.PIPE, env=self._env)
        log = self._database.with_name("work.db-wal")
        while not log.exists() and process.poll() is None:
            time.sleep(0.001)
        return process

    def _command(self, activity):
        if activity not in self._spans:
            with self._start(activity) as process:
                began = time.perf_counter()
                assert process.wait() == 0
                self._spans[activity] = time.perf_counter() - began
        with self._start(activity) as process:
            time.sleep(self._random.uniform(0, self._spans[activity]))
            process.kill()
            announced = bool(process.stdout.read())
        ((readings,),) = self._stored("SELECT count(*) FROM reading")
        if activity == "migration":
            ((version,),) = self._stored("PRAGMA user_version")
            done = bool(self._stored("SELECT 1 FROM sqlite_master WHERE name = 'later_by_id'"))
            assert (readings, version) == (_EARLIER, len(STEPS) + done)
        else:
            done = readings == _EARLIER + _ROWS
            assert done or readings == _EARLIER
        assert done or not announced
        self.outcomes[activity, "done" if done else "undone"] += 1
