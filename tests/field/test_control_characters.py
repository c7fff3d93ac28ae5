"""Text stays text on a real terminal."""

import json
import os
import subprocess
from pathlib import Path

import pytest

from real_terminal import PATIENCE, PROGRAM, RealTerminal

# ESC, a C1 control, a direction override, a carriage return, and a byte that is not UTF-8.
NAME = "a\x1b]0;title\x07\x9b\u202e\r\udcffz"
SHOWN = r"a\x1b]0;title\x07\x9b\u202e\x0d\udcffz"
RAW = [b"\x1b]0;title", b"title\x07", "\x9b".encode(), "\u202e".encode(), b"\xff"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["export", "Pump", "-o", NAME],
        ["import", "Pump", NAME],
        ["analyse", "torque", NAME],
        ["listen", "digimatic", NAME],
        ["sequence", "8", NAME],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_command_shows_control_characters_by_their_codes(workspace, group, arguments):
    with RealTerminal(PROGRAM, "--db", workspace.path, *arguments, size=(300, 24)) as terminal:
        terminal.process.wait(PATIENCE)
    assert SHOWN.encode() in terminal.output
    assert [raw for raw in RAW if raw in terminal.output] == []


def test_json_keeps_the_true_name(workspace, group):
    arguments = ["export", "Pump", "-o", NAME, "--json"]
    with RealTerminal(PROGRAM, "--db", workspace.path, *arguments) as terminal:
        terminal.process.wait(PATIENCE)
    assert json.loads(terminal.output.splitlines()[-1])["file"] == NAME
    assert Path(NAME).exists()


def test_the_shell_can_still_complete_a_command():
    asked = {"_BOLTWRIGHT_COMPLETE": "bash_complete", "COMP_WORDS": "x expo", "COMP_CWORD": "1"}
    assert subprocess.check_output([PROGRAM], env=os.environ | asked).strip() == b"plain,export"


def test_the_app_shows_a_mark_in_their_place(workspace, group, monkeypatch):
    Path(NAME).mkdir()
    monkeypatch.chdir(NAME)
    with RealTerminal(PROGRAM, "--db", workspace.path, size=(200, 24)) as terminal:
        terminal.see("Pump")
        terminal.press("\r", "Casing")
        terminal.press("o", "will be written to", "a�]0;title�", "�z, unless")
        terminal.press("\r", "Wrote", "a�]0;title�")
    assert [raw for raw in RAW if raw in terminal.output] == []
