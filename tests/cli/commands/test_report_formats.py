import json
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from boltwright.core.records import JobSettings, Stage
from boltwright.jobs import planning, recording
from support import json_lines, microseconds_at, plan, record, round_trip, terminal

NAME = "{=1+1} <b>Żółć</b> & 펌프"


@pytest.fixture
def worked(workspace, job):
    group = planning.add_group(workspace, job, plan(NAME))
    for bolt, load in ((1, 120), (2, 90)):
        record(workspace, group, bolt, Stage.REFERENCE, round_trip(81.494))
        record(workspace, group, bolt, Stage.TIGHTEN, round_trip(microseconds_at(load)))
    wrong = record(workspace, group, 3, Stage.REFERENCE, round_trip(81.9))
    recording.void(workspace, wrong, "wrong <i>bolt</i>")


def test_the_first_page_of_the_pdf_says_what_needs_attention(run, worked):
    assert run("report", "Pump", "-o", "r.pdf").exit_code == 0
    first, *rest = (" ".join(page.extract_text().split()) for page in PdfReader("r.pdf").pages)
    for words in ("1 of 4 bolts", "1 needs attention", "90.0 ±", "LOW", "<b>Żółć</b> &"):
        assert words in first
    for words in ("250.91 kN/mm", "120.0 ±", "wrong <i>bolt</i>", "Accepted by"):
        assert words in " ".join(rest)


def test_xlsx_has_real_numbers_and_dates_and_no_formula(run, worked):
    run("report", "Pump", "-o", "r.xlsx")
    book = openpyxl.load_workbook("r.xlsx")
    header, _, second, *_ = book["Readings"].values
    row = dict(zip(header, second, strict=True))
    assert (row["group"], row["load (kN)"]) == (NAME, pytest.approx(120, abs=0.01))
    assert isinstance(row["time"], datetime)
    assert "f" not in {cell.data_type for page in book for line in page for cell in line}
    assert json_lines(run("import", "Pump", "r.xlsx", "--json"))[0]["added"] == 0


def test_json_holds_what_status_and_history_print(run, worked):
    run("report", "Pump", "-o", "r.json")
    found = json.loads(Path("r.json").read_bytes())
    (group,) = found["groups"]
    assert (found["good"], group["target_kn"]) == (False, 120)
    assert group["bolts"] == json_lines(run("status", "Pump", "--json"))
    assert group["readings"] == json_lines(run("history", "Pump", "--json"))


async def test_the_letterhead_is_set_in_the_app(workspace, worked):
    Image.new("RGB", (300, 90), "navy").save("logo.jpg")
    async with terminal(workspace) as screen:
        await screen.type("\nr")
        await screen.press("ctrl+e")
        await screen.type("Łódź Serwis\nnone.png\nl\n")
        await screen.see("not a PNG or JPEG")
        await screen.type("logo.jpg\n\n\n\n")
        await screen.see("Wrote")
    page = PdfReader("Pump.pdf").pages[0]
    assert "Łódź Serwis" in page.extract_text()
    assert (len(page.images), page.mediabox.width) == (1, 612)


@pytest.mark.parametrize("change", ["reading", "void", "setup"])
async def test_a_sign_off_stops_covering_a_job_that_changes(workspace, job, group, run, change):
    def reported():
        run("report", "Pump", "-o", "r.json")
        return json.loads(Path("r.json").read_bytes())

    reading = record(workspace, group, 1, Stage.REFERENCE, round_trip(81.494))
    async with terminal(workspace) as screen:
        await screen.type("\ngAK\n")
        await screen.see("Signed off by AK", "covers the data as it stands")
        other = planning.create_job(workspace, JobSettings("Other"))
        planning.add_group(workspace, other, plan())
        (signed,) = reported()["sign_offs"]
        assert (signed["covers"], signed["digest"]) == (True, reported()["digest"])
        if change == "reading":
            record(workspace, group, 2, Stage.REFERENCE, round_trip(81.494))
        elif change == "void":
            recording.void(workspace, reading, "wrong bolt")
        else:
            planning.revise_group(workspace, group, plan(tolerance=0.2))
        await screen.type("?\n")
        await screen.see("NO LONGER")
    run("report", "Pump", "-o", "r.pdf")
    first_page = PdfReader("r.pdf").pages[0].extract_text()
    assert "LONGER" in first_page
    assert reported()["digest"] in first_page
