"""Sheets that were sorted, corrected, wrongly dated, or imported on two laptops."""

from contextlib import closing
from pathlib import Path

import pytest

from boltwright.core.errors import InputError
from boltwright.jobs import planning
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.importing.undoing import undo_import
from boltwright.jobs.status import assess_group, group_status
from boltwright.jobs.workspace import Workspace
from support import carry, microseconds_at, plan

MARCH, APRIL, JUNE = "2026-03-02", "2026-04-06", "2026-06-01"


def visit(stage, loads, date=""):
    loads = loads if isinstance(loads, dict) else dict(enumerate(loads, 1))
    return [f"{bolt},{stage},{microseconds_at(kn):.3f},20,{date}" for bolt, kn in loads.items()]


def bolt_up(date=""):
    return visit("reference", [0] * 4, date) + visit("tighten", [121, 118, 123, 119], date)


def failed_audit(date=""):
    return visit("audit", [118, 88, 120, 117], date)


class Desk:
    def __init__(self, workspace, job, group):
        self.workspace, self.job, self.group = workspace, job, group

    def take(self, rows, head=""):
        above = [f"Date: {head}"] if head else []
        titles = "bolt,stage,tof (us),temperature (C),date"
        Path("in.csv").write_text("\n".join([*above, titles, *rows]))
        return import_readings(self.workspace, self.job, Path("in.csv"))

    def undo(self, imported):
        undo_import(self.workspace, self.job, imported.batch)

    @property
    def bolts(self):
        statuses = group_status(self.workspace, self.group)
        return [(round(one.result.estimate.load / 1000), one.state) for one in statuses]


@pytest.fixture
def desk(workspace, job, group):
    return Desk(workspace, job, group)


@pytest.mark.parametrize("heads", [("", ""), (MARCH, JUNE)])
@pytest.mark.parametrize(
    "rows",
    [
        failed_audit() + bolt_up(),
        (bolt_up() + failed_audit())[::-1],
        sorted(bolt_up() + failed_audit()),
    ],
    ids=["newest on top", "reversed", "by bolt and stage"],
)
def test_the_new_rows_of_a_sorted_sheet_come_last(desk, heads, rows):
    desk.take(bolt_up(), heads[0])
    done = desk.take(rows, heads[1])
    assert (done.added, list(done.notes)) == (4, [])
    assert desk.bolts == [(118, "ok"), (88, "low"), (120, "ok"), (117, "ok")]


@pytest.mark.parametrize("stage", ["audit", "tighten"])
def test_two_new_rows_of_a_bolt_in_a_sorted_sheet_need_an_order(desk, stage):
    desk.take(bolt_up())
    with pytest.raises(InputError, match="before or after line"):
        desk.take(visit("tighten", {2: 122}) + visit(stage, {2: 88}) + bolt_up())


def test_the_next_day_is_later_even_if_it_stands_above(desk):
    desk.take(bolt_up(MARCH))
    desk.take(failed_audit("2026-06-02") + visit("tighten", {2: 122}, JUNE))
    assert desk.bolts[1] == (88, "low")


@pytest.mark.parametrize(("date", "warned"), [(MARCH, True), ("2026-03-01", False)])
def test_a_failed_audit_above_its_reference_is_named_unless_its_date_is_earlier(desk, date, warned):
    done = desk.take(failed_audit(date) + bolt_up(MARCH))
    assert ("an audit of bolt 2 failed" in done.words) == warned


def test_a_wrong_year_does_not_hide_a_failed_audit(desk):
    desk.take(bolt_up(MARCH) + visit("audit", [120, 117, 122, 118], APRIL))
    assert "an audit of bolt 2 failed" in desk.take(failed_audit("2025-06-01")).words
    assert [state for _, state in desk.bolts] == ["ok", "recheck", "ok", "ok"]
    desk.take(visit("audit", {2: 116}, JUNE))
    assert desk.bolts[1] == (116, "ok")


@pytest.mark.parametrize("date", ["", JUNE, f"{JUNE} 09:30"])
def test_an_old_copy_does_not_bring_back_a_corrected_mistake(desk, date):
    desk.take(bolt_up(date and MARCH))
    mistyped = visit("audit", [118, 116, 120, 117], date)
    desk.undo(desk.take(mistyped))
    corrected = desk.take(failed_audit(date))
    again = desk.take(mistyped)
    assert (again.added, desk.bolts[1]) == (0, (88, "low"))
    assert f"undo the import {corrected.batch} first" in again.words
    desk.undo(corrected)
    desk.take(mistyped)
    assert desk.bolts[1] == (116, "ok")


@pytest.mark.parametrize("date", ["", APRIL])
def test_a_corrected_file_of_one_row_takes_its_old_place(desk, date):
    desk.take(bolt_up(date and MARCH))
    mistyped = desk.take(visit("tighten", {2: 127}, date))
    desk.take(failed_audit(date))
    desk.undo(mistyped)
    desk.take(visit("tighten", {2: 121}, date))
    assert desk.bolts[1] == (88, "low")


@pytest.mark.parametrize("date", [JUNE, f"{JUNE} 09:30"])
def test_a_file_that_was_corrected_with_no_undo_says_what_to_undo(desk, date):
    desk.take(bolt_up(MARCH))
    mistyped = desk.take(failed_audit(date))
    corrected = desk.take(visit("audit", [118, 116, 120, 117], date))
    assert "other readings of bolt 2" in corrected.words
    assert f"undo the import {mistyped.batch}" in corrected.words


def test_references_that_come_late_go_before_that_days_tightening(desk):
    desk.take(bolt_up(MARCH)[4:])
    assert list(desk.take(bolt_up(MARCH)[:4]).notes) == []
    assert desk.bolts == [(121, "ok"), (118, "ok"), (123, "ok"), (119, "ok")]


def test_a_date_on_the_first_row_of_a_visit_counts_for_the_visit(desk):
    rows = zip(bolt_up(MARCH), bolt_up(), strict=True)
    desk.take([dated if dated.startswith("1,") else bare for dated, bare in rows])
    desk.take(failed_audit(JUNE))
    assert desk.bolts[1] == (88, "low")


def test_an_audit_behind_undated_readings_says_how_to_date_them(desk):
    desk.take(bolt_up())
    done = desk.take(visit("audit", [110, 109, 112, 110], JUNE))
    assert "import its file again with a date" in done.words


def test_reading_the_neighbours_of_a_repaired_bolt_starts_no_new_audit(workspace, job):
    desk = Desk(workspace, job, planning.add_group(workspace, job, plan(bolts=8)))
    desk.take(visit("reference", [0] * 8, MARCH) + visit("tighten", [120] * 8, MARCH))
    desk.take(visit("audit", [118, 118, 90, 118, 118, 118, 118, 118], JUNE))
    desk.take(visit("tighten", {3: 121}, "2026-06-02"))
    desk.take(visit("audit", {2: 117, 3: 120, 4: 117}, "2026-06-03"))
    assert assess_group(workspace, desk.group).judgement.good
    desk.take(visit("audit", {2: 117, 4: 117}, "2026-09-01"))
    assert not assess_group(workspace, desk.group).judgement.good


@pytest.mark.parametrize("heads", [("", "", ""), (MARCH, APRIL, JUNE)])
def test_two_states_of_a_sheet_on_two_laptops_count_once(desk, tmp_path, heads):
    overloaded = bolt_up() + visit("tighten", {2: 150})
    with closing(Workspace(tmp_path / "other.db")) as other:
        carry(desk.workspace, desk.job, other)
        desk.take(overloaded, heads[1])
        Desk(other, desk.job, desk.group).take(bolt_up(), heads[0])
        carry(other, desk.job, desk.workspace)
    assert desk.bolts[1] == (150, "high")
    grown = desk.take(overloaded + visit("audit", [120, 149, 122, 118]), heads[2])
    assert (grown.added, "stored already" in grown.words) == (4, False)


@pytest.mark.parametrize("heads", [("", "", ""), (MARCH, APRIL, JUNE)])
@pytest.mark.parametrize("caught_up_first", [False, True])
def test_a_laptop_that_missed_a_state_of_the_sheet(desk, tmp_path, heads, caught_up_first):
    repaired = bolt_up() + failed_audit() + visit("tighten", {2: 122})
    last = repaired + visit("audit", [117, 80, 119, 116])
    desk.take(bolt_up(), heads[0])
    with closing(Workspace(tmp_path / "other.db")) as other:
        carry(desk.workspace, desk.job, other)
        steps = [(desk, repaired, heads[1]), (desk, last, heads[2])]
        steps.insert(
            0 if caught_up_first else 2, (Desk(other, desk.job, desk.group), last, heads[2])
        )
        for laptop, rows, head in steps:
            laptop.take(rows, head)
        carry(other, desk.job, desk.workspace)
    assert desk.bolts[1] == (80, "low")
    assert sum(len(one.standing) for one in group_status(desk.workspace, desk.group)) == len(last)


def test_an_old_copy_does_not_bring_back_a_wrong_date(desk):
    desk.take(bolt_up(MARCH))
    retightened = [122, 123, 121, 120]
    desk.undo(desk.take(visit("tighten", retightened, "2026-11-05")))
    desk.take(visit("tighten", retightened, "2026-05-11"))
    desk.take(failed_audit(JUNE))
    assert "undone and corrected" in desk.take(visit("tighten", retightened, "2026-11-05")).words
    assert desk.bolts[1] == (88, "low")


def test_a_date_on_a_repair_counts_for_the_audit_below_it(desk):
    desk.take(bolt_up(MARCH))
    desk.take(visit("tighten", {2: 122}, APRIL) + visit("audit", [120, 121, 122, 118]))
    desk.take(visit("tighten", {3: 80}, JUNE))
    assert desk.bolts[2] == (80, "low")


@pytest.mark.parametrize(
    ("as_found", "heads"),
    [(failed_audit(), ("", "")), (failed_audit(), (MARCH, JUNE)), ([], (MARCH, JUNE))],
)
def test_a_shutdown_is_new_although_most_figures_come_out_the_same(desk, as_found, heads):
    desk.take(bolt_up(), heads[0])
    rows = as_found + visit("reference", [0] * 4) + visit("tighten", [121, 118, 120, 122])
    assert desk.take(rows, heads[1]).added == len(rows)
    assert desk.bolts == [(121, "ok"), (118, "ok"), (120, "ok"), (122, "ok")]


def test_a_file_that_was_given_a_date_is_known_without_it(desk):
    desk.take(bolt_up(), MARCH)
    desk.take(failed_audit(JUNE))
    assert (desk.take(bolt_up()).added, desk.bolts[1]) == (0, (88, "low"))


def test_an_audit_may_repeat_an_old_figure_once_the_bolt_was_put_right(desk):
    desk.take(bolt_up(), MARCH)
    desk.take(visit("audit", [120, 117, 122, 118]), APRIL)
    desk.take(failed_audit(), JUNE)
    desk.take(visit("tighten", {2: 122}), JUNE)
    desk.take(visit("audit", [117, 117, 119, 116]), "2026-09-01")
    assert desk.bolts[1] == (117, "ok")


def test_a_repair_that_failed_does_not_clear_the_way_for_an_old_row(desk):
    desk.take(bolt_up(), MARCH)
    desk.take(failed_audit(), APRIL)
    desk.take(visit("tighten", {2: 95}), APRIL)
    desk.take(visit("tighten", {2: 118}), JUNE)
    assert desk.bolts[1] == (118, "recheck")


def test_later_work_does_not_take_the_place_of_an_import_that_was_undone(desk):
    desk.take(bolt_up())
    desk.undo(desk.take(visit("tighten", {2: 125})))
    desk.take(visit("audit", [119, 116, 121, 117]))
    desk.take(visit("tighten", {2: 100}))
    assert desk.bolts[1] == (100, "low")


def test_undated_rows_under_rows_that_all_have_dates_get_none(desk):
    desk.take(bolt_up(MARCH) + failed_audit())
    audits = (one.standing[-1].reading for one in group_status(desk.workspace, desk.group))
    assert not any(audit.is_dated for audit in audits)


def test_two_states_of_a_sheet_of_plain_loads_count_once(desk, tmp_path):
    def take(workspace, *visits):
        rows = (
            f"{bolt},{stage},{kn}" for stage, loads in visits for bolt, kn in enumerate(loads, 1)
        )
        Path("loads.csv").write_text("\n".join(["bolt,stage,load (kN)", *rows]))
        import_readings(workspace, desk.job, Path("loads.csv"))

    with closing(Workspace(tmp_path / "other.db")) as other:
        carry(desk.workspace, desk.job, other)
        take(desk.workspace, ("tighten", [120] * 4), ("audit", [118, 80, 118, 118]))
        take(other, ("tighten", [120] * 4))
        carry(other, desk.job, desk.workspace)
    assert desk.bolts[1] == (80, "low")
