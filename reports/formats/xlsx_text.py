"""Writing a user's text into a workbook, where it must stay text."""

from typing import Any


def write_text(page: Any, number: int, column: int, text: str, style: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # Some versions of XlsxWriter would take this for XML. In parts, it stays text.
        page.write_rich_string(number, column, text[0], text[1], text[2:])
    else:
        # write() would still take {=…} for a formula.
        page.write_string(number, column, text, style)
