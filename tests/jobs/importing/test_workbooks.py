"""What a workbook shows, in each format. LibreOffice saved marks.xlsx as ODS and as XLS."""

import openpyxl
import pytest

FORMATS = ["marks.xlsx", "marks.ods", "marks.xls"]


@pytest.mark.parametrize("file", FORMATS)
def test_merged_cells_dates_and_comments(site, file):
    site.flanges("FL-1", "FL-2")
    result = site.take(file, "--sheet", "Readings")
    assert (site.loads, site.history[0]["time"][:10]) == ({"FL-2 1": 118.4}, "2026-03-14")
    assert "Comments on cells are not read. The file has 1." in result["warnings"]


@pytest.mark.parametrize("file", FORMATS)
def test_a_percent_cell(site, workspace, file):
    site.take(file, "--sheet", "Joints", command="job import")
    (group,) = workspace.groups(workspace.job_named("J"))
    assert group.plan.target.tolerance == pytest.approx(0.15)


@pytest.mark.parametrize("file", FORMATS)
def test_an_error_in_a_cell_is_no_blank(site, file):
    site.flanges("FL-1")
    said = site.refusal(file, "--sheet", "Broken")
    assert "sheet 'Broken', line 2: Column 'Temp (C)' has '#" in said


def test_a_formula_that_was_never_worked_out_is_no_blank(site):
    site.flanges("FL-1")
    book = openpyxl.Workbook()
    for row in (["Bolt", "Stage", "Load (kN)"], [1, "audit", 120], [2, "audit", "=C2-40"]):
        book.active.append(row)
    book.save("in.xlsx")
    assert "has '=C2-40'" in site.refusal("in.xlsx")


def test_a_hidden_sheet_of_readings_is_asked_about(site):
    site.flanges("FL-1", "FL-2")
    book = openpyxl.Workbook()
    for page, group in ((book.active, "FL-1"), (book.create_sheet("Old"), "FL-2")):
        page.append(["Flange", "Bolt", "Stage", "Load (kN)"])
        page.append([group, 1, "audit", 120])
    book["Old"].sheet_state = "hidden"
    book.save("in.xlsx")
    assert "It is hidden" in site.refusal("in.xlsx")
    assert site.take("in.xlsx", "--sheet", "Sheet", "--sheet", "Old")["added"] == 2
