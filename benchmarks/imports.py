"""How long large files take to read, and how much memory: python benchmarks/imports.py."""

import csv
import os
import random
import subprocess
import sys
import time
import zipfile
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xlsxwriter

PROGRAM = str(Path(sys.executable).with_name("boltwright"))
JOINTS, BOLTS = 1000, 20
TITLES = ["group", "bolt", "stage", "time of flight (us)", "temperature (C)", "time", "operator"]


def timed(what, *line, status=0):
    began = time.perf_counter()
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as run:
        said = run.stdout.read()
        _, ended, used = os.wait4(run.pid, 0)
    assert os.waitstatus_to_exitcode(ended) == status, said
    seconds, megabytes = time.perf_counter() - began, used.ru_maxrss / 1000
    print(f"{what:<42}{seconds:6.1f} s {megabytes:5.0f} MB  {said.splitlines()[0][:60]}")


def readings():
    """Yields a reference, a tightening and three audits of each bolt: 100,000 rows."""
    draw, start = random.Random(1), datetime.fromisoformat("2020-03-02 06:00")
    for joint in range(JOINTS):
        unloaded = [draw.uniform(81.48, 81.51) for _ in range(BOLTS)]
        stretched = [one + draw.gauss(0.588, 0.01) for one in unloaded]
        visits = [("reference", 0), ("tighten", 0.01), ("audit", 1), ("audit", 30), ("audit", 365)]
        for stage, days in visits:
            for bolt, tof in enumerate(unloaded if stage == "reference" else stretched, 1):
                when = start + timedelta(days=days, hours=joint, seconds=20 * bolt)
                yield [f"FL-{joint}", bolt, stage, round(tof, 4), 20.0, when, "AK"]


def write_readings():
    with Path("joints.csv").open("w") as file:
        file.write("group,bolts,thread,material,clamp (mm),length (mm),target (kN),tolerance (%)")
        file.write(",passes\n")
        file.writelines(f"FL-{at},{BOLTS},M20,8.8,180,240,120,15,none\n" for at in range(JOINTS))
    with Path("readings.csv").open("w", newline="") as file:
        csv.writer(file).writerows([TITLES, *readings()])
    with xlsxwriter.Workbook("readings.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        page = book.add_worksheet()
        for at, row in enumerate([TITLES, *readings()]):
            page.write_row(at, 0, row)
    with xlsxwriter.Workbook("stray.xlsx") as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["group", "bolt", "stage", "load (kN)"])
        page.write_row(1, 0, ["FL-1", 1, "audit", 120])
        page.write_blank("Z1048576", None, book.add_format({"bold": True}))


def write_too_many_cells():
    row = b"<row>" + b"<c><v>1</v></c>" * 1001 + b"</row>"
    space = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    sheet = b'<worksheet xmlns="%s"><sheetData>%s</sheetData></worksheet>' % (space, row * 10_000)
    with (
        zipfile.ZipFile("stray.xlsx") as small,
        zipfile.ZipFile("cells.xlsx", "w", zipfile.ZIP_DEFLATED) as large,
    ):
        for name in small.namelist():
            large.writestr(name, sheet if "worksheets/" in name else small.read(name))


def write_traces():
    """Writes 10 million samples at 100 MHz, with three echoes of a 240 mm bolt, and one more."""
    draw = np.random.default_rng(1)
    with Path("trace.csv").open("w") as file:
        file.write("time (us),amplitude\n")
        for start in range(0, 10_000_000, 1_000_000):
            times = np.arange(start, start + 1_000_000) / 100
            signal = draw.normal(0, 2, times.size)
            for echo in (1, 2, 3):
                since = times - 81.494 * echo
                signal += 900 / echo * np.exp(-((since / 0.3) ** 2)) * np.cos(10 * np.pi * since)
            file.writelines(map("{:.2f},{:.0f}\n".format, times, signal))
    Path("too-long.csv").write_bytes(Path("trace.csv").read_bytes() + b"100000.00,0\n")


def measure():
    timed("a list of 1,000 joints", PROGRAM, "--db", "job.db", "job", "import", "J", "joints.csv")
    for what, file, status in (
        ("100,000 rows of CSV", "readings.csv", 0),
        ("100,000 rows of XLSX", "readings.xlsx", 0),
        ("one row, and a format on Z1048576", "stray.xlsx", 0),
        ("refusing 10,010,000 cells", "cells.xlsx", 1),
    ):
        Path(copy := f"{file}.db").write_bytes(Path("job.db").read_bytes())
        timed(what, PROGRAM, "--db", copy, "import", "J", file, status=status)
    again = "--db", "readings.csv.db", "import", "J", "readings.csv"
    timed("the same 100,000 rows again", PROGRAM, *again)
    echo = PROGRAM, "analyse", "echo", "--length", "240mm"
    timed("a trace of 10 million samples", *echo, "trace.csv")
    timed("refusing one sample more", *echo, "too-long.csv", status=1)


if __name__ == "__main__":
    if sys.argv[1:] == ["write"]:
        write_readings()
        write_too_many_cells()
        write_traces()
    else:
        script = Path(__file__).resolve()
        with TemporaryDirectory() as folder:
            os.chdir(folder)
            # Another process writes the files, as a child starts with its parent's peak of memory.
            subprocess.run([sys.executable, script, "write"], check=True)
            measure()
