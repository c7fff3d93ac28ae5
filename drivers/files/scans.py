"""A-scans saved as tables."""

from pathlib import Path

import numpy as np

from boltwright.core.echo.trace import MOST_SAMPLES, Floats, Trace
from boltwright.core.errors import InputError
from boltwright.core.units import Dimension, Unit
from boltwright.drivers.files.columns import numbers
from boltwright.drivers.files.table import Field, Table, read_table

_FIELDS = (
    Field("time", ("time", "t", "x-axis", "x"), Dimension.TIME),
    Field(
        "amplitude",
        (
            "amplitude",
            "amp",
            "signal",
            "voltage",
            "volt",
            "volts",
            "v",
            "y",
            "ch1",
            "ch2",
            "channel 1",
            "1",
        ),
        Dimension.NUMBER,
    ),
)


def _lacking(keys: set[str]) -> str | None:
    return None if keys == {"time", "amplitude"} else "the columns time (us) and amplitude"


def read_scan(path: Path, time_unit: Unit | None = None) -> Trace:
    table = read_table(path, _FIELDS, _lacking)
    if len(table.rows) > MOST_SAMPLES:
        raise InputError(f"{path.name} has more than the limit of {MOST_SAMPLES:,} samples.")
    if len(table.rows) < 2:
        raise InputError(f"{path.name} has a header but no trace.")
    times, samples = numbers(table, "time", time_unit), numbers(table, "amplitude")
    if times[-1] < times[0]:
        times, samples = times[::-1], samples[::-1].copy()
    start, step = _even_spacing(table, times)
    return Trace(samples, step, start)


def _even_spacing(table: Table, times: Floats) -> tuple[float, float]:
    """By least squares, because printed times are rounded."""
    count = np.arange(len(times)) - (len(times) - 1) / 2
    step = float(count @ times / (count @ count))
    off = np.abs(times - times.mean() - step * count)
    if step <= 0 or off.max() > 0.3 * step:
        worst = int(np.argmax(np.abs(np.diff(times) - step))) + 1
        raise table.refuse(
            table.rows[worst],
            "the times are not evenly spaced. A row is missing or out of order, or the times "
            "were saved with too few digits.",
        )
    return float(times.mean() + step * count[0]), step
