"""Opening a file of tables, whether it is text or a workbook."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.progress import Meter, no_progress
from boltwright.drivers.files.rows import Layout, text_layouts
from boltwright.drivers.files.text import decode_text, read_bytes

MOST_ROWS = 10_000_000
HEADER_SEARCH_LINES = 200
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Document(NamedTuple):
    path: Path
    # The sheets of a workbook, or else each way in which the text might be cut.
    layouts: Sequence[Layout]
    guessed_encoding: str | None = None
    # How many lines a text file has. A workbook has none.
    lines: int = 0

    def check_rows_from(self, first_line: int) -> None:
        if self.lines - first_line >= MOST_ROWS:
            raise InputError(f"{self.path.name} has more than the limit of {MOST_ROWS:,} rows.")


def open_document(path: Path, encoding: str | None, meter: Meter = no_progress) -> Document:
    data = read_bytes(path)
    if data.startswith(_WORKBOOK_STARTS):
        from boltwright.drivers.files.workbooks.opening import workbook_pages

        return Document(path, workbook_pages(data, path, meter))
    text, guessed = decode_text(data, path, encoding)
    lines = text.count("\n") - text.count("\n\n") + (0 if text.endswith("\n") else 1)
    document = Document(path, text_layouts(text, path), guessed, lines)
    document.check_rows_from(HEADER_SEARCH_LINES)
    return document
