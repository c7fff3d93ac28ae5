"""The blank sheet of a joint, filled in and imported."""

from datetime import date

import openpyxl
import pytest

from support import microseconds_at

UPPER, LOWER, FIRST = 8, 9, 10


def blank_sheet(site):
    assert site.run("field-sheet", "J", "--group", "FL-2", "-o", "sheet.xlsx").exit_code == 0
    book = openpyxl.load_workbook("sheet.xlsx")
    book.active["B4"], book.active["B5"] = date(2026, 3, 14), "AK"
    return book


def fill(book, loads):
    """Gives every bolt these loads in kN, by the title of each visit."""
    page = book.active
    for title in page[UPPER]:
        for row in range(FIRST, FIRST + 8) if title.value in loads else ():
            page.cell(row, title.column, round(microseconds_at(loads[title.value]), 4))
            page.cell(row, title.column + 1, 20)
    book.save("sheet.xlsx")


def test_a_filled_sheet_imports_with_no_warning_as_it_grows(site):
    site.flanges("FL-1", "FL-2", flags="--pattern cross")
    book = blank_sheet(site)
    assert [row[1].value for row in book.active[FIRST : FIRST + 7]] == [1, 5, 3, 7, 2, 6, 4, 8]
    fill(book, {"Reference": 0, "Pass 1 (10 %)": 12, "Pass 2 (30 %)": 36})
    assert site.take("sheet.xlsx")["warnings"] == []
    fill(book, {"Pass 3 (70 %)": 84, "Pass 4 (100 %)": 120, "Check pass": 119})
    result = site.take("sheet.xlsx")
    assert (result["added"], result["already_stored"], result["warnings"]) == (24, 24, [])
    own = [one for one in site.history if one["bolt"] == "5"]
    assert [one["pass"] for one in own] == [None, 1, 2, 3, 4, 5]
    assert {(one["time"][:10], one["operator"]) for one in own} == {("2026-03-14", "AK")}
    assert site.loads == {f"FL-2 {bolt}": 119.0 for bolt in range(1, 9)}
    assert site.bolts[-1]["joint_good"]


def test_an_audit_has_a_date_of_its_own(site):
    site.flanges("FL-2")
    book = blank_sheet(site)
    dates = next(title.column for title in book.active[LOWER] if title.value == "Date")
    for row in range(FIRST, FIRST + 8):
        book.active.cell(row, dates, date(2026, 9, 1))
    fill(book, {"Reference": 0, "Final": 120, "Audit": 90})
    site.take("sheet.xlsx")
    last = site.history[-1]
    assert (last["stage"], last["time"][:10], last["verdict"]) == ("audit", "2026-09-01", "low")


@pytest.mark.parametrize("flags", [[], ["--force"]])
def test_a_sheet_that_exists_is_replaced_only_by_force(site, flags):
    site.flanges("FL-2")
    fill(blank_sheet(site), {"Reference": 0})
    result = site.run("field-sheet", "J", "--group", "FL-2", "-o", "sheet.xlsx", *flags)
    kept = openpyxl.load_workbook("sheet.xlsx").active.cell(FIRST, 3).value
    assert (result.exit_code, kept) == ((0, None) if flags else (1, 81.494))
