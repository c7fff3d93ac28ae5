"""From a value over the limit to the controller's receipt of the lock, in the real program.

python benchmarks/alarms.py

The last part freezes a small file system of its own, and needs the right to mount one.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import termios
import time
from contextlib import contextmanager
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from alarm_rig import tightening_with_a_tool
from support import wait_for

COUNT = 200


def measure(name, crew):
    draw, delays = random.Random(1), []
    for _ in range(COUNT):
        for load in (60, 80, 100):
            crew.gauge_shows(load)
        time.sleep(draw.uniform(0, 0.05))
        sent = crew.gauge_shows(140)
        locked = wait_for(lambda sent=sent: [at for at in crew.tool.locked_at if at > sent])
        delays.append((locked[0] - sent) * 1e3)
    print(f"{name}: median {statistics.median(delays):.1f} ms, worst {max(delays):.1f} ms")


def keep_busy(crew):
    """Moves to the next bolt, saves again and again, stalls the terminal, and pulls the wrench."""
    crew.screen.send("\x1b[C82.08 20" + "\r" * 30)
    termios.tcflow(crew.screen.far, termios.TCOOFF)
    crew.tool.rig.locked = False
    crew.tool.rig.turn(1)


def run(*command):
    subprocess.run(command, check=True, capture_output=True)


@contextmanager
def own_disk(folder):
    image, disk = folder / "disk.img", folder / "disk"
    disk.mkdir()
    run("mkfs.ext4", "-q", image, "64M")
    run("mount", "-o", "loop", image, disk)
    try:
        yield disk
    finally:
        run("umount", "-l", disk)


@contextmanager
def frozen(disk):
    """Meanwhile, every write to the disk hangs in the kernel."""
    run("fsfreeze", "--freeze", disk)
    try:
        yield
    finally:
        run("fsfreeze", "--unfreeze", disk)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        with tightening_with_a_tool(Path(scratch)) as crew:
            measure("nothing in the way", crew)
            with crew.another_program_writing():
                keep_busy(crew)
                measure("database locked, terminal stalled", crew)
        with own_disk(Path(scratch)) as disk, tightening_with_a_tool(disk) as crew, frozen(disk):
            keep_busy(crew)
            measure("disk frozen, terminal stalled", crew)
