"""A file of calibration points is accounted for like any other."""

from pathlib import Path

import pytest

from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import OpenQuestionsError
from boltwright.drivers.files.choices import Choices
from boltwright.jobs.calibration.points import read_points

ROWS = "1,0,81.494,20,7\n1,120,82.1,31,7\n"


def points_in(text, **choices):
    Path("points.csv").write_text(text, encoding="utf-8")
    return read_points(Path("points.csv"), Procedure.LOAD_REGRESSION, "", Choices(**choices))


def test_an_unknown_temperature_is_asked_about_and_the_rest_is_named():
    text = f"Rig: Frame 2\nbolt,load (kN),tof (us),Wärme (C),Certificate\n{ROWS}"
    with pytest.raises(OpenQuestionsError, match="could be the temperature"):
        points_in(text)
    points, notes = points_in(text, columns={"Wärme": "temperature"})
    assert [(point.known, point.seen.temperature) for point in points] == [(0, 20), (120e3, 31)]
    assert notes == [
        "This column was not used: 'Certificate'.",
        "This note was not used: 'Rig: Frame 2' (line 1).",
    ]


def test_a_block_for_each_bolt():
    block = "Bolt:,{}\nload (kN),tof (us)\n0,81.494\n120,82.08\n\n"
    points, notes = points_in(block.format("A") + block.format("B"))
    assert ([point.specimen for point in points], notes) == (["A", "A", "B", "B"], [])
