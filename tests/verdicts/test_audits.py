"""Audits go by how bolts were found, and the verdict by how they were left."""

from dataclasses import replace

import pytest

from boltwright.core.plans.bolt_up import BoltUp
from boltwright.jobs import planning
from boltwright.jobs.review.lists import due_or_failing, list_jobs
from site_job import SiteJob

SAMPLE = range(1, 61, 10)


@pytest.fixture
def tower(run, workspace):
    """Gives 60 tight bolts, with the given way of auditing them."""

    def make(**bolt_up):
        job = SiteJob(run, 60)
        (group,) = workspace.groups(workspace.job_named("J"))
        planning.revise_group(workspace, group, replace(group.plan, bolt_up=BoltUp(**bolt_up)))
        job.tighten(range(1, 61))
        job.wait(100)
        return job

    return make


def put_right(job, bolts):
    for bolt in bolts:
        job.read(bolt, "audit", 70)
        job.read(bolt, "tighten", 110)
        job.read(bolt, "audit", 110)


def agreed(job, workspace):
    """Returns the reasons, which Home, status and the report must all give."""
    reasons = job.reasons
    assert list_jobs(workspace)[0][1].reasons == job.bolts[0]["joint_reasons"] == reasons
    return reasons


def test_retightening_a_failed_sample_does_not_cancel_the_escalation(tower, workspace):
    job = tower(audit_sample=6)
    put_right(job, SAMPLE)
    assert agreed(job, workspace) == ["audit has 54 bolts to read"]
    assert [why for _, why in due_or_failing(workspace)] == ["audit has 54 bolts to read"]
    page = job.report("html")
    assert "Every bolt measured" not in page
    assert "As found: 6 read, mean 70.0 kN" in page
    assert "As left: 6 read, mean 110.0 kN" in page
    first = job.report()["groups"][0]["audits"][0]["bolts"][0]
    assert (first["as_found_kn"], first["as_left_kn"]) == pytest.approx((70, 110), abs=0.1)


@pytest.mark.parametrize("days", [0, 1, 30])
def test_a_joint_that_was_put_right_is_good_again(tower, workspace, days):
    job = tower(audit_sample=6)
    put_right(job, SAMPLE)
    job.wait(days)
    put_right(job, [bolt for bolt in range(1, 61) if bolt not in SAMPLE])
    # After a month it is a new audit, which has failed and so asks for the sample too.
    assert agreed(job, workspace) == (["audit has 6 bolts to read"] if days == 30 else [])


@pytest.mark.parametrize("days", [1, 365])
def test_a_later_good_sample_does_not_settle_what_a_failed_one_asked_for(tower, days):
    job = tower(audit_sample=6)
    put_right(job, SAMPLE)
    job.wait(days)
    for bolt in SAMPLE:
        job.read(bolt, "audit", 109)
    assert job.reasons == ["audit has 54 bolts to read"]


def test_an_audit_may_take_two_days(tower, workspace):
    job = tower()
    for bolt in range(1, 37):
        job.read(bolt, "audit", 108)
    assert agreed(job, workspace) == ["audit has 24 bolts to read"]
    job.wait(1)
    for bolt in range(37, 61):
        job.read(bolt, "audit", 108)
    assert agreed(job, workspace) == []
    assert len(job.report()["groups"][0]["audits"]) == 1


def test_reading_one_bolt_again_next_day_opens_no_new_audit(tower):
    job = tower()
    for bolt in range(1, 61):
        job.read(bolt, "audit", 80 if bolt == 7 else 108)
    job.wait(1)
    put_right(job, [7])
    assert job.reasons == []
    assert "1 of the 60 bolts audited" in job.report("html")


def test_an_overdue_audit_is_not_good(tower, workspace):
    job = tower(audit_days=718)
    assert agreed(job, workspace) == ["audit due 81 days ago"]


def test_a_trend_goes_by_the_first_reading_of_each_round(run):
    job = SiteJob(run)
    job.tighten([1], 118)
    for found in (112, 106, 100):
        job.wait(100)
        job.read(1, "audit", found)
        job.read(1, "audit", found + 3)
    assert "Loses 21.9" in job.report("html")  # 6 kN in 100 days is 21.9 kN a year


def test_settling_that_fits_both_shapes_is_not_called_loosening(run):
    job = SiteJob(run)
    job.tighten([1], 115)
    for days, found in ((1, 114.5), (9, 112.5), (20, 111)):
        job.wait(days)
        job.read(1, "audit", found)
    assert job.reasons == []


@pytest.mark.parametrize(
    ("tightened", "audited"), [("", "2026-06-05 09:00"), ("2026-06-01 09:00", "2026-06-01")]
)
def test_a_row_with_no_time_hides_no_failed_audit(run, tightened, audited):
    job = SiteJob(run)
    job.read(1, "reference", time=tightened.replace("09", "08"))
    job.read(1, "tighten", 110, time=tightened)
    job.store()
    job.read(1, "audit", 80, time=audited)
    assert job.reasons == ["1 to read again"]
