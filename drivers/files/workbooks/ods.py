"""The marks of the sheets of an ODS file."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from boltwright.core.progress import Meter
from boltwright.drivers.files.workbooks.marks import Marks, MergedSpan
from boltwright.drivers.files.workbooks.walking import walk

_MOST_HIDDEN = 1000
_CELLS = ("table:table-cell", "table:covered-table-cell")


def sheet_marks(archive: ZipFile, meter: Meter) -> list[Marks]:
    reader, parser = _ContentReader(), expat.ParserCreate()
    parser.StartElementHandler = reader.start
    walk(parser, archive, "content.xml", meter)
    return reader.sheets


class _ContentReader:
    def __init__(self) -> None:
        self.sheets: list[Marks] = []
        self._style, self._struck_styles = "", set[str]()
        # One element can stand for many equal rows, or cells.
        self._rows = self._columns = range(0)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name in _CELLS:
            self._columns = _next(self._columns, attributes.get("table:number-columns-repeated"))
            self._take_cell(attributes)
        elif name == "table:table-row":
            self._rows = _next(self._rows, attributes.get("table:number-rows-repeated"))
            self._columns = range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self.sheets[-1].hidden_rows.update(self._rows[:_MOST_HIDDEN])
        elif name == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif name == "table:table":
            self.sheets.append(Marks(attributes.get("table:name", "")))
            self._rows = range(0)
        elif name == "office:annotation":
            self.sheets[-1].comments += 1

    def _take_cell(self, attributes: dict[str, str]) -> None:
        kind, marks = attributes.get("office:value-type"), self.sheets[-1]
        if kind is None:
            return
        top, left = self._rows[0], self._columns[0]
        marks.reach(self._rows[-1], self._columns[-1])
        if attributes.get("table:style-name") in self._struck_styles:
            marks.struck.update(product(self._rows, self._columns))
        if kind == "percentage":
            marks.percents.update(product(self._rows, self._columns))
        if attributes.get("calcext:value-type") == "error":
            marks.valueless |= dict.fromkeys(product(self._rows, self._columns), "#ERROR")
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height * width > 1:
            marks.merged.append(MergedSpan(top, left, top + height - 1, left + width - 1))


def _next(last: range, repeated: str | None) -> range:
    return range(last.stop, last.stop + int(repeated or 1))
