"""The CSV report."""

import csv
import io
from datetime import datetime

from boltwright.core.progress import Meter
from boltwright.reports.layout import sheet
from boltwright.reports.model import Report


def render(report: Report, meter: Meter) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(sheet.header(report))
    writer.writerows([_written(cell) for cell in row] for row in sheet.rows(report, meter))
    content = text.getvalue()
    # Excel needs the byte-order mark to read names beyond ASCII.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _written(cell: sheet.Cell) -> str | float | None:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "'")):
        return f"'{cell}"  # or a spreadsheet would run it as a formula
    return cell
