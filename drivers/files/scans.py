"""A-scans saved as tables."""

from itertools import islice
from pathlib import Path

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.series import Floats
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.columns import needs_both, number_columns
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.scopes import as_plain_trace
from boltwright.drivers.files.sheet import Sheet, open_sheet
from boltwright.drivers.files.titles import Field, Vocabulary

_AMPLITUDE_TITLES = (
    *("amplitude", "amp", "ampl", "signal", "value", "voltage", "volt", "volts", "v", "y"),
    *(spelling.format(n) for n in "1234" for spelling in ("ch{}", "channel {}", "{}")),
    *(f"channel {letter}" for letter in "abcd"),
)
_TIME = Field("time", ("time", "t", "x-axis", "x"), Dimension.TIME)
_AMPLITUDE = Field("amplitude", _AMPLITUDE_TITLES, Dimension.NUMBER)
_SCAN = Kind(
    Vocabulary((_TIME, _AMPLITUDE)), needs_both("time (us) and amplitude"), adapt=as_plain_trace
)


def read_scan(path: Path, choices: Choices = AS_WRITTEN) -> Trace:
    sheet = open_sheet(path, _SCAN, choices)
    columns = number_columns(sheet, choices)
    times, samples = columns["time"], columns["amplitude"]
    if len(times) < 2:
        raise InputError(f"{path.name} has a header but no trace.")
    if times[-1] < times[0]:
        times, samples = times[::-1], samples[::-1].copy()
    return _evenly_spaced(sheet, times, samples)


def _evenly_spaced(sheet: Sheet, times: Floats, samples: Floats) -> Trace:
    """Returns the trace with its step fitted by least squares, as printed times are rounded."""
    from_middle = np.arange(len(times)) - (len(times) - 1) / 2
    step = float(from_middle @ times / (from_middle @ from_middle))
    off = np.abs(times - times.mean() - step * from_middle)
    if step <= 0 or off.max() > 0.3 * step:
        worst = int(np.argmax(np.abs(np.diff(times) - step))) + 1
        line = next(islice(sheet.rows(), worst, None)).line
        raise InputError(
            f"{sheet.path.name}, line {line}: the times are not evenly spaced. A row is missing or "
            "out of order, or the times were saved with too few digits."
        )
    return Trace(samples, step, float(times.mean() + step * from_middle[0]))
