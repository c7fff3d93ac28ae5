"""The installed program on a real pty."""

import re
import signal
import sys
import time
from pathlib import Path

import pytest

from boltwright.core.records import JobSettings
from boltwright.drivers.sim.devices import make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import PtyServer
from boltwright.jobs import planning
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.status import bolt_status
from real_terminal import PATIENCE, PROGRAM, RealTerminal
from support import joint, wait_for

CTRL_D, CTRL_Q, CTRL_S, RIGHT = "\x04", "\x11", "\x13", "\x1b[C"


@pytest.fixture
def start(workspace, group):
    return lambda *flags, **more: RealTerminal(PROGRAM, "--db", workspace.path, *flags, **more)


def colour_codes(output):
    codes = (found.split(b";") for found in re.findall(rb"\x1b\[([\d;]*)m", output))
    return {int(code) for found in codes for code in found if code and int(code) >= 30}


def take_a_reading(screen):
    screen.see("Pump")
    screen.press("\r\r81.494 20\r", "Saved the reference of bolt 1")
    screen.press("\tg1\r82.100 23\r", "Saved bolt 1: 118.4", "20.6 kN, OK")


@pytest.mark.parametrize(
    ("flags", "environment"),
    [
        (["--ascii"], {}),
        ([], {"TERM": "linux", "COLORTERM": ""}),
        ([], {"PYTHONIOENCODING": "latin-1"}),
    ],
    ids=["flag", "linux-console", "latin-1"],
)
def test_nothing_but_ascii_is_sent(workspace, job, start, flags, environment):
    planning.change_job(workspace, job, JobSettings("Pump Łódź 서울 [/]"))
    with start(*flags, **environment) as screen:
        take_a_reading(screen)
        screen.see("Pump Lodz ???? [/] > Casing", "118.4 +-20.6 kN")
        screen.press("w", "Uncertainty")
        assert screen.output.isascii()
        if environment.get("TERM"):
            assert not colour_codes(screen.output) & {38, 48}


def test_no_color_sends_no_colour(start):
    with start(NO_COLOR="1") as screen:
        take_a_reading(screen)
        assert colour_codes(screen.output) == set()


def test_sunlight_is_chosen_in_the_app_and_kept(start):
    with start() as screen:
        screen.see("Pump")
        screen.press(CTRL_D + RIGHT, "sunlight")
        screen.press(CTRL_S, "Jobs")
        wait_for(lambda: screen.text and screen.screen.buffer[12][40].bg == "ffffff")
    with start() as screen:
        screen.see("Pump")
        assert wait_for(lambda: screen.text and screen.screen.buffer[12][40].bg == "ffffff")


def test_stray_bytes_and_resizing_do_not_end_it(workspace, group, start):
    with start() as screen:
        screen.see("Pump")
        screen.press(b"\xff\xfe\xc3(\x00\x9b\r\r81.494\xb5s 20\xb0C\r", "Saved the reference")
        for size in ((200, 60), (20, 5), (1, 1), (80, 24)):
            drawn = len(screen.chunks)
            screen.resize(*size)
            wait_for(lambda drawn=drawn: len(screen.chunks) > drawn)
        screen.press("81.5 20\r", "Saved the reference of bolt 2", "? help")
    assert bolt_status(workspace, group, 1).reference.raw == "81.494µs 20°C".encode()


def test_an_idle_screen_sends_nothing(start):
    with start() as screen:
        take_a_reading(screen)
        assert wait_for(lambda: time.perf_counter() - screen.chunks[-1][0] > 1.5)


@pytest.mark.parametrize("how", ["quit", "terminate"])
def test_the_terminal_is_left_usable(start, how):
    with start() as screen:
        screen.see("Pump")
        screen.send(CTRL_Q) if how == "quit" else screen.process.terminate()
        assert screen.process.wait(PATIENCE) == (0 if how == "quit" else 128 + signal.SIGTERM)
        wait_for(lambda: screen.restored)


@pytest.mark.parametrize("controlling", [True, False], ids=["with-signal", "without"])
def test_a_lost_terminal_ends_the_demo_and_leaves_no_scratch_files(tmp_path, controlling):
    (scratch := tmp_path / "scratch").mkdir()
    with RealTerminal(PROGRAM, "demo", controlling=controlling, TMPDIR=str(scratch)) as screen:
        screen.see("Pump P-101")
        screen.press("c", "steady")
        screen.hang_up()
        assert screen.process.wait(PATIENCE) != 0
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize(
    ("broken", "keys"),
    [("jobs.recording.record", "\r\r81.494 20\r"), ("jobs.upkeep.verifying.verify", "k\r")],
    ids=["on-a-key", "on-a-thread"],
)
def test_an_unexpected_error_is_logged_and_the_terminal_restored(workspace, group, broken, keys):
    program = (
        "from unittest.mock import patch; from boltwright.cli.main import main\n"
        f"with patch('boltwright.{broken}', side_effect=ZeroDivisionError('planted')): main()"
    )
    with RealTerminal(sys.executable, "-c", program, "--db", workspace.path) as screen:
        screen.see("Pump")
        screen.send(keys)
        assert screen.process.wait(PATIENCE) == 1
        wait_for(lambda: b"errors.log" in screen.output)
        assert screen.restored
        assert b"Traceback" not in screen.output
    (log,) = Path("home").rglob("boltwright-errors.log")
    assert "ZeroDivisionError: planted" in log.read_text()


def test_two_people_share_a_database_and_one_gauge(workspace, group, start):
    with PtyServer(make_device("sim-gauge", Rig(SimulatedJoint(joint(), 4)))) as gauge:
        workspace.store.save_setting("instruments", {"gauge": Assignment("sim-gauge", gauge.port)})
        with start(LOGNAME="ak") as first:
            first.see("operator ak")
            first.press("\r\r", "● steady")
            with start(LOGNAME="basia") as second:
                second.see("operator basia")
                second.press("\r\r", "Another Boltwright has the instruments")
                second.press("g3\r81.494 20\r", "Saved the reference of bolt 3")
                first.see("Someone else has just added", "1 of 4 done")
                first.save_when_steady("Saved the reference of bolt 1")
                second.see("2 of 4 done")
                second.press("io", "● on")
                first.see("gauge OFF")
    operators = [bolt_status(workspace, group, at).reference.stamp.operator for at in (1, 3)]
    assert operators == ["ak", "basia"]
