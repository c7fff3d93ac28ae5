import json
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest

from boltwright.core.errors import InputError
from boltwright.core.records import BoltState, JobSettings, Source, Stage
from boltwright.db import stamps
from boltwright.drivers.samples import Torque
from boltwright.jobs import planning, recording
from boltwright.jobs.demo.simulation import open_demo
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.exchange.conflicts import open_conflicts, settle
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.instruments import pulls
from boltwright.jobs.review import signing
from boltwright.jobs.review.history import group_history
from boltwright.jobs.review.lists import due_or_failing
from boltwright.jobs.status import bolt_status, group_status
from boltwright.jobs.upkeep.verifying import verify
from boltwright.reports.model import build_report
from support import (
    EXAMPLE,
    EXAMPLE_LOAD,
    KN,
    carry,
    joint,
    json_lines,
    microseconds_at,
    plan,
    record,
    round_trip,
)


@pytest.fixture
def other(workspace, job, group, laptop):
    """Gives a second laptop, which has the job but no readings."""
    second = laptop("Basia")
    carry(workspace, job, second)
    return second


def tighten(workspace, group, bolt, kilonewtons=120, unloaded=81.494):
    record(workspace, group, bolt, Stage.REFERENCE, round_trip(unloaded))
    record(
        workspace, group, bolt, Stage.TIGHTEN, round_trip(microseconds_at(kilonewtons, unloaded))
    )


def side_by(workspace, job, operator):
    (conflict,) = open_conflicts(workspace, workspace.job(job.id))
    return next(side for side in conflict.sides if side.stamp.operator == operator).stamp.id


def test_two_crews_on_different_bolts_lose_nothing(workspace, job, group, other):
    tighten(workspace, group, 1, 118)
    tighten(other, group, 3, 123)
    merged = carry(other, job, workspace)
    assert merged.words == "Merged Pump: 2 new readings and 0 other records."
    loads = [s.result.estimate and s.result.estimate.load for s in group_status(workspace, group)]
    assert loads == [
        pytest.approx(118 * KN, rel=1e-3),
        None,
        pytest.approx(123 * KN, rel=1e-3),
        None,
    ]
    assert carry(other, job, workspace).words == "Merged Pump: nothing new."


def test_the_demo_job_arrives_with_its_waveforms_and_curves(laptop):
    target = laptop("office")
    with open_demo() as demo:
        (job,) = demo.workspace.store.jobs.search()
        sent = dict(enumerate(demo.workspace.store.job_records.every(job.id)))
        carry(demo.workspace, job, target)
        there, here = (build_report(w, job) for w in (demo.workspace, target))
    assert [g.statuses for g in here.groups] == [g.statuses for g in there.groups]
    assert here.digest == there.digest
    assert target.store.job_records.count(job.id) == len(sent)
    assert verify(target).problems == []


def test_an_assigned_result_travels_with_its_curve(workspace, job, group, laptop):
    pulls.store_pull(
        workspace,
        Torque(torque=410.0, angle=60.0, final=True, raw=b""),
        None,
        Source.MEASURED,
        "wrench",
    )
    (pull,) = pulls.unassigned(workspace)
    workspace.store.traces.add_columns(pull.stamp.id, {"angle": [0, 1], "torque": [5, 7]})
    pulls.decide(workspace, pull, group, 2, belongs=True)
    carry(workspace, job, office := laptop("office"))
    assert [(p.bolt, p.torque) for p in pulls.group_pulls(office, group)] == [(2, 410)]
    assert office.store.traces.columns(pull.stamp.id) == {"angle": (0, 1), "torque": (5, 7)}
    assert pulls.unassigned(office) == []


def test_two_references_withhold_the_load_until_one_is_chosen(workspace, job, group, other):
    tighten(workspace, group, 1)
    record(other, group, 1, Stage.REFERENCE, round_trip(81.594))
    assert carry(other, job, workspace).conflicts == ["Casing, bolt 1: two references"]
    status = bolt_status(workspace, group, 1)
    assert (status.state, status.result.estimate) == (BoltState.CONFLICT, None)
    assert [why for _, why in due_or_failing(workspace)] == ["1 with two references"]
    with pytest.raises(InputError, match="conflicts first"):
        signing.sign_off(workspace, job, "AK")

    settle(workspace, job, side_by(workspace, job, workspace.operator))
    assert carry(workspace, job, other).conflicts == []
    for one in (workspace, other):
        status = bolt_status(one, group, 1)
        assert status.result.estimate.load == pytest.approx(120 * KN, rel=1e-3)
        assert [e.reading.void is None for e in status.history] == [True, True, False]


def test_a_reference_retaken_knowingly_is_no_conflict(workspace, job, group, other):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    carry(workspace, job, other)
    record(other, group, 1, Stage.REFERENCE, round_trip(81.496))
    assert carry(other, job, workspace).conflicts == []


def swap(one, job, other):
    """Returns the conflicts, which both laptops must then agree on."""
    carry(one, job, other)
    found = carry(other, job, one).conflicts
    assert [conflict.title for conflict in open_conflicts(other, job)] == found
    return found


def test_opposite_choices_reopen_the_conflict(workspace, job, group, other, laptop):
    tighten(workspace, group, 1)
    record(other, group, 1, Stage.REFERENCE, round_trip(81.594))
    swap(workspace, job, other)
    for _ in range(2):
        for one in (workspace, other):
            settle(one, job, side_by(one, job, one.operator))
        exporting.export_job(other, job, Path("old.bwjob"))
        assert swap(workspace, job, other) == ["Casing, bolt 1: two references"]
        assert bolt_status(workspace, group, 1).result.estimate is None

    settle(other, job, side_by(other, job, workspace.operator))
    assert swap(workspace, job, other) == []
    carry(workspace, job, office := laptop("office"))
    for one in (workspace, other, office):
        assert merging.merge_file(one, Path("old.bwjob")).conflicts == []
        assert bolt_status(one, group, 1).result.estimate.load == pytest.approx(120 * KN, rel=1e-3)


def test_choices_that_agree_hold_until_their_reference_is_voided(workspace, job, group, other):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    later = record(other, group, 1, Stage.REFERENCE, round_trip(81.594))
    swap(workspace, job, other)
    for one in (workspace, other):
        settle(one, job, later.id)
    assert swap(workspace, job, other) == []
    assert bolt_status(workspace, group, 1).reference.id == later.id
    recording.void(workspace, later, "bolt was not loose")
    assert bolt_status(workspace, group, 1).reference.observation == round_trip(81.494)


def test_three_choices_in_a_circle_reopen_the_conflict(workspace, job, group, other, laptop):
    carry(workspace, job, third := laptop("Chen"))
    crews = [workspace, other, third]
    for n, one in enumerate(crews):
        record(one, group, 1, Stage.REFERENCE, round_trip(81.494 + n / 10))
        exporting.export_job(one, job, Path(f"{n}.bwjob"))
    for n, one in enumerate(crews):
        merging.merge_file(one, Path(f"{(n + 1) % 3}.bwjob"))
        settle(one, job, side_by(one, job, one.operator))
    carry(other, job, workspace), carry(third, job, workspace)
    assert [len(conflict.sides) for conflict in open_conflicts(workspace, job)] == [3]
    settle(workspace, job, side_by(workspace, job, "Basia"))
    for one in (other, third):
        assert swap(workspace, job, one) == []
        assert bolt_status(one, group, 1).reference.stamp.operator == "Basia"


@pytest.mark.parametrize("kind", ["setup", "job"])
def test_opposite_choices_of_settings_reopen_the_conflict(workspace, job, group, other, kind):
    for n, one in enumerate((workspace, other), 2):
        if kind == "setup":
            planning.revise_group(one, group, plan(tolerance=n / 10))
        else:
            planning.change_job(one, job, JobSettings(f"Pump {n}"))
    swap(workspace, job, other)
    for one in (workspace, other):
        settle(one, job, side_by(one, job, one.operator))
    assert len(swap(workspace, job, other)) == 1
    for one in (workspace, other):
        settle(one, job, side_by(one, job, "Basia"))
    assert swap(workspace, job, other) == []
    kept = workspace.job(job.id).name, workspace.group(group.id).plan.target.tolerance
    assert kept == (("Pump", 0.3) if kind == "setup" else ("Pump 3", 0.1))


def test_two_edits_of_a_group_are_shown_and_keep_the_report_from_passing(workspace, job, laptop):
    group = planning.add_group(workspace, job, plan(bolts=1))
    tighten(workspace, group, 1)
    carry(workspace, job, other := laptop("Basia"))
    planning.revise_group(workspace, group, plan(bolts=1, bolt=joint(clamp=182)))
    planning.revise_group(other, group, plan(bolts=1, tolerance=0.15), "Procedure B")
    carry(other, job, workspace)
    (conflict,) = open_conflicts(workspace, job)
    assert [side.words for side in conflict.sides] == [
        "clamp 182 mm, tolerance 10 %.",
        "clamp 180 mm, tolerance 15 %. Procedure B",
    ]
    report = build_report(workspace, job)
    assert not report.good
    assert "two-setups" in [c.code for c in report.groups[0].statuses[0].result.findings]

    # A further edit is no decision about the other laptop's.
    planning.revise_group(
        workspace, workspace.group(group.id), plan(bolts=1, tolerance=0.2), "Procedure C"
    )
    assert workspace.group(group.id).disputed
    settle(workspace, job, conflict.sides[0].stamp.id)
    carry(workspace, job, other)
    assert other.group(group.id).plan.bolt.clamp == pytest.approx(0.182)
    assert build_report(other, job).good


def test_the_same_edit_on_both_is_no_conflict(workspace, job, group, other):
    for one in (workspace, other):
        planning.revise_group(one, group, plan(tolerance=0.15))
    assert carry(other, job, workspace).conflicts == []
    planning.revise_group(workspace, workspace.group(group.id), plan(tolerance=0.2))
    assert open_conflicts(workspace, job) == []


def test_fewer_bolts_cannot_hide_another_crews_readings(workspace, job, group, other):
    tighten(other, group, 4)
    planning.revise_group(workspace, group, plan(bolts=2))
    assert carry(other, job, workspace).conflicts == ["Casing: two setups"]
    assert group_status(workspace, workspace.group(group.id))[3].state is BoltState.OK
    four, two = open_conflicts(workspace, job)[0].sides
    with pytest.raises(InputError, match="at least 4 bolts"):
        settle(workspace, job, two.stamp.id)
    settle(workspace, job, four.stamp.id)
    assert open_conflicts(workspace, job) == []


def test_a_group_added_while_the_guard_band_was_switched_on(workspace, job, group, other):
    planning.change_job(workspace, job, JobSettings("Pump", guard_band=True))
    planning.add_group(other, job, plan("Inlet"))
    carry(other, job, workspace)
    off, on = open_conflicts(workspace, workspace.job(job.id))[0].sides
    assert (off.words, on.words) == ("guard band off.", "guard band on.")
    settle(workspace, workspace.job(job.id), on.stamp.id)
    assert [g.plan.guard_band for g in workspace.groups(job)] == [True, True]


def test_one_file_imported_on_both_laptops_counts_once(workspace, job, group, other):
    Path("in.csv").write_text(EXAMPLE)
    for one in (workspace, other):
        import_readings(one, job, Path("in.csv"))
    assert carry(other, job, workspace).conflicts == []
    assert len(group_history(workspace, group)) == 2
    assert bolt_status(workspace, group, 1).result.estimate.load == EXAMPLE_LOAD


def test_a_slow_clock_still_records_after_what_was_merged(
    workspace, job, group, other, monkeypatch
):
    tighten(workspace, group, 1, 100)
    carry(workspace, job, other)
    monkeypatch.setattr(stamps, "local_now", lambda: datetime.fromisoformat("2001-01-01T00:00Z"))
    last = record(other, group, 1, Stage.TIGHTEN, round_trip(microseconds_at(120)))
    carry(other, job, workspace)
    assert bolt_status(workspace, group, 1).current.reading == last


def test_namesakes_made_separately_are_kept_apart(workspace, job, group, other, laptop):
    third = laptop("Chen")
    twin = planning.create_job(third, JobSettings("pump"))
    assert "made separately" in carry(third, twin, workspace).words
    assert workspace.job_named("Pump").id == job.id
    assert workspace.job_named(f"Pump ({twin.id[:4]})").id == twin.id

    first, second = (planning.add_group(one, job, plan("Inlet")) for one in (workspace, other))
    carry(other, job, workspace)
    names = ["Casing", "Inlet", f"Inlet ({second.id[:4]})"]
    assert [g.plan.name for g in workspace.groups(job)] == names
    planning.revise_group(workspace, first, replace(first.plan, name="Outlet"))
    assert workspace.group(second.id).plan.name == "Inlet"


def test_a_sign_off_still_covers_the_job_on_another_laptop(workspace, job, group, other):
    tighten(workspace, group, 1)
    signed = signing.sign_off(workspace, job, "AK")
    carry(workspace, job, other)
    assert build_report(other, job).digest == signed.digest
    assert signing.nothing_added_since(other, job, signed)
    tighten(other, group, 2)
    assert not signing.nothing_added_since(other, job, signed)


def test_the_commands(run, workspace, job, group, other):
    tighten(workspace, group, 1)
    record(other, group, 1, Stage.REFERENCE, round_trip(81.594))
    exporting.export_job(other, job, Path("b.bwjob"))
    (merged,) = json_lines(run("merge", "b.bwjob", "--json"))
    assert (merged["added"], merged["already_stored"], len(merged["conflicts"])) == (1, 2, 1)
    assert json_lines(run("status", "Pump", "--json"))[0]["state"] == "conflict"
    assert "two references" in run("status", "Pump").output
    (conflict,) = json_lines(run("conflicts", "Pump", "--json"))
    assert (conflict["kind"], conflict["bolt"]) == ("reference", "1")
    assert "would be 120.0 ±" in conflict["sides"][0]["description"]
    assert run("conflicts", "Pump", "--keep", "zzzz").exit_code == 1
    assert (
        "no conflict" in run("conflicts", "Pump", "--keep", conflict["sides"][0]["id"][:8]).output
    )
    assert json.loads(run("export", "Pump", "-o", "a", "--json").output)["records"] == 6
    for database in (workspace.path, other.path):
        assert "database" in run("export", "Pump", "-o", database).stderr
