"""Screens on the large database, and commands at ten times the size.

python benchmarks/scale.py LARGE.db [screens] [status] [commands]
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

from large_database import add_job
from on_a_terminal import ESCAPE, PROGRAM, RealTerminal, resident

from boltwright import api
from boltwright.core.records import JobSettings
from boltwright.jobs import planning
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.review.lists import due_or_failing, list_jobs
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.workspace import Workspace
from boltwright.reports.saving import save_report

# A screen's name, the keys that open it, and a phrase in its body. None goes back.
IN_A_JOB = [
    ("job", "\r", "F2"),
    ("setup", "s", "Clamp length"),
    None,
    ("calibrations", "k", "Calibrations"),
    None,
    ("report", "r", "File name"),
    None,
    ("import", "m", "Tab completes"),
    None,
    ("export", "o", "File name"),
    None,
    ("conflicts", "x", "No conflicts"),
    None,
    ("sign-off", "g", "Signed by"),
    None,
    ("work", "\r", "Typed readings"),
    ("history", "h", "simulated by AK"),
    None,
    ("whole joint", "v", "around the joint"),
    None,
    ("working", "w", "share of the variance"),
    None,
    ("instruments", "i", "Nothing is connected"),
    None,
    None,
    ("home", ESCAPE, "operator"),
]


def screens(large):
    for job in ("Tower", "Refinery"):
        with RealTerminal(PROGRAM, "--db", large) as screen:
            screen.see("Tower")
            screen.press(f"/{job}", f"Search: {job}")
            time.sleep(1.5)
            times = {}
            for step in [*IN_A_JOB, ("due", "j", "Due or failing")]:
                name, keys, phrase = step or (None, ESCAPE, "")
                sent = time.perf_counter()
                screen.send(keys)
                time.sleep(0.7)
                if name:
                    # Until the last byte of the screen, not only its first words.
                    screen.see(phrase)
                    times[name] = screen.chunks[-1][0] - sent
            print(f"{job}: " + ", ".join(f"{name} {took:.2f}" for name, took in times.items()))
            print(
                f"  slowest {max(times.values()):.2f} s, {resident(screen, 'VmHWM'):.0f} MB at most"
            )


def timed(work, *arguments):
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def status(large):
    command = [PROGRAM, "--db", large, "status", "Pump 7"]
    with closing(Workspace(large)) as workspace:
        works = {
            "Home's lists": lambda: (list_jobs(workspace), due_or_failing(workspace, 4)),
            "status of 100 bolts": lambda: api.status("Pump 7", db=large),
            "the same as a command": lambda: subprocess.check_output(command),
            "a command that does nothing": lambda: subprocess.check_output([PROGRAM, "--version"]),
        }
        for name, work in works.items():
            print(f"{name}: {statistics.median(timed(work) for _ in range(15)):.2f} s")


def commands_at(groups, folder):
    folder.mkdir()
    with (
        closing(Workspace(folder / "a.db")) as first,
        closing(Workspace(folder / "b.db")) as second,
    ):
        job = add_job(first, "Plant", groups, 25, random.Random(1))
        found = {
            f"report, {ending}": timed(save_report, first, job, folder / f"r.{ending}")
            for ending in ("pdf", "html", "xlsx", "csv")
        }
        found["export"] = timed(exporting.export_job, first, job, folder / "job")
        found["merge"] = timed(merging.merge_file, second, folder / "job")
        found["verify"] = timed(verify, second)
        copy = planning.copy_job(first, job, JobSettings("Copy"))
        found["import"] = timed(import_readings, first, copy, folder / "r.csv")
    return found


def commands(large):
    with tempfile.TemporaryDirectory() as scratch:
        # The first only loads the libraries. Ten small runs then take as long as the large one
        # between them, so that a machine whose speed drifts favours neither.
        sizes = (1, *[40] * 5, 400, *[40] * 5)
        _, *runs = (commands_at(n, Path(scratch, str(at))) for at, n in enumerate(sizes))
    tenfold = runs.pop(5)
    small = {name: statistics.mean(run[name] for run in runs) for name in tenfold}
    for name, took in small.items():
        print(f"{name}: {took:.2f} s for 10,000 readings, {tenfold[name] / took:.1f}× for 100,000")


if __name__ == "__main__":
    for part in sys.argv[2:] or ("screens", "status", "commands"):
        {"screens": screens, "status": status, "commands": commands}[part](Path(sys.argv[1]))
