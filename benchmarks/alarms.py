"""From a value over the limit to the controller's receipt of the lock, in the real program.

python benchmarks/alarms.py
"""

import random
import statistics
import sys
import tempfile
import termios
import time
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


def pull(crew):
    """So that a result is waiting for the disk too."""
    crew.tool.rig.locked = False
    crew.tool.rig.turn(1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, tightening_with_a_tool(Path(scratch)) as crew:
        measure("nothing in the way", crew)
        with crew.another_program_writing():
            # A move to the next bolt, and a save that is tried again and again.
            crew.screen.send("\x1b[C82.08 20" + "\r" * 30)
            termios.tcflow(crew.screen.far, termios.TCOOFF)
            pull(crew)
            measure("database locked, terminal stalled", crew)
