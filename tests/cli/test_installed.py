"""The installed program, in processes of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import JOINT_FLAGS, PATIENCE

PROGRAM = Path(sys.executable).with_name("boltwright")


def output(*arguments, **environment):
    return subprocess.run(
        [PROGRAM, *arguments],
        capture_output=True,
        check=True,
        text=True,
        timeout=PATIENCE,
        env=os.environ | environment,
    ).stdout


@pytest.mark.parametrize("where", [[], ["--pty"]], ids=["socket", "pty"])
@pytest.mark.parametrize(
    ("driver", "key", "low", "high"),
    # 240 mm of steel; 120 kN on M20 at a nut factor of 0.18 ± 25 %.
    [("sim-gauge", "tof_us", 81.2, 82.4), ("nortronic", "torque_nm", 320, 545)],
)
def test_listening_to_a_simulator(driver, key, low, high, where):
    with subprocess.Popen([PROGRAM, "simulate", driver, *where], stdout=subprocess.PIPE) as serving:
        try:
            port = serving.stdout.readline().decode().strip()
            sample = json.loads(output("listen", driver, port, "--count", "1", "--json"))
        finally:
            serving.kill()
    assert low < sample[key] < high


def test_the_database_is_the_flag_else_the_variable_else_in_the_data_folder(tmp_path):
    new = ["job", "new", "P", "--group", "G", "--bolts", "1", *JOINT_FLAGS]
    new += ["--target", "70%", "--tolerance", "10%"]
    output("--db", "flag.db", *new, BOLTWRIGHT_DB="variable.db")
    assert [path.name for path in tmp_path.rglob("*.db")] == ["flag.db"]
    output(*new, BOLTWRIGHT_DB="variable.db")
    output(*new)
    assert {p.name for p in tmp_path.rglob("*.db")} == {"flag.db", "variable.db", "boltwright.db"}
