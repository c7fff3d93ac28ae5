"""XLSX sheets as rows of text."""

import io
import re
import warnings
import zipfile
from datetime import date, time
from pathlib import Path

import openpyxl

from boltwright.core.bounds import LARGEST_FILE
from boltwright.core.errors import InputError
from boltwright.drivers.files.rows import Row

# Empty cells count too: a few bytes of a workbook can stand for any number of them.
_MOST_CELLS = 10_000_000


def sheets(data: bytes, path: Path) -> list[list[Row]]:
    """Returns the rows of each sheet of a workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > LARGEST_FILE:
            raise InputError(
                f"{path} unpacks to more than the limit of {LARGEST_FILE // 10**6} MB."
            )
        values = _cells(data, path, calculated=True)
        written = _cells(data, path, calculated=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its XML and zip readers raise
        raise InputError(f"{path} is not a readable XLSX workbook ({error}).") from error
    # A formula that was never calculated has no value. It keeps its text, so that it is refused
    # as a number rather than passed over as a blank.
    return [
        [
            Row(line, [_text(b if a is None else a) for a, b in zip(*pair, strict=True)])
            for line, pair in enumerate(zip(*sheet, strict=True), 1)
        ]
        for sheet in zip(values, written, strict=True)
    ]


def _cells(data: bytes, path: Path, calculated: bool) -> list[list[tuple[object, ...]]]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are of no use here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=calculated)
        found: list[list[tuple[object, ...]]] = []
        count = 0
        for sheet in book.worksheets:
            # The size a sheet declares is often wrong.
            sheet.reset_dimensions()
            found.append([])
            for cells in sheet.iter_rows(values_only=True):
                if (count := count + len(cells) + 4) > _MOST_CELLS:
                    raise InputError(f"{path} has too many cells. Save its table as CSV.")
                found[-1].append(cells)
        return found


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        # A fourth decimal keeps 81.494 from being read as thousands beside text with commas.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    return str(value)
