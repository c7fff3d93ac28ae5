"""Telling the kinds of workbook apart, and reading their sheets."""

import io
from collections.abc import Iterator, Sequence
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from boltwright.core.bounds import LARGEST_FILE
from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.progress import Meter, part
from boltwright.drivers.files.rows import FilePage
from boltwright.drivers.files.workbooks import ods, xlsx
from boltwright.drivers.files.workbooks.marks import MOST_CELLS, page_of, too_many_cells

_ROWS_A_STEP = 5000


def workbook_pages(data: bytes, path: Path, meter: Meter) -> list[FilePage]:
    try:
        if data.startswith(b"PK"):
            return _zipped_pages(data, meter)
        from boltwright.drivers.files.workbooks import xls

        return xls.pages(data)
    except InputError as error:
        raise InputError(f"{path} cannot be read, as {error}") from None
    except (BoltwrightError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        cause = str(error) or type(error).__name__
        raise InputError(
            f"{path} is not a readable XLSX, ODS or XLS workbook ({cause}). If it has a password, "
            "save it without one."
        ) from error


def _zipped_pages(data: bytes, meter: Meter) -> list[FilePage]:
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_FILE:
            raise InputError(f"it unpacks to more than the limit of {LARGEST_FILE // 10**6} MB.")
        kind = ods if "content.xml" in archive.NameToInfo else xlsx
        sheets = kind.sheet_marks(archive, part(meter, 0, 0.5))
    if sum(marks.height * marks.width for marks in sheets) > MOST_CELLS:
        raise too_many_cells()
    pages = []
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        shown = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
        for done, marks in enumerate(sheets):
            share = part(part(meter, 0.5, 1), done / len(sheets), (done + 1) / len(sheets))
            values = _values(book.get_sheet_by_name(marks.sheet), share)
            pages.append(page_of(values, marks, hidden=marks.sheet not in shown))
    return pages


def _values(sheet: CalamineSheet, meter: Meter) -> Iterator[Sequence[object]]:
    """Yields the rows from the first cell on. calamine leaves out empty columns on the left."""
    if sheet.start is None or sheet.end is None:
        return
    for at, values in enumerate(sheet.iter_rows()):
        if at % _ROWS_A_STEP == 0:
            meter(at / (sheet.end[0] + 1))
        yield [""] * sheet.start[1] + values
