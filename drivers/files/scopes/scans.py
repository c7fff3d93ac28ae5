"""Reading an A-scan from a file."""

import math
from itertools import islice
from pathlib import Path

import numpy as np

from boltwright.core.errors import InputError, OpenQuestion, OpenQuestionsError
from boltwright.core.methods.ultrasonic.echo.trace import FEWEST_SAMPLES, Trace
from boltwright.core.series import Floats
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.choices import AS_WRITTEN, IGNORE, Choices
from boltwright.drivers.files.columns import number_columns
from boltwright.drivers.files.document import Document, open_document
from boltwright.drivers.files.scopes.axis import SCAN, agrees, scan_header
from boltwright.drivers.files.scopes.figures import figure_run
from boltwright.drivers.files.scopes.preamble import StatedTimes, read_preamble
from boltwright.drivers.files.sheet import Sheet, TraceFile

# Some instruments write their settings beside the first rows of samples.
_ROWS_BESIDE = 30


def read_scan(path: Path, choices: Choices = AS_WRITTEN) -> Trace:
    sheet, preamble = _find(open_document(path, choices.encoding), choices)
    columns = number_columns(sheet, choices, may_lack="amplitude")
    samples = columns["amplitude"]
    # An instrument may leave the samples at either end of its record empty.
    (filled,) = np.nonzero(~np.isnan(samples))
    if len(filled) < 2:
        raise InputError(f"{path.name} has a header but no trace.")
    if len(gaps := np.flatnonzero(np.diff(filled) > 1)):
        raise InputError(f"{_place(sheet, filled[gaps[0]] + 1)}: the sample is missing.")
    if "time" in columns:
        step, start = _even_axis(sheet, columns["time"], preamble.step)
        _check_against(preamble, step, sheet, choices)
    elif preamble.step is not None:
        step, start = preamble.step, preamble.start
    else:
        raise InputError(
            f"{path.name} has no column of times, and does not say how far apart its samples are. "
            "Add a line such as 'sample interval,20 ns' at its top."
        )
    first, last = int(filled[0]), int(filled[-1])
    if step < 0:
        return Trace(samples[first : last + 1][::-1].copy(), -step, start + last * step)
    return Trace(samples[first : last + 1], step, start + first * step)


def _find(document: Document, choices: Choices) -> tuple[Sheet, StatedTimes]:
    name = document.path.name
    if (run := figure_run(document, choices)) is None:
        if not any(row.filled for page in document.layouts for row in page()):
            raise InputError(f"{name} is empty.")
        raise InputError(
            f"{name} has no trace. It needs {FEWEST_SAMPLES} or more rows of figures, in the "
            "columns time (us) and amplitude."
        )
    document.check_rows_from(run.rows[0].line)
    beside = run.rows[:_ROWS_BESIDE] if run.columns[0] else ()
    preamble = read_preamble([*run.above, *beside])
    return Sheet(
        document.path, SCAN, scan_header(run, preamble, choices, name), run.layout
    ), preamble


SCAN_FILE = TraceFile(SCAN, lambda document, choices: _find(document, choices)[0])


def _even_axis(sheet: Sheet, times: Floats, stated: float | None) -> tuple[float, float]:
    """Returns the step and the start, fitted by least squares, as printed times are rounded."""
    from_middle = np.arange(len(times)) - (len(times) - 1) / 2
    step = float(from_middle @ times / (from_middle @ from_middle))
    off = np.abs(times - times.mean() - step * from_middle)
    allowed = 0.3 * abs(step)
    # A spreadsheet keeps three digits of a time. The stated step shows that no row is missing.
    if stated and abs(abs(step) / stated - 1) * len(times) < 0.3:
        step, allowed = math.copysign(stated, step), allowed + 0.005 * np.abs(times).max()
    if step == 0 or off.max() > allowed:
        worst = int(np.argmax(np.abs(np.diff(times) - step))) + 1
        raise InputError(
            f"{_place(sheet, worst)}: the times are not evenly spaced. A row is missing or out of "
            "order, or the times were saved with too few digits."
        )
    return step, float(times.mean() + step * from_middle[0])


def _check_against(preamble: StatedTimes, step: float, sheet: Sheet, choices: Choices) -> None:
    """Asks which to believe, if the column of times and the preamble differ."""
    if preamble.step is None or agrees(step, preamble.step):
        return
    column = sheet.header.columns(SCAN, choices, sheet.path.name).known["time"]
    has_unit = any(unit.dimension is Dimension.TIME for unit in choices.units)
    if has_unit or sheet.header.chosen(column.index, choices) is not None:
        return
    text = (
        f"The times in {sheet.path.name} are {abs(step) * 1e9:.4g} ns apart, but the lines above "
        f"them say {preamble.step * 1e9:.4g} ns. Say whether that column is the time, or is to be "
        "ignored."
    )
    answers = [f"{column.handle}={held}" for held in ("time", IGNORE)]
    raise OpenQuestionsError([OpenQuestion(text, "column", answers, column.handle)])


def _place(sheet: Sheet, index: int) -> str:
    return f"{sheet.path.name}, line {next(islice(sheet.rows(), index, None)).line}"
