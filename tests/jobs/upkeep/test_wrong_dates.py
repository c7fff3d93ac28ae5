"""A date in the future is refused, and one that is already stored does no lasting harm."""

import gzip
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from boltwright import api
from boltwright.core.errors import InputError
from boltwright.core.history.dates import DAY
from boltwright.core.history.ordering import Dated, places_of_pushed, pushed_records
from boltwright.core.observation import Observation
from boltwright.core.plans.bolt_up import BoltUp
from boltwright.core.records import BoltState, Stage
from boltwright.core.units.quantities import Quantity
from boltwright.jobs import planning
from boltwright.jobs.exchange import merging
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.review.lists import due_or_failing
from boltwright.jobs.status import group_status
from boltwright.jobs.upkeep.verifying import verify
from boltwright.jobs.upkeep.wrong_dates import recover_from_wrong_dates
from boltwright.jobs.workspace import Workspace
from support import KN, carry, plan, record

RELEASED = Path(__file__).with_name("dated_ahead")
YEARS = 13_000


@pytest.fixture
def group(workspace, job):
    made = plan(bolts=2, gauge_shows=Quantity.LOAD, bolt_up=BoltUp(audit_days=30))
    return planning.add_group(workspace, job, made)


def read(workspace, group, bolt, stage, kilonewtons):
    return record(workspace, group, bolt, stage, Observation(Quantity.LOAD, kilonewtons * KN))


def import_audit(workspace, job, kilonewtons, days):
    time = datetime.now(UTC) + timedelta(days)
    Path("in.csv").write_text(f"bolt,stage,load (kN),time\n1,audit,{kilonewtons},{time}\n")
    return import_readings(workspace, job, Path("in.csv"))


def first_state(workspace, group):
    return group_status(workspace, workspace.group(group.id))[0].state


def test_a_row_more_than_a_day_ahead_is_refused(workspace, job, group):
    with pytest.raises(InputError, match=r"line 2: .* The date .* is in the future"):
        import_audit(workspace, job, 62, days=1.01)
    assert workspace.store.readings.of(group.id) == []
    assert import_audit(workspace, job, 62, days=0.99).added == 1


@pytest.mark.parametrize("ahead", [10, YEARS])
@pytest.mark.parametrize("worked_since", [False, True])
def test_an_audit_imported_after_a_wrong_clock_counts_for_good(
    workspace, job, group, calendar, ahead, worked_since
):
    calendar.days = ahead
    read(workspace, group, 1, Stage.TIGHTEN, 120)
    calendar.days = 1
    if worked_since:
        read(workspace, group, 2, Stage.TIGHTEN, 120)
    calendar.days = 3
    import_audit(workspace, job, 62, days=2)
    for calendar.days in (3, ahead + 5):
        assert first_state(workspace, group) is BoltState.LOW


def test_an_old_file_does_not_replace_work_done_after_a_wrong_clock(
    workspace, job, group, calendar
):
    calendar.days = YEARS
    read(workspace, group, 2, Stage.TIGHTEN, 120)
    calendar.days = 5
    read(workspace, group, 1, Stage.TIGHTEN, 120)
    import_audit(workspace, job, 62, days=2)
    assert first_state(workspace, group) is BoltState.OK


def test_another_laptops_later_audit_counts_on_both(workspace, job, group, calendar, laptop):
    other = laptop("other")
    carry(workspace, job, other)
    calendar.days = YEARS
    read(workspace, group, 2, Stage.TIGHTEN, 120)
    calendar.days = 1
    read(workspace, group, 1, Stage.TIGHTEN, 120)
    calendar.days = 2
    read(other, group, 1, Stage.AUDIT, 62)
    assert "1 reading is dated in the future" in carry(workspace, job, other).words
    carry(other, job, workspace)
    assert first_state(workspace, group) is first_state(other, group) is BoltState.LOW
    calendar.days = YEARS + 5
    carry(workspace, job, office := laptop("office"))
    assert {first_state(one, group) for one in (workspace, other, office)} == {BoltState.LOW}


def test_a_failed_audit_by_a_clock_that_was_behind_is_not_hidden(
    workspace, job, group, calendar, laptop
):
    read(workspace, group, 1, Stage.TIGHTEN, 120)
    carry(workspace, job, other := laptop("other"))
    calendar.days = 5
    read(workspace, group, 1, Stage.AUDIT, 119)
    calendar.days = -3000
    read(other, group, 1, Stage.AUDIT, 62)
    calendar.days = 6
    carry(other, job, workspace)
    assert first_state(workspace, group) is BoltState.RECHECK
    read(workspace, group, 1, Stage.TIGHTEN, 119)
    assert first_state(workspace, group) is BoltState.OK


def test_a_good_reading_with_no_true_date_hides_no_failed_audit(
    workspace, job, group, calendar, laptop
):
    other = laptop("other")
    carry(workspace, job, other)
    read(other, group, 1, Stage.AUDIT, 62)
    calendar.days = YEARS
    read(workspace, group, 1, Stage.AUDIT, 120)
    calendar.days = 0
    carry(workspace, job, other)
    for calendar.days in (0, YEARS + 5):
        assert first_state(other, group) is BoltState.RECHECK
    read(other, group, 1, Stage.TIGHTEN, 119)
    assert first_state(other, group) is BoltState.OK


def test_audits_fall_due_and_are_counted_after_a_wrong_clock(workspace, group, calendar):
    calendar.days = YEARS
    for stage in (Stage.TIGHTEN, Stage.AUDIT):
        for bolt in (1, 2):
            read(workspace, group, bolt, stage, 120)
    calendar.days = 40
    recover_from_wrong_dates(workspace)
    assert [why for _, why in due_or_failing(workspace)] == ["audit due 10 days ago"]
    session = GroupSession(workspace, ConnectedInstruments(workspace), group.id)
    assert session.joint.clock_lag.days == YEARS - 41
    for line, due in (("119", {2}), ("118", set())):
        session.intake.enter(line)
        assert session.navigator.queue.due(Stage.AUDIT) == due
    session.come_back(None)
    assert (due_or_failing(workspace), session.joint.clock_lag) == ([], timedelta())
    calendar.days = 73
    assert [why for _, why in due_or_failing(workspace)] == ["audit due 3 days ago"]


@pytest.mark.parametrize("source", ["database", "export"])
def test_files_that_the_first_release_left_with_a_row_of_2062_recover(source, calendar):
    """In "Voided" that row was voided; in "Kept" it is the tightening itself.

    Each bolt was tightened to 120 kN, and a later audit of 62 kN was then imported for bolt 1.
    """
    if source == "database":
        Path("old.db").write_bytes(gzip.decompress((RELEASED / "boltwright.db.gz").read_bytes()))
    calendar.days = (datetime.fromisoformat("2026-06-01T12:00Z") - datetime.now(UTC)).days
    with closing(Workspace(Path("old.db"))) as workspace:
        merging.merge_file(workspace, RELEASED / "job.bwjob")
        recover_from_wrong_dates(workspace)
        firsts = [bolt for bolt in api.status("Pump", db="old.db") if bolt["bolt"] == "1"]
        assert [(b["load_kn"], b["state"]) for b in firsts] == [(pytest.approx(62), "low")] * 2
        reasons = [why for _, why in due_or_failing(workspace)]
        assert [why.startswith("1 low, ") and "audit due" in why for why in reasons] == [True, True]
        assert verify(workspace, "").problems == []
        calendar.days += 20_000
        assert [bolt["state"] for bolt in api.status("Pump", db="old.db")] == ["low", "ok"] * 2


def sequence(now, *records):
    """Returns the numbers of the records as they are sorted. Each is (order, date) in days."""
    dated = [Dated(str(n), 1, o * DAY + n, t * DAY) for n, (o, t) in enumerate(records)]
    places = places_of_pushed(dated, pushed_records(dated, now * DAY, []))
    return [int(one.id) for one in sorted(dated, key=lambda one: places.get(one.id, one.order))]


def test_pushed_records_go_back_to_their_dates():
    assert sequence(50, (1, 1), (30, 30), (900, 900), (900, 10), (900, 40)) == [0, 2, 3, 1, 4]


@pytest.mark.parametrize("now", [0, 5, 100])
def test_a_clock_set_back_changes_no_order(now):
    assert sequence(now, (10, 10), (20, 20), (20, 0), (20, 0)) == [0, 1, 2, 3]
