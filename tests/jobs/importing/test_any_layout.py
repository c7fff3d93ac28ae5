"""Each made-up sheet gives its true loads or a question, and never another load."""

import pytest

from boltwright.jobs import planning
from crew.sheets import BOLTS, SheetMaker
from support import json_lines, plan


@pytest.mark.parametrize("seed", range(150))
def test_the_true_loads_or_a_question(workspace, job, run, seed):
    maker = SheetMaker(seed)
    made = maker.write()
    for joint in maker.joints:
        planning.add_group(workspace, job, plan(joint, BOLTS))
    result = run("import", "Pump", made.path, "--json")
    if result.exit_code:
        assert made.answers, result.stderr
        assert ("(--" in result.stderr, run("history", "Pump", "--json").stdout) == (True, "")
        result = run("import", "Pump", made.path, "--json", *made.answers)
    (imported,) = json_lines(result)
    assert imported["added"] == made.readings
    assert set(made.harmless) <= set(imported["ignored_columns"])
    history = json_lines(run("history", "Pump", "--json"))
    last = {(one["group"], one["bolt"]): one["load_kn"] for one in history}
    assert last == pytest.approx(made.loads, abs=0.5)
