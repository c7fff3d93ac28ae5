from datetime import datetime
from pathlib import Path

import pytest

from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import Stage
from boltwright.db import stamps
from boltwright.jobs import planning
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.status import bolt_status, group_status
from support import plan, record, round_trip


def load(workspace, job, rows):
    Path("in.csv").write_text("\n".join(["bolt,stage,tof (us),time", *rows]))
    return import_readings(workspace, job, Path("in.csv"))


def test_rows_with_no_time_keep_their_order_across_bolts(workspace, job):
    group = planning.add_group(workspace, job, plan(bolt_up=BoltUp(passes=(1,))))
    stages = (("reference", 81.494), ("tighten", 82.06), ("audit", 82.05))
    rows = [f"{bolt},{stage},{tof}," for stage, tof in stages for bolt in (1, 2, 3, 4)]
    load(workspace, job, [*rows, "1,tighten,82.09,"])
    assert [s.state for s in group_status(workspace, group)] == ["ok", "recheck", "ok", "recheck"]


@pytest.mark.parametrize(
    ("written", "state"),
    [("2026-03-14 08:09", "ok"), ("2026-03-14", "ok"), ("2026-03-14 08:08", "loosened")],
)
def test_a_coarse_time_follows_a_reference_taken_within_it(
    workspace, job, group, monkeypatch, written, state
):
    monkeypatch.setattr(
        stamps, "local_now", datetime.fromisoformat("2026-03-14 08:09:30").astimezone
    )
    workspace.store._connection.query("DELETE FROM clock")
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    done = load(workspace, job, [f"1,tighten,82.08,{written}"])
    assert bolt_status(workspace, group, 1).state == state
    assert ("counts as loosened" in done.words) == (state == "loosened")
