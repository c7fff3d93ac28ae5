from datetime import datetime
from pathlib import Path

import pytest

from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import Stage
from boltwright.db import stamps
from boltwright.jobs import planning
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.status import bolt_status, group_status
from support import microseconds_at, plan, record, round_trip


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


@pytest.mark.parametrize("day", ["", "2026-03-14"])
def test_a_tightening_file_that_comes_after_the_audits_does_not_make_up_for_them(
    workspace, job, group, day
):
    load(workspace, job, [f"1,reference,81.494,{day}"])
    load(workspace, job, [f"1,audit,{microseconds_at(90):.3f},{day}"])
    load(workspace, job, [f"1,tighten,{microseconds_at(120):.3f},{day}"])
    assert bolt_status(workspace, group, 1).state == "recheck"


@pytest.mark.parametrize("day", ["", "2026-03-14"])
def test_a_better_audit_from_another_file_needs_a_later_date(workspace, job, group, day):
    bolt_up = [f"1,reference,81.494,{day}", f"1,tighten,{microseconds_at(122):.3f},{day}"]
    load(workspace, job, bolt_up)
    load(workspace, job, [f"1,audit,{microseconds_at(90):.3f},{day}"])
    load(workspace, job, [f"1,audit,{microseconds_at(118):.3f},{day}"])
    assert bolt_status(workspace, group, 1).state == "recheck"


def test_an_undated_repair_after_a_failed_audit_is_taken_with_a_warning(workspace, job, group):
    load(workspace, job, ["1,reference,81.494,", f"1,tighten,{microseconds_at(122):.3f},"])
    load(workspace, job, [f"1,audit,{microseconds_at(90):.3f},"])
    done = load(workspace, job, [f"1,tighten,{microseconds_at(118):.3f},"])
    assert bolt_status(workspace, group, 1).state == "ok"
    assert "If they are older, undo this import" in done.words


def repaired_to_the_same_figure(days):
    stages = (("reference", 0), ("tighten", 120), ("audit", 90), ("tighten", 120))
    return [
        f"1,{stage},{microseconds_at(kilonewtons):.3f},{day}"
        for (stage, kilonewtons), day in zip(stages, days, strict=True)
    ]


def test_a_repair_may_repeat_a_figure_under_the_audit_in_one_sheet(workspace, job, group):
    rows = repaired_to_the_same_figure([""] * 4)
    for filled in (2, 3, 4):
        load(workspace, job, rows[:filled])
    assert bolt_status(workspace, group, 1).state == "ok"


@pytest.mark.parametrize(("day", "state"), [("2026-03-15", "ok"), ("2026-03-14", "recheck")])
def test_a_repair_may_repeat_a_figure_with_a_later_date_of_its_own(
    workspace, job, group, day, state
):
    for row in repaired_to_the_same_figure(["2026-03-13", "2026-03-13", "2026-03-14", day]):
        load(workspace, job, [row])
    assert bolt_status(workspace, group, 1).state == state
