"""The sheets of an XLS file. xlrd reads them, as calamine shows neither formats nor errors."""

import io
from typing import Any

import xlrd

from boltwright.drivers.files.rows import FilePage
from boltwright.drivers.files.workbooks.marks import Marks, MergedSpan, page_of, shows_percent


def pages(data: bytes) -> list[FilePage]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [_page(book, sheet) for sheet in book.sheets()]


def _page(book: Any, sheet: Any) -> FilePage:
    marks = Marks(sheet.name)
    for top, below, left, beyond in sheet.merged_cells:
        marks.merged.append(MergedSpan(top, left, below - 1, beyond - 1))
    values = [
        [_value(book, cell, marks, (at, column)) for column, cell in enumerate(sheet.row(at))]
        for at in range(sheet.nrows)
    ]
    marks.comments = len(sheet.cell_note_map)
    marks.hidden_rows = {at for at, row in sheet.rowinfo_map.items() if row.hidden}
    return page_of(values, marks, hidden=bool(sheet.visibility))


def _value(book: Any, cell: Any, marks: Marks, place: tuple[int, int]) -> object:
    if cell.value == "":
        return ""
    marks.reach(*place)
    if book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
        marks.struck.add(place)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    shown_as = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    if shown_as is not None and shows_percent(shown_as.format_str):
        marks.percents.add(place)
    return cell.value
