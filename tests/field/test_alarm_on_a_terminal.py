"""The bell and OVER on a real pty, while the screen's loop cannot run."""

import termios

import pytest

from alarm_rig import tightening_with_a_tool
from support import wait_for


@pytest.fixture
def crew(tmp_path):
    with tightening_with_a_tool(tmp_path) as crew:
        yield crew


def test_they_come_before_the_frames_that_waited_for_a_stalled_terminal(crew):
    termios.tcflow(crew.screen.far, termios.TCOOFF)
    for load in range(40, 110):
        crew.gauge_shows(load)
    crew.gauge_shows(140)
    wait_for(lambda: crew.tool.locked_at)
    stalled = len(crew.screen.output)
    termios.tcflow(crew.screen.far, termios.TCOON)
    crew.screen.see("OVER: bolt 1 is too tight", "x frees it")
    # Only the one frame that was on its way can come first, and a frame is under 2 kB.
    resumed = crew.screen.output[stalled:]
    assert resumed.index(b"\a") < resumed.index(b"\x1b7\x1b[1;1H\x1b[0;1;7m ^ OVER: bolt 1") < 2000


def test_they_come_while_a_save_waits_for_another_program(crew):
    crew.screen.press("82.08 20", "not saved yet")
    with crew.another_program_writing():
        crew.screen.send("\r")
        crew.gauge_shows(140)
        crew.screen.see("OVER: bolt 1 is too tight")
        assert b"\a" in crew.screen.output
    crew.screen.see("Saved bolt 1")
