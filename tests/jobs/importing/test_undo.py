"""Trying an import, taking it back, and importing a sheet that has grown."""

from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.importing.undoing import undo_import
from boltwright.jobs.status import bolt_status
from support import EXAMPLE, EXAMPLE_LOAD, carry


def test_a_dry_run_stores_nothing(site):
    site.flanges("FL-1")
    result = site.take("grow1.csv", "--dry-run")
    assert (result["added"], "batch" in result, site.history) == (2, False, [])


def test_a_sheet_that_has_grown_adds_only_its_new_rows(site):
    site.flanges("FL-1")
    site.take("grow1.csv")
    result = site.take("grow2.csv")
    assert (result["added"], result["already_stored"], len(site.history)) == (1, 2, 3)


def test_undo_voids_and_the_same_rows_can_come_back(site):
    site.flanges("FL-1")
    wrong = site.take("fix1.csv")
    assert (site.undo(wrong)["voided"], site.loads) == (2, {})
    assert site.undo(wrong)["voided"] == 0
    assert site.take("fix2.csv")["added"] == 2
    assert site.loads == {"FL-1 1": 120.0, "FL-1 3": 121.0}
    assert sorted(reading["voided"] for reading in site.history) == [False, False, True, True]
    assert site.run("verify").exit_code == 0


def test_undo_leaves_other_imports_alone(site):
    site.flanges("FL-1")
    site.take("fix1.csv")
    assert site.undo(site.take("fix2.csv"))["voided"] == 1
    assert site.loads == {"FL-1 1": 120.0, "FL-1 2": 121.0}


def test_an_unknown_batch_is_refused(site):
    site.flanges("FL-1")
    assert "no import 'abc'" in site.run("undo-import", "J", "abc").stderr


def test_an_undo_and_a_new_import_reach_the_other_laptop(workspace, job, group, laptop, tmp_path):
    (path := tmp_path / "in.csv").write_text(EXAMPLE)
    batch = import_readings(workspace, job, path).batch
    carry(workspace, job, office := laptop("office"))
    assert undo_import(office, job, batch).voided == 2
    carry(office, job, workspace)
    assert bolt_status(workspace, group, 1).current is None
    assert import_readings(workspace, job, path).added == 2
    carry(workspace, job, office)
    assert bolt_status(office, group, 1).result.estimate.load == EXAMPLE_LOAD
