"""Readings in the layouts that crews keep.

By hand, 1 µs is 203.95 kN at 20 °C, and the time of flight grows by 104 ppm for each degree.
"""

from pathlib import Path

import pytest

EIGHT = range(1, 9)
ONE = {"FL-1 1": 118.4}
BOTH = {"FL-1 1": 118.4, "FL-2 1": 77.6}
PAIR = "1,reference,81.494,{}\n1,tighten,82.100,{}\n"


@pytest.mark.parametrize(
    ("file", "added", "loads"),
    [
        ("check-pass-dropped.csv", 24, {f"FL-1 {bolt}": 82.8 for bolt in EIGHT}),
        ("bolt-temp.csv", 2, {"FL-1 1": 80.2}),
        ("de-mixed.csv", 2, {"FL-1 1": 80.2}),
        ("de.csv", 2, ONE),
        ("book.ods", 2, ONE),
        ("pass-columns.csv", 8, {"FL-1 1": 119.5, "FL-1 2": 120.3}),
        ("planned-preload.csv", 3, {"FL-1 1": 108.0}),
        ("blank-rows-template.csv", 2, {"FL-1 1": 119.5}),
        ("totals.csv", 4, {"FL-1 1": 119.5, "FL-1 2": 120.3}),
        ("merged-header.xlsx", 4, {"FL-1 1": 118.4, "FL-1 2": 119.2}),
        ("initial-final.csv", 1, {"FL-1 1": 120.4}),
        ("strayformat.xlsx", 1, {"FL-1 1": 120.0}),
        ("merged-group.xlsx", 4, BOTH),
        ("sheet-per-flange.xlsx", 4, BOTH),
        ("sheet-per-flange-groupcol.xlsx", 4, BOTH),
        ("header-block.xlsx", 2, {"FL-2 1": 118.4}),
    ],
)
def test_a_sheet_gives_its_true_loads(site, file, added, loads):
    site.flanges(*sorted({"FL-1", *(bolt.split()[0] for bolt in loads)}))
    assert (site.take(file)["added"], site.loads) == (added, loads)


@pytest.mark.parametrize(
    ("titles", "reference", "loaded"),
    [
        ("Boulon,Étape,Temps de vol (µs),Température (°C)", "Référence", "Serrage"),
        ("Perno,Etapa,Tiempo de vuelo (µs),Temperatura (°C)", "Referencia", "Apriete"),
        ("Śruba,Etap,Czas przelotu (µs),Temperatura (°C)", "Referencja", "Dokręcanie"),
        ("螺栓,阶段,声时 (µs),温度 (°C)", "基准", "紧固"),
        ("볼트,단계,비행 시간 (µs),온도 (°C)", "기준", "체결"),
        ("Stud No,Stage,TOF (us),Metal temp (C)", "Ref", "Final"),
    ],
)
def test_titles_and_stages_in_other_words(site, titles, reference, loaded):
    site.flanges("FL-1")
    result = site.take(f"{titles}\nB01,{reference},81.494,20\nB01,{loaded},82.100,23\n")
    assert (result["warnings"], site.loads) == ([], ONE)


def test_skipped_rows_are_counted(site):
    site.flanges("FL-1")
    assert site.take("blank-rows-template.csv", "--dry-run")["skipped_rows"] == 3
    assert site.take("totals.csv")["warnings"] == ["Skipped 1 row of totals or targets: line 4."]


def test_a_sheet_of_a_joint_that_the_job_lacks_is_refused(site):
    site.flanges("FL-1")
    assert "no group 'FL-7'" in site.refusal("other-flange.csv")
    assert "no group 'FL-2'" in site.refusal("header-block.csv")
    site.flanges("FL-2")
    site.take("header-block.csv")
    (reading,) = site.history
    assert (reading["group"], reading["time"][:10], reading["operator"]) == (
        "FL-2",
        "2026-03-14",
        "Crew B",
    )


def test_an_undated_row_does_not_hide_a_failed_audit(site):
    site.flanges("FL-1")
    site.take("audit-sept.csv")
    result = site.take("Bolt,Stage,Load (kN)\n1,tighten,120\n")
    assert "rows with no date now count as later" in result["warnings"][0]
    assert site.bolts[0]["state"] == "recheck"
    assert [reading["dated"] for reading in site.history] == [True, False]
    assert "no date" in site.run("history", "J").stdout


def test_a_point_that_may_set_thousands_apart_is_asked_about(site):
    site.flanges("FL-1")
    assert "--decimal comma" in site.refusal("thousands-de.csv")
    site.take("thousands-de.csv", "--decimal", "comma")
    assert site.loads == {"FL-1 1": 120.0, "FL-1 2": 118.5}


def test_an_unknown_column_that_could_be_the_temperature_is_asked_about(site):
    site.flanges("FL-1")
    sheet = "Bolt,Stage,TOF (us),Wärme (C)\n" + PAIR.format(10, 35)
    assert '--column "Wärme (C)=temperature"' in site.refusal(sheet)
    assert site.take(sheet, "--column", "Wärme=ignore", "--dry-run")["ignored_columns"] == [
        "Wärme (C)"
    ]
    site.take(sheet, "--column", "Wärme=temperature")
    assert site.loads == {"FL-1 1": 80.2}


def test_harmless_columns_are_only_named_and_remarks_are_kept(site):
    site.flanges("FL-1")
    titles = "Bolt,Stage,TOF (us),Temp (C),Air temp (C),Wind (m/s),Due date,Remarks\n"
    result = site.take(
        titles + PAIR.format("20,5,3,2031-01-05,", "23,6,4,2031-01-05,=Nut <b>tight")
    )
    assert result["ignored_columns"] == ["Air temp (C)", "Wind (m/s)", "Due date"]
    assert (site.loads, site.history[1]["remarks"]) == (ONE, "=Nut <b>tight")
    site.run("report", "J", "-o", "report.html")
    assert "Remark: =Nut &lt;b&gt;tight" in Path("report.html").read_text(encoding="utf-8")


def test_every_bad_row_is_named_with_its_cell_up_to_twenty(site):
    site.flanges("FL-1")
    said = site.refusal("Bolt,Stage,Load (kN)\n" + "1,audit,120\n2,audit,12O\n" * 25).splitlines()
    assert said[1].startswith("in.csv, line 5: Column 'Load (kN)' has '12O'.")
    assert said[20:] == ["25 rows are bad. The first 20 are named. Nothing was stored."]
    assert site.history == []


def test_flags_say_what_the_file_does_not(site):
    site.flanges("FL-1", "FL-2")
    sheet = "Bolt,Load (kN)\n1,120\n"
    assert "(--group FL-1 or --group FL-2)" in site.refusal(sheet)
    assert "--stage audit" in site.refusal(sheet, "--group", "FL-2")
    site.take(sheet, "--group", "FL-2", "--stage", "audit", "--date", "2026-03-14")
    (reading,) = site.history
    assert (reading["group"], reading["stage"], reading["time"][:10]) == (
        "FL-2",
        "audit",
        "2026-03-14",
    )


def test_one_sheet_is_read_and_the_other_is_named(site):
    site.flanges("FL-1", "FL-2")
    result = site.take("sheet-per-flange.xlsx", "--sheet", "fl-2")
    assert (result["warnings"], site.loads) == (
        ["This sheet was not used: 'FL-1'."],
        {"FL-2 1": 77.6},
    )


def test_a_block_of_data_with_no_known_header_is_asked_about(site):
    site.flanges("FL-1")
    sheet = "Bolt,Stage,TOF (us),Temp (C)\n" + PAIR.format(20, 23) + "\nNr,Wert (kN)\n1,80.5\n"
    assert "--skip-lines 5-6" in site.refusal(sheet)
    assert site.take(sheet, "--skip-lines", "5-6")["skipped_rows"] == 2


def test_final_readings_need_no_second_round(site):
    site.flanges("FL-1", flags="--pattern cross")
    first = site.take("final-only.csv")
    assert "'nut turned' as no" in first["warnings"][0]
    site.undo(first)
    site.take("final-only.csv", "--nut-turned", "no")
    assert {(bolt["state"], bolt["joint_good"]) for bolt in site.bolts} == {("ok", True)}


def test_a_row_of_totals_that_adds_up_the_bolt_numbers(site):
    site.flanges("FL-1", "Spread")
    rows = "FL-1,1,audit,120\nSpread,2,audit,110\nTotal,3,,230\n"
    assert site.take(f"Flange,Bolt,Stage,Load (kN)\n{rows}")["skipped_rows"] == 1
    assert site.loads == {"FL-1 1": 120.0, "Spread 2": 110.0}
