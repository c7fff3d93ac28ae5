"""The XLSX report: a summary, and every reading."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from boltwright.core.progress import Meter
from boltwright.core.units.display import Measure
from boltwright.reports import holds, wording
from boltwright.reports.formats.xlsx_text import write_text
from boltwright.reports.layout import sheet
from boltwright.reports.model import Report

_LONG_TEXTS = "Long texts"
# A cell holds 32,767 characters, and Excel counts some letters, such as emoji, as two.
_LONGEST_CELL = 16_000


def render(report: Report, meter: Meter) -> bytes:
    output = io.BytesIO()
    unit = report.units.unit(Measure.LOAD)
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(output, options) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        long_texts: list[str] = []

        def write(page: Any, number: int, cells: Sequence[sheet.Cell], style: Any = None) -> None:
            for column, cell in enumerate(cells):
                if isinstance(cell, datetime):
                    page.write_datetime(number, column, cell.replace(tzinfo=None), dated)
                elif isinstance(cell, str):
                    write_text(page, number, column, _fitted(cell, long_texts), style)
                elif cell is not None:
                    page.write_number(number, column, cell)

        summary = book.add_worksheet("Summary")
        write(summary, 0, [report.job.name], bold)
        write(summary, 1, [("SIMULATED. " if report.simulated else "") + report.headline])
        write(summary, 2, ["Made", report.made_at, report.made_by, report.program])
        last = report.sign_offs[-1] if report.sign_offs else None
        signed = wording.sign_off(last, last.digest == report.digest) if last else ""
        write(summary, 3, ["Digest", f"{report.digest} {signed}".strip()])
        write(summary, 4, [" ".join([*report.objections, *report.left_out]) or None], bold)
        titles = ["group", "bolts", "in band", f"target ({unit.symbol})", "standing"]
        titles += ["open holds", "accepted holds", "changes after readings"]
        write(summary, 5, titles, bold)
        for number, group in enumerate(report.groups, 6):
            plan, judgement = group.plan, group.judgement
            target = round(unit.from_si(plan.band.target), 3)
            joint = group.joint
            said = (
                holds.open_holds(joint),
                holds.acceptances(joint),
                holds.setup_changes(joint, report.units),
            )
            counts: list[sheet.Cell] = [plan.name, plan.bolts, judgement.tally.ok, target]
            write(summary, number, [*counts, judgement.words, *(" ".join(s) or None for s in said)])
        summary.set_column(0, 4, 22)

        readings = book.add_worksheet("Readings")
        header = sheet.header(report)
        write(readings, 0, header, bold)
        number = 0
        for number, cells in enumerate(sheet.rows(report, meter), 1):
            write(readings, number, cells)
        for column, title in enumerate(header):
            readings.set_column(column, column, 19 if title == "time" else max(len(title) + 4, 12))
        readings.freeze_panes(1, 3)
        readings.autofilter(0, 0, number, len(header) - 1)
        if long_texts:
            _write_long_texts(book.add_worksheet(_LONG_TEXTS), long_texts)
    return output.getvalue()


def _fitted(text: str, long_texts: list[str]) -> str:
    """Returns text that fits a cell. A longer one goes to `long_texts`, and the cell says so."""
    if len(text) <= _LONGEST_CELL:
        return text
    long_texts.append(text)
    return f"{text[:200]}… The whole text is in row {len(long_texts)} of the sheet {_LONG_TEXTS}."


def _write_long_texts(page: Any, texts: Sequence[str]) -> None:
    for number, text in enumerate(texts):
        for column, start in enumerate(range(0, len(text), _LONGEST_CELL)):
            write_text(page, number, column, text[start : start + _LONGEST_CELL])
