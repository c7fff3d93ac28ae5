"""The XLSX report: a summary, and every reading."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from boltwright.core.display import Measure
from boltwright.core.progress import Meter
from boltwright.reports import sheet, wording
from boltwright.reports.model import Report


def render(report: Report, meter: Meter) -> bytes:
    output, unit = io.BytesIO(), report.units.unit(Measure.LOAD)
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(output, options) as book:
        bold = book.add_format({"bold": True})
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})

        def write(page: Any, number: int, cells: Sequence[sheet.Cell], style: Any = None) -> None:
            for column, cell in enumerate(cells):
                if isinstance(cell, datetime):
                    page.write_datetime(number, column, cell.replace(tzinfo=None), dated)
                elif isinstance(cell, str):
                    # write() would still take {=…} for a formula.
                    page.write_string(number, column, cell, style)
                elif cell is not None:
                    page.write_number(number, column, cell)

        summary = book.add_worksheet("Summary")
        write(summary, 0, [report.job.name], bold)
        write(summary, 1, ["SIMULATED. " * report.simulated + report.headline])
        write(summary, 2, ["Made", report.made_at, report.made_by, report.program])
        signed = (
            wording.sign_off(last, last.digest == report.digest) for last in report.sign_offs[-1:]
        )
        write(summary, 3, ["Digest", f"{report.digest} {''.join(signed)}".strip()])
        write(summary, 4, [" ".join(report.objections) or None], bold)
        titles = ["group", "bolts", "in band", f"target ({unit.symbol})", "standing"]
        write(summary, 5, titles, bold)
        for number, group in enumerate(report.groups, 6):
            plan, progress = group.plan, group.progress
            target = round(unit.from_si(plan.band.target), 3)
            write(summary, number, [plan.name, plan.bolts, progress.ok, target, progress.words])
        summary.set_column(0, 4, 22)

        readings, header = book.add_worksheet("Readings"), sheet.header(report)
        write(readings, 0, header, bold)
        number = 0
        for number, cells in enumerate(sheet.rows(report, meter), 1):
            write(readings, number, cells)
        for column, title in enumerate(header):
            readings.set_column(column, column, 19 if title == "time" else max(len(title) + 4, 12))
        readings.freeze_panes(1, 3)
        readings.autofilter(0, 0, number, len(header) - 1)
    return output.getvalue()
