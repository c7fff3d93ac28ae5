"""Sheets that a plain reading of their columns would get wrong."""

from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font

from boltwright.jobs.importing.readings import import_readings
from support import carry

SIDES = "Bolt,Ref TOF (us),Final TOF (us)\n1,81.494,82.1\n"
LONG = "Bolt,Stage,TOF (us)"


@pytest.fixture(autouse=True)
def flange(site):
    site.flanges("FL-1")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        page = book.create_sheet(name)
        for line in text.splitlines():
            page.append(line.split(","))
    book.save("in.xlsx")
    return book


@pytest.mark.parametrize(
    "sheet",
    [
        "Bolt,Temp (C),Ref TOF (us),Temp (C),Final TOF (us)\n1,10,81.494,35,82.1\n",
        "Bolt,Ref TOF (us),Temp (C),Final TOF (us),Temp (C)\n1,81.494,10,82.1,35\n",
        f"Reference temp: 10 C\nFinal temp: 35 C\n{LONG}\n1,reference,81.494\n1,tighten,82.1\n",
        ",,Target,Measured\nBolt,Stage,Elongation (mm),Load (kN)\n1,tighten,0.47,80.2\n",
        "Bolt,Stage,Load (kN),Gauge S/N\n1,tighten,80.2,12345\n",
    ],
)
def test_the_bolt_is_low(site, sheet):
    site.take(sheet)
    assert site.loads == {"FL-1 1": 80.2}


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        (f"{LONG},Status\n1,reference,81.494,\n1,tighten,82.1,VOID\n", "--skip-lines 3"),
        (f"{LONG},Location\n1,reference,81.494,Inlet\n1,reference,81.5,Outlet\n", "the group"),
        (f"{SIDES}Bolt 1 was read again: 81.900\n", "another reading"),
        ("Target loads\nBolt,Stage,Load (kN)\n1,tighten,120\n", "what was planned"),
        (f"{LONG}\n1,reference,81.494\nTemp: 10 C\n1,tighten,82.1\nTemp: 35 C\n", "'Temp: 10 C'"),
        (f"Date: 2026-03-14\n{LONG},Time\n1,tighten,82.1,23:40\n1,audit,81.9,00:20\n", "midnight"),
        ("Bolt,Load (kN),Bolt,Load (kN)\n1,120,1,80\n", "tables side by side"),
        ("Bolt,Vorher (us),Nachher (us)\n1,81.494,82.1\n", "(us)=reference time of flight"),
    ],
)
def test_a_doubt_is_asked_about(site, sheet, said):
    assert said in site.refusal(sheet)


@pytest.mark.parametrize(
    "other", ["Final temperature:,35 C", "Bolt,Final temp (C)\n1,35", "Flange:,FL-2"]
)
def test_another_sheet_that_has_what_the_rows_lack(site, other):
    workbook(Cover=other, Readings=SIDES)
    assert "(--sheet Readings)" in site.refusal("in.xlsx")
    assert site.take("in.xlsx", "--sheet", "Readings")["added"] == 2


def test_a_struck_out_reading_is_refused_and_a_hidden_row_is_named(site):
    book = workbook(Data="Bolt,Stage,Load (kN)\n1,audit,80\n1,audit,120")
    book["Data"]["C3"].font = Font(strike=True)
    book["Data"].row_dimensions[2].hidden = True
    book.save("in.xlsx")
    assert "has '120 (struck out)'" in site.refusal("in.xlsx")
    result = site.take("in.xlsx", "--skip-lines", "3")
    assert "Hidden rows were read like the others: line 2." in result["warnings"]
    assert site.loads == {"FL-1 1": 80.0}


def test_a_table_that_goes_on_to_the_right(site):
    site.take("Bolt,Load (kN),,Bolt,Load (kN)\n1,120,,5,80\n2,121,,,\n", "--stage", "audit")
    assert site.loads == {"FL-1 1": 120.0, "FL-1 2": 121.0, "FL-1 5": 80.0}


def test_a_new_date_on_an_old_sheet_does_not_hide_an_audit(site):
    site.take(f"Date: 2026-03-14\n{SIDES}")
    site.take("Bolt,Stage,Load (kN),Date\n1,audit,70,2026-03-15\n")
    result = site.take(f"Date: 2026-03-16\n{SIDES}2,81.494,82.1\n")
    assert (result["added"], site.loads) == (2, {"FL-1 1": 70.0, "FL-1 2": 123.6})
    assert "stored already with another date" in result["warnings"][0]


def test_an_audit_on_another_day_may_find_the_same(site):
    for day in ("2026-03-14", "2026-09-14"):
        assert site.take(f"Date: {day}\nBolt,Stage,Load (kN)\n1,audit,120\n")["added"] == 1


@pytest.mark.parametrize("head", ["", "Date: 2026-03-16\n", "Date: 2026-04-16\n"])
@pytest.mark.parametrize("in_stages", [False, True])
def test_an_audit_follows_the_tightening_beside_it(site, head, in_stages):
    titles = f"{head}Bolt,Final load (kN),Audit load (kN),Audit date\n"
    if in_stages:
        site.take(f"{titles}1,120,,\n")
    site.take(f"{titles}1,120,70,2026-03-15\n")
    assert (site.loads, len(site.history)) == ({"FL-1 1": 70.0}, 2)


def test_a_corrected_sheet_takes_the_place_of_the_undone_one(site):
    first = site.take("Bolt,Stage,Load (kN)\n1,tighten,120\n2,tighten,12\n")
    site.take("Bolt,Stage,Load (kN)\n1,audit,70\n2,audit,71\n")
    site.undo(first)
    site.take("Bolt,Stage,Load (kN)\n1,tighten,120\n2,tighten,121\n")
    assert site.loads == {"FL-1 1": 70.0, "FL-1 2": 71.0}


def test_a_torque_that_is_filled_in_later_is_not_dropped_unsaid(site):
    sheet = "Bolt,Stage,Load (kN),Torque (Nm)\n1,tighten,120,{}\n"
    site.take(sheet.format(""))
    assert "another torque" in site.take(sheet.format(410))["warnings"][0]


def test_a_range_of_days_is_no_date(site):
    said = site.refusal(f"Date: 14-15 March 2026\n{SIDES}")
    assert "is not a date; write it like 2026-03-14 09:26. (--skip-lines)" in said


def test_a_restored_tightening_stays_before_the_audit_beside_it(site):
    sheet = "Date: 2026-03-{}\nBolt,Final load (kN),Audit load (kN)\n1,120,{}\n"
    first = site.take(sheet.format(10, ""))
    site.take(sheet.format(12, 70))
    site.undo(first)
    assert (site.take(sheet.format(12, 70))["added"], site.loads) == (1, {"FL-1 1": 70.0})


def test_a_forgotten_row_stays_with_the_rest_of_its_sheet(site):
    sheet = "Bolt,Stage,Load (kN)\n1,tighten,120\n{}3,tighten,122\n"
    first = site.take(sheet.format(""))
    site.take("Bolt,Stage,Load (kN)\n2,audit,70\n")
    site.undo(first)
    site.take(sheet.format("2,tighten,121\n"))
    assert site.loads["FL-1 2"] == 70.0


def test_an_old_row_from_another_laptop_does_not_make_up_for_a_failed_audit(
    site, workspace, laptop
):
    job = workspace.job_named("J")
    carry(workspace, job, other := laptop("Basia"))
    site.take(f"Date: 2026-03-10\n{SIDES}")
    site.take(f"Date: 2026-03-11\n{LONG}\n1,audit,81.9\n")
    Path("later.csv").write_text(f"Date: 2026-03-12\n{SIDES}2,81.5,82.1\n")
    import_readings(other, job, Path("later.csv"))
    carry(other, job, workspace)
    assert site.bolts[0]["state"] not in ("ok", "referenced")


def test_a_bolt_that_fails_alike_after_it_was_put_right(site):
    rows = {10: "1,audit,70", 11: "1,tighten,120", 18: "1,audit,70\n2,audit,119"}
    for day, row in rows.items():
        site.take(f"Date: 2026-03-{day}\nBolt,Stage,Load (kN)\n{row}\n")
    assert site.loads == {"FL-1 1": 70.0, "FL-1 2": 119.0}


def test_an_old_audit_beside_undated_readings_does_not_pass_a_newer_one(site):
    titles = "Bolt,Final load (kN),Audit load (kN),Audit date\n"
    site.take(f"{titles}1,120,,\n")
    site.take("Date: 2026-09-01\nBolt,Stage,Load (kN)\n1,audit,70\n")
    result = site.take(f"{titles}1,120,119,2026-03-01\n")
    assert (site.loads, site.bolts[0]["state"]) == ({"FL-1 1": 70.0}, "low")
    assert "are older than a stored reading" in result["warnings"][0]


def test_each_half_of_a_table_keeps_its_own_joint(site):
    site.flanges("FL-2")
    titles = "Flange,Bolt,Load (kN),Flange,Bolt,Load (kN)\n"
    site.take(f"{titles}FL-1,1,120,FL-2,5,80\n,2,121,,6,81\n", "--stage", "audit")
    assert site.loads == {"FL-1 1": 120.0, "FL-1 2": 121.0, "FL-2 5": 80.0, "FL-2 6": 81.0}
