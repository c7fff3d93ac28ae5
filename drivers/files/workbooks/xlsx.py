"""The marks of the sheets of an XLSX file."""

import posixpath
import re
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from boltwright.core.progress import Meter, part
from boltwright.drivers.files.workbooks.marks import (
    MOST_CELLS,
    Marks,
    MergedSpan,
    shows_percent,
    too_many_cells,
)
from boltwright.drivers.files.workbooks.walking import walk

_BUILT_IN_PERCENTS = ("9", "10")
_DIGITS = "0123456789"
_SHEET_DATA = re.compile(rb"<(\w+:)?sheetData")


def sheet_marks(archive: ZipFile, meter: Meter) -> list[Marks]:
    book = next(iter(_related(archive, "", "officeDocument").values()))
    parts = _related(archive, book, "worksheet")
    names = {}
    for sheet in _xml(archive, book).iterfind(".//{*}sheet"):
        key = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        if key in parts:
            names[sheet.attrib["name"]] = parts[key]
    if sum(_count_cells(archive.read(name)) for name in names.values()) > MOST_CELLS:
        raise too_many_cells()
    styles = _styles(archive, book)
    found = []
    for done, (name, path) in enumerate(names.items()):
        reader = _SheetReader(Marks(name), styles)
        share = part(meter, done / len(names), (done + 1) / len(names))
        walk(reader.parser, archive, path, share)
        for comments in _related(archive, path, "comments").values():
            reader.marks.comments += len(_xml(archive, comments).findall(".//{*}comment"))
        found.append(reader.marks)
    return found


def _xml(archive: ZipFile, name: str) -> ElementTree.Element:
    return ElementTree.fromstring(archive.read(name))


def _related(archive: ZipFile, name: str, kind: str) -> dict[str, str]:
    """Returns the names of the parts of one kind that a part refers to, by their ids."""
    folder, own = posixpath.split(name)
    links = posixpath.join(folder, "_rels", f"{own}.rels")
    if links not in archive.NameToInfo:
        return {}
    return {
        link["Id"]: posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        for link in (element.attrib for element in _xml(archive, links))
        if link["Type"].endswith(f"/{kind}")
    }


def _count_cells(xml: bytes) -> int:
    """Counts cells without parsing, so that a file past the limit is refused at once."""
    prefix = found[1] if (found := _SHEET_DATA.search(xml)) else None
    return sum(xml.count(b"<" + (prefix or b"") + start) for start in (b"c ", b"c>", b"c/"))


class _Styles(NamedTuple):
    """Holds the numbers of the styles that change what a cell means."""

    percent: set[str]
    struck: set[str]


def _styles(archive: ZipFile, book: str) -> _Styles:
    found = _Styles(set(), set())
    for name in _related(archive, book, "styles").values():
        styles = _xml(archive, name)
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        formats = {one.get("numFmtId") for one in own if shows_percent(one.get("formatCode", ""))}
        fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
        struck = {
            str(at)
            for at, font in fonts
            for s in font.iterfind("{*}strike")
            if _is_on(s.get("val", "1"))
        }
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if style.get("numFmtId") in (*formats, *_BUILT_IN_PERCENTS):
                found.percent.add(str(number))
            if style.get("fontId") in struck:
                found.struck.add(str(number))
    return found


def _is_on(switch: str | None) -> bool:
    return switch in ("1", "true")


@cache
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters)


class _SheetReader:
    def __init__(self, marks: Marks, styles: _Styles) -> None:
        self.marks, self._styles = marks, styles
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if ":" in name:
            name = name.partition(":")[2]
        if name == "c":
            self._cell = attributes
            if reference := attributes.get("r"):
                self._row, self._column = _place(reference)
            else:
                self._column += 1
        elif name in ("v", "is"):
            self.marks.reach(self._row, self._column)
            if (style := self._cell.get("s")) in self._styles.percent:
                self.marks.percents.add((self._row, self._column))
            if style in self._styles.struck:
                self.marks.struck.add((self._row, self._column))
            if self._cell.get("t") == "e":
                self._keep_text("")
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if _is_on(attributes.get("hidden")):
                self.marks.hidden_rows.add(self._row)
        elif name == "f" and self._cell and self._cell.get("t") != "str":
            self.marks.reach(self._row, self._column)
            self._keep_text("=")
        elif name == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self.marks.merged.append(MergedSpan(*_place(first), *_place(last or first)))
        elif name == "extLst":
            self._cell = {}

    def _keep_text(self, start: str) -> None:
        """Keeps the text of the element that has begun. Listening to all text would be slow."""
        place, parser = (self._row, self._column), self.parser
        self.marks.valueless[place] = start

        def add(text: str) -> None:
            self.marks.valueless[place] += text

        def end(name: str) -> None:
            parser.CharacterDataHandler = parser.EndElementHandler = None

        parser.CharacterDataHandler, parser.EndElementHandler = add, end
