"""Tables, merging and verifying, by keys."""

import threading
from pathlib import Path

import openpyxl

from boltwright.core.records import Stage
from boltwright.jobs.exchange import exporting, merging
from boltwright.jobs.importing import readings
from boltwright.jobs.review.history import group_history
from boltwright.jobs.status import bolt_status
from support import EXAMPLE, EXAMPLE_LOAD, carry, record, round_trip, tamper, terminal


async def test_unknown_titles_a_missing_unit_and_an_unclear_date_are_asked(workspace, group):
    Path("Messung.csv").write_text(
        "Mutter;stage;Schall [/];temp (C);date\n"
        "1;reference;81,494;20,0;03/04/2026\n1;tighten;82,100;23,0;03/04/2026\n"
    )
    async with terminal(workspace) as screen:
        await screen.type("\nmmess\t\n")
        await screen.see("'Mutter' is not known", "Schall [/]")
        await screen.type("bolt\t\ttime of f\n")
        await screen.see("has no unit")
        await screen.press("right")
        await screen.type("\n")
        await screen.see("could be day/month")
        await screen.type("month")
        await screen.see("81.494 µs", "4 Mar 2026", "118.4 kN")
        assert group_history(workspace, group) == []
        await screen.type("\n")
        await screen.see("Imported 2 readings")
    assert bolt_status(workspace, group, 1).result.estimate.load == EXAMPLE_LOAD


async def test_choices_are_remembered_for_the_layout_and_an_import_is_undone(workspace, group):
    rows = "bolt,stage,tof (us),Wärme (C)\n{0},vorher,81.494,10\n{0},tighten,82.100,35\n"
    for bolt in (1, 2):
        Path(f"{bolt}.csv").write_text(rows.format(bolt), encoding="utf-8")
    async with terminal(workspace) as screen:
        await screen.type("\nm1.csv\n")
        await screen.see("Not settled yet", "'vorher' is not a stage")
        await screen.type("ref\n")
        await screen.see("Wärme (C) ◂ choose one ▸")
        await screen.type("temp")
        await screen.see("Read as", "35.0 °C", "80.2 kN")
        await screen.type("\n")
        await screen.see("Imported 2 readings")
        await screen.type("m2.csv\n")
        await screen.see("Read as last time", "80.2 kN")
        await screen.type("\n")
        await screen.see("Imported 2 readings")
        await screen.type("u")
        await screen.see("2.csv 2 readings", "1.csv 2 readings")
        await screen.type("\ny\n")
        await screen.see("Voided 2 readings")
    assert [bolt_status(workspace, group, bolt).state for bolt in (1, 2)] == ["low", "unread"]


async def test_all_bad_rows_are_listed(workspace, group):
    Path("in.csv").write_text("bolt,stage,load (kN)\n1,audit,12O\n7,audit,120\n")
    async with terminal(workspace) as screen:
        await screen.type("\nmin.csv\n")
        await screen.see("Not settled yet")
        await screen.type("\n")
        await screen.see("Nothing was imported", "has '12O'", "no bolt '7'", "2 rows are bad")


async def test_a_changed_joint_is_shown_and_revised_on_request(workspace, job, group):
    Path("list.csv").write_text("group,thread,target (kN)\nCasing,M20,100\n")
    async with terminal(workspace) as screen:
        await screen.type("\nllist.csv\n")
        await screen.see("changed", "keep them as they are")
        await screen.type("revise\n")
        await screen.see("target from 120 kN to 100 kN")
    assert workspace.group(group.id).plan.band.target == 100e3


async def test_a_field_sheet_is_written(workspace, group):
    async with terminal(workspace) as screen:
        await screen.type("\nf\n")
        await screen.see("Wrote")
    assert openpyxl.load_workbook("Pump-Casing.xlsx").active["B2"].value == "Casing"


async def test_long_work_shows_progress_and_can_be_stopped(workspace, group, monkeypatch):
    Path("in.csv").write_text(EXAMPLE)
    stopped, save = threading.Event(), readings.store_entries

    def slowly(*arguments):
        counts, meter = save(*arguments), arguments[-1]
        stopped.wait(0.3)
        meter(0.5)
        stopped.wait(20)
        return counts

    monkeypatch.setattr(readings, "store_entries", slowly)
    async with terminal(workspace) as screen:
        await screen.type("\nmin.csv\n")
        await screen.see("Read as")
        await screen.type("\n")
        await screen.see("65 % Esc stops")
        await screen.press("escape")
        stopped.set()
        await screen.see("Stopped. Nothing was changed.")
    assert group_history(workspace, group) == []


async def test_merging_settling_and_exporting(workspace, job, group, laptop):
    carry(workspace, job, other := laptop("Basia"))
    workspace.operator = "AK"
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.594))
    record(other, group, 1, Stage.REFERENCE, round_trip(81.494))
    record(other, group, 1, Stage.TIGHTEN, round_trip(82.1, 23))
    exporting.export_job(other, job, Path("from-basia.bwjob"))
    async with terminal(workspace) as screen:
        await screen.type("mfrom\t\n")
        await screen.see("2 new readings", "Casing, bolt 1: two references", "would be 118.4")
        await screen.press("down", "k")
        await screen.see("Every conflict is settled")
        await screen.type("o\n")
        await screen.see("Wrote Pump-AK.bwjob")
    assert merging.merge_file(other, Path("Pump-AK.bwjob")).conflicts == []
    assert bolt_status(other, group, 1).result.estimate.load == EXAMPLE_LOAD


async def test_verifying(workspace, group):
    record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    async with terminal(workspace) as screen:
        await screen.type("k\n")
        await screen.see("sound, with 3 records", "Seal: 3-")
        tamper(workspace.path, "DELETE FROM reading")
        await screen.press("escape")
        await screen.type("k\n")
        await screen.see("Casing, bolt 1, was removed")
