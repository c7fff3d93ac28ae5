"""Lists of joints as plants keep them."""

import json

import openpyxl
import pytest

LIST = {"command": "job import"}
TITLES = "group,bolts,thread,material,clamp (mm),length (mm),target (kN),tolerance (%)"


@pytest.fixture
def plans(workspace):
    return lambda: {g.plan.name: g.plan for g in workspace.groups(workspace.job_named("J"))}


@pytest.mark.parametrize(
    ("file", "threads", "tolerance"),
    [
        ("j-dn.csv", ["8 × 3/4-10"], 0.15),
        ("j-register2.csv", ["4 × 3/4-10"], 0.10),
        ("joints-thread-names.csv", ["8 × 5/8-11", "8 × 3/4-10"], 0.15),
        ("joints-sheet-per-unit.xlsx", ["8 × 3/4-10", "12 × 3/4-10"], 0.15),
        ("tolerance-percent-cell.xlsx", ["8 × 3/4-10"], 0.15),
    ],
)
def test_a_register_is_read_with_no_warning(site, plans, file, threads, tolerance):
    assert site.take(file, **LIST)["warnings"] == []
    assert [f"{one.bolts} × {one.bolt.thread.name}" for one in plans().values()] == threads
    assert {round(one.target.tolerance, 9) for one in plans().values()} == {tolerance}


def test_a_shank_and_a_lists_own_studs_are_used(site, plans):
    site.take("joints-shank.csv", **LIST)
    (warning,) = site.take("j-studsize2.csv", **LIST)["warnings"]
    assert plans()["T1"].bolt.shank == pytest.approx(0.150)
    assert (plans()["FL-1"].bolts, plans()["FL-1"].bolt.thread.name) == (12, "7/8-9")
    assert "flange has 8 × 3/4-10" in warning


@pytest.mark.parametrize(
    ("thread", "material", "said"),
    [
        ("M20", "class 8", "class 8.8 or A193 B8"),
        ("M20", "A193 Grade 8", "class 8.8 or A193 B8"),
        ("11/8-8", "B7", "probably means 1-1/8"),
        ("1-1/4 UNC", "B7", "often written for 8 UN"),
    ],
)
def test_a_name_with_two_meanings_is_refused(site, thread, material, said):
    assert said in site.refusal(f"{TITLES}\nA,8,{thread},{material},80,160,90,15\n", **LIST)


def test_an_unknown_length_is_asked_about(site, plans):
    sheet = f"{TITLES},Glatt (mm),Tool\nA,8,M20,SA-193 B7,80,160,90,15,40,Hydraulic tensioner\n"
    assert "--column" in site.refusal(sheet, **LIST)
    site.take(sheet, "--column", "Glatt=shank", **LIST)
    assert (plans()["A"].bolt.shank, plans()["A"].bolt_up.tool) == (
        pytest.approx(0.04),
        "tensioner",
    )


def test_units_are_given_to_columns_that_name_none(site, plans):
    sheet = "group,size,class,material,clamp,length,target,tolerance\nA,4,300,B7,2.5,5,16,15\n"
    assert "has no unit" in site.refusal(sheet, **LIST)
    site.take(sheet.replace(",16,", ",16 kip,"), "--units", "imperial", **LIST)
    assert plans()["A"].bolt.clamp == pytest.approx(0.0635)


def test_a_revised_list_shows_its_changes_and_revises_on_request(site, plans):
    site.take("j-rev0.csv", **LIST)
    result = site.take("j-rev1.csv", **LIST)
    assert (result["added"], result["changed"], plans()["FL-1"].band.target) == (1, ["FL-1"], 74e3)
    assert "target from 74 kN to 90 kN" in result["warnings"][0]
    revised = site.take("j-rev1.csv", "--revise", **LIST)
    assert (revised["revised"], plans()["FL-1"].band.target) == (1, 90e3)
    site.undo(revised)
    assert plans()["FL-1"].band.target == 74e3


def test_undo_withdraws_only_the_joints_with_no_readings(site, plans):
    listed = site.take("j-rev1.csv", **LIST)
    site.take("group,bolt,stage,load (kN)\nFL-2,1,tighten,90\n")
    undone = site.undo(listed)
    assert (undone["voided"], list(plans())) == (1, ["FL-2"])
    assert "FL-2" in undone["warnings"][0]
    assert (site.take("j-rev1.csv", **LIST)["added"], list(plans())) == (1, ["FL-2", "FL-1"])
    assert site.run("verify").exit_code == 0


def test_a_report_names_withdrawn_joints_until_they_come_back(site, tmp_path):
    def report(name):
        site.run("report", "J", "--output", name)
        return tmp_path / name

    listed = site.take("j-rev1.csv", **LIST)
    site.take("group,bolt,stage,load (kN)\nFL-2,1,tighten,90\n")
    site.undo(listed)
    words = "took 1 joint with no readings out of this job: FL-1."
    assert words in report("r.html").read_text(encoding="utf-8")
    assert words in openpyxl.load_workbook(report("r.xlsx"))["Summary"]["A5"].value
    assert json.loads(report("r.json").read_bytes())["withdrawn"] == ["FL-1"]
    site.take("j-rev1.csv", **LIST)
    assert json.loads(report("r.json").read_bytes())["withdrawn"] == []


def test_a_dry_run_makes_no_database(site, tmp_path):
    assert site.take("j-rev1.csv", "--dry-run", **LIST)["added"] == 2
    assert not (tmp_path / "test.db").exists()


@pytest.mark.parametrize(
    ("title", "cell", "thread", "kind"),
    [
        ("Pitch (mm)", "1.5", "M20x1.5", "stud"),
        ("Pitch (mm)", "120", "M20", "stud"),
        ("Bolt type", "Hex head bolt", "M20", "through-bolt"),
        ("Washer thickness (mm)", "3", "M20", "stud"),
        ("Bore (mm)", "150", "M20", "stud"),
    ],
)
def test_a_further_column(site, plans, title, cell, thread, kind):
    site.take(f"{TITLES},{title}\nA,8,M20,8.8,80,160,90,15,{cell}\n", **LIST)
    assert (plans()["A"].bolt.thread.name, plans()["A"].bolt.type) == (thread, kind)


@pytest.mark.parametrize(
    ("title", "cell", "said"),
    [
        ("Bore (mm)", "6", "=bolt bore"),
        ("Revised target (kN)", "110", "=target"),
        ("Grip as built", "95", "=clamp length"),
        ("Target stress (MPa)", "200", "give different loads"),
    ],
)
def test_a_column_that_could_change_the_setup(site, title, cell, said):
    assert said in site.refusal(f"{TITLES},{title}\nA,8,M20,8.8,80,160,90,15,{cell}\n", **LIST)


def test_a_size_in_millimetres_and_a_stress_on_the_root_area(site, plans):
    titles = "group,Size (mm),class,material,clamp (mm),length (mm),target stress (MPa),tolerance"
    sheet = f"{titles}\nA,20,150RF,B7,30,70,300,10%\n"
    assert "the area that the target" in site.refusal(f"Stress is on root area\n{sheet}", **LIST)
    site.take(f"Stress basis: root\n{sheet}", **LIST)
    # By hand, the root area of 1/2-13 is 0.7854 × (0.5 − 1.3/13)² = 0.1257 in².
    assert (plans()["A"].bolts, plans()["A"].band.target) == (4, pytest.approx(24.33e3, rel=0.01))


def test_another_sheet_of_joints_with_no_header(site):
    book = openpyxl.Workbook()
    book.active.append(TITLES.split(","))
    book.active.append(["F1", 8, "M20", "8.8", 80, 160, 90, 15])
    book.create_sheet("More").append(["F2", 8, "M20", "8.8", 80, 160, 90, 15])
    book.save("in.xlsx")
    assert "sheet 'More', line 1: These rows look like data" in site.refusal("in.xlsx", **LIST)
