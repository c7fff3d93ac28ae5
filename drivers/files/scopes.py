"""Oscilloscopes' own CSV layouts, each given a header of times and samples."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from boltwright.core.text import fold
from boltwright.core.units.definitions import Dimension, Unit, find_unit
from boltwright.drivers.files.header import ScaledRow
from boltwright.drivers.files.rows import Row

_PREAMBLE_LINES = 60


def as_plain_trace(rows: Iterator[Row]) -> Iterator[Row]:
    """Returns the rows as a plain table of times and samples, whichever oscilloscope saved them."""
    top = list(islice(rows, _PREAMBLE_LINES))
    words = [[fold(cell[:40]) for cell in row.cells[:8]] or [""] for row in top]
    filled = [at for at, row in enumerate(top) if row.holds_data]
    if len(filled) < 2:
        return chain(top, rows)
    first, second = words[filled[0]], words[filled[1]]
    if second[0] == "sequence" and {"start", "increment"} <= set(first):
        header = _counted(top[filled[0]], top[filled[1]], first.index("start"))
        return chain([header], top[filled[1] + 1 :], rows)
    unit = _time_unit(words)
    if first[0] == "record length" and len(first) >= 5 and first[3]:
        # Tektronix TDS: no header, and settings in the first three columns beside the samples.
        beyond = [""] * (len(top[filled[0]].cells) - 5)
        header = Row(0, ["", "", "", f"time ({unit or 's'})", "amplitude", *beyond])
        return chain([header], top, rows)
    if not any(said[0] in ("x-axis", "time", "x", "t") for said in words):
        # Siglent names the column by its unit alone.
        unit = unit or "s"
        words = [["time"] if said[0] == "second" else said for said in words]
    return chain((_titled(row, said, unit) for row, said in zip(top, words, strict=True)), rows)


def _time_unit(words: Sequence[Sequence[str]]) -> str:
    if words[0][0].startswith("lecroy"):
        return "s"
    stated = (row[1] for row in words if row[0] == "horizontal units" and row[1:])
    return next((unit for unit in stated if find_unit(unit)), "")


def _titled(row: Row, words: Sequence[str], unit: str) -> Row:
    if words[0] == "time" and unit:
        return Row(row.line, [f"time ({unit})", *row.cells[1:]])
    return row


def _counted(header: Row, settings: Row, end: int) -> Row:
    """Returns Rigol's header. Rigol numbers the samples, and gives start and step once."""
    try:
        start, step = (float(settings.cell(at).replace(",", ".")) for at in (end, end + 1))
    except ValueError:
        return header
    counted = Unit("samples", Dimension.TIME, step, start)
    return ScaledRow(header.line, ["time (s)", *header.cells[1:end]], {0: counted})
