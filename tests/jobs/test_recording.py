import pytest

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.records import BoltState, EventKind, JobSettings, Stage
from boltwright.jobs import planning, recording
from boltwright.jobs.review.history import group_history
from boltwright.jobs.review.lists import list_groups, list_jobs
from boltwright.jobs.status import bolt_status
from support import EXAMPLE_LOAD, KN, joint, microseconds_at, plan, record, round_trip

REFERENCE, TIGHT = round_trip(81.494), round_trip(82.100, 23)


def status_after(workspace, group, *steps):
    for stage, seen in steps:
        record(workspace, group, 1, Stage(stage), seen)
    return bolt_status(workspace, group, 1)


def test_the_reference_may_be_taken_afterwards(workspace, group):
    assert status_after(workspace, group, ("audit", TIGHT)).state is BoltState.NEEDS_REFERENCE
    not_yet_loose = ("reference", round_trip(81.6))
    status = status_after(workspace, group, not_yet_loose, *[("reference", REFERENCE)] * 2)
    assert status.result.estimate.load == EXAMPLE_LOAD
    assert [note.code for note in status.result.findings] == ["reference-after"]
    assert status.state is BoltState.LOOSENED
    assert status_after(workspace, group, ("tighten", TIGHT)).state is BoltState.OK


def test_a_bolt_loosened_for_a_new_reference_no_longer_shows_its_old_load(workspace, group):
    steps = ("reference", REFERENCE), ("tighten", TIGHT), ("reference", round_trip(81.6))
    status = status_after(workspace, group, *steps)
    assert (status.state, status.result.estimate) == (BoltState.REFERENCED, None)
    assert status.result.findings[0].code == "reference-grew"
    assert status.history[1].result.estimate.load == EXAMPLE_LOAD


def test_an_audit_shows_the_change_and_a_bolt_sent_back_waits_for_a_new_reading(workspace, group):
    tight, relaxed = (round_trip(microseconds_at(load)) for load in (120, 100))
    steps = ("reference", REFERENCE), ("tighten", tight), ("audit", relaxed)
    status = status_after(workspace, group, *steps)
    assert status.state is BoltState.LOW
    assert status.audit_change[0] / KN == pytest.approx(-20, abs=0.01)
    recording.add_event(workspace, group.id, 1, EventKind.SENT_BACK)
    assert bolt_status(workspace, group, 1).state is BoltState.RETIGHTEN
    assert status_after(workspace, group, ("tighten", tight)).state is BoltState.OK


def test_a_voided_reading_is_kept_and_stops_counting(workspace, group):
    status_after(workspace, group, ("reference", REFERENCE), ("tighten", TIGHT))
    wrong = record(workspace, group, 1, Stage.TIGHTEN, round_trip(81.7))
    status = recording.void(workspace, wrong, "wrong bolt")
    assert status.result.estimate.load == EXAMPLE_LOAD
    assert status.history[-1].reading.void.reason == "wrong bolt"


def test_an_impossible_reading_is_not_stored(workspace, group):
    with pytest.raises(UnusableReadingError):
        status_after(workspace, group, ("reference", REFERENCE), ("tighten", round_trip(92.1)))
    assert len(workspace.store.readings.of(group.id)) == 1


def test_a_revision_re_evaluates_and_the_history_shows_both(workspace, job, group):
    status_after(workspace, group, ("reference", REFERENCE), ("tighten", TIGHT))
    revised = planning.revise_group(workspace, group, plan(bolt=joint(clamp=140)), "remeasured")
    entry = group_history(workspace, revised)[-1]
    assert entry.assessed.result.estimate.load / KN == pytest.approx(118.37 * 200 / 160, abs=0.01)
    assert entry.earlier[0].result.estimate.load == EXAMPLE_LOAD
    assert list_groups(workspace, job)[0][1].words == "1 high, 3 to tighten"


def test_a_revision_cannot_drop_a_read_bolt_or_overwrite_someone_elses(workspace, job, group):
    record(workspace, group, 3, Stage.REFERENCE, REFERENCE)
    with pytest.raises(InputError, match="Bolt 3 has readings"):
        planning.revise_group(workspace, group, plan(bolts=2))
    planning.revise_group(workspace, group, plan(bolts=3))
    assert list_groups(workspace, job)[0][1].tally.bolts == 3
    with pytest.raises(InputError, match="Someone else"):
        planning.revise_group(workspace, group, plan(bolts=8))


def test_names_are_unique_in_any_case_and_search_takes_them_literally(workspace, job, group):
    with pytest.raises(InputError, match="already a job"):
        planning.create_job(workspace, JobSettings(" PUMP "))
    with pytest.raises(InputError, match="already has a group"):
        planning.add_group(workspace, job, plan("casing"))
    planning.create_job(workspace, JobSettings("Łódź 100%"))
    found = {
        text: [j.name for j, _ in list_jobs(workspace, text)] for text in ("%", "łÓD", "CAS", "_")
    }
    assert found == {"%": ["Łódź 100%"], "łÓD": ["Łódź 100%"], "CAS": ["Pump"], "_": []}


def test_a_copy_has_the_groups_and_no_readings(workspace, job, group):
    record(workspace, group, 1, Stage.REFERENCE, REFERENCE)
    copy = planning.copy_job(workspace, job, JobSettings("Pump 2"))
    ((copied, progress),) = list_groups(workspace, copy)
    assert (workspace.group(copied).plan, progress.words) == (group.plan, "not started")


def test_a_bolt_once_past_yield_gives_no_load_until_it_has_a_new_reference(workspace, group):
    steps = ("reference", REFERENCE), ("tighten", round_trip(83.1)), ("tighten", TIGHT)
    status = status_after(workspace, group, *steps)
    assert (status.state, status.result.estimate) == (BoltState.DOUBTFUL, None)
    assert "past yield" in status.result.refusal
    status = status_after(workspace, group, ("reference", REFERENCE), ("tighten", TIGHT))
    assert (status.state, status.result.findings) == (BoltState.OK, ())


def test_a_reference_taken_tight_does_not_pass_a_doubled_load(workspace, group):
    steps = ("reference", REFERENCE), ("tighten", TIGHT), ("reference", TIGHT)
    status = status_after(workspace, group, *steps, ("tighten", round_trip(82.7, 23)))
    assert status.state is BoltState.DOUBTFUL
    assert "not loose" in status.result.refusal
    assert status_after(workspace, group, *steps[:2]).state is BoltState.OK
