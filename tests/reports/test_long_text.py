"""Stored text prints whole in every format, however long it is."""

import csv
from dataclasses import fields
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

from boltwright.core.plans.bolt_up import Details
from boltwright.jobs import planning
from boltwright.jobs.importing.readings import import_readings
from boltwright.reports.formats import pdf_report
from boltwright.reports.layout import document
from boltwright.reports.letterhead import Letterhead, save_letterhead
from boltwright.reports.model import build_report
from boltwright.reports.saving import FORMATS, save_report
from support import plan

# No report has these letters in its own words, so they can be counted.
LETTERS = {"voided": "ж", "operator": "ш", "instrument": "ю", "transducer": "я"}


def import_row(workspace, job, texts):
    with Path("in.csv").open("w", encoding="utf-8", newline="") as file:
        header = ["bolt", "stage", "tof (us)", "temp (C)", *texts]
        csv.writer(file).writerows([header, [1, "reference", "81.4940", 20, *texts.values()]])
    import_readings(workspace, job, Path("in.csv"))


def text_of(path):
    if path.suffix == ".pdf":
        return "".join(page.extract_text() for page in PdfReader(path).pages)
    if path.suffix == ".xlsx":
        sheets = openpyxl.load_workbook(path)
        return "".join(str(cell) for sheet in sheets for row in sheet.values for cell in row)
    return path.read_text(encoding="utf-8")


def check_every_format(workspace, job, letter, count, endings=FORMATS):
    for ending in endings:
        path = Path(f"r.{ending}")
        save_report(workspace, job, path)
        assert text_of(path).count(letter) >= count, ending
        # It is still known as a report, or this would be refused.
        save_report(workspace, job, path)


@pytest.mark.parametrize("gap", ["", " "])
@pytest.mark.parametrize(
    ("column", "length"), [*((column, 3000) for column in LETTERS), ("voided", 100_000)]
)
def test_imported_text(workspace, job, group, column, length, gap):
    letter = LETTERS[column]
    text = (letter * 9 + (gap or letter)) * (length // 10)
    import_row(workspace, job, {"voided": "wrong bolt", column: text})
    check_every_format(workspace, job, letter, text.count(letter))


def test_the_details_of_a_joint_and_the_company(workspace, job):
    details = Details(**{field.name: "ж" * 10_000 for field in fields(Details)})
    planning.add_group(workspace, job, plan(details=details))
    save_letterhead(workspace, Letterhead("ж" * 10_000))
    check_every_format(workspace, job, "ж", 10_000 * (len(fields(Details)) + 1), ["pdf", "html"])


def test_letters_that_are_printed_by_number(workspace, job, group):
    import_row(workspace, job, {"voided": "🔩" * 400, "operator": "🔩" * 120})
    save_report(workspace, job, Path("r.pdf"))
    assert "".join(text_of(Path("r.pdf")).split()).count("[U+1F529]") >= 518


def test_every_kind_of_block_runs_over_pages(workspace, job, monkeypatch):
    text = "ж" * 12_000
    blocks = [
        document.Title(text),
        document.Words(text),
        document.Words(text, "bad"),
        document.Facts([("Notes", text)]),
        document.Grid(
            {"Bolt": 1, "Remarks": 20}, [document.GridRow([text, text])] * 2, {"Remarks"}
        ),
        document.Signatures(text),
    ]
    monkeypatch.setattr(document, "blocks", lambda *arguments, **more: blocks)
    Path("r.pdf").write_bytes(pdf_report.render(build_report(workspace, job), lambda share: None))
    assert text_of(Path("r.pdf")).count("ж") == 9 * len(text)


def test_text_that_looks_like_a_workbooks_own_markup(workspace, job, group):
    import_row(workspace, job, {"operator": "<r>A & K</r>"})
    save_report(workspace, job, Path("r.xlsx"))
    assert "<r>A & K</r>" in text_of(Path("r.xlsx"))
