from pathlib import Path

import pytest

from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.status import bolt_status
from support import EXAMPLE_LOAD


@pytest.mark.parametrize(
    "text",
    [
        "bolt,reference tof (us),ref temp (C),loaded tof (us),loaded temp (C)\n1,81.494,20,82.1,23",
        "Bolt;TOF final;Temp;TOF initial;Temp initial\n"
        ";us;C;us;C\n1;82,100;23;81,494;20\n2;;;81,5;20",
        "bolt,date,unloaded tof (us),unloaded temp (C),tof (us),temp (C)\n"
        "1,2026-03-14,81.494,20,82.1,23",
    ],
)
def test_reference_and_loaded_in_one_row(workspace, job, group, text):
    Path("in.csv").write_text(text)
    assert import_readings(workspace, job, Path("in.csv")).added >= 2
    status = bolt_status(workspace, group, 1)
    assert (status.state, status.result.estimate.load) == ("ok", EXAMPLE_LOAD)
    assert import_readings(workspace, job, Path("in.csv")).added == 0
