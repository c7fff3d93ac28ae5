"""Drawing an A-scan: the whole of it with its gate, and each echo over the reference's."""

import numpy as np
from rich.text import Text

from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope
from boltwright.tui import palette
from boltwright.tui.widgets.plot import Axis, Series, axis_between, plot_lines

_REFERENCE_STYLE = "yellow"
_AMPLITUDE = Axis(-1, 1, [])


def _series(trace: Trace, early: float, late: float, shift: float = 0.0) -> Series:
    """Returns part of a trace, scaled to ±1 so that a change of gain hides no change of shape."""
    samples = trace.between(early, late)
    first = trace.start + max(trace.index(early), 0) * trace.step
    if len(samples):
        samples = samples - samples.mean()
        samples = samples / (np.abs(samples).max() or 1)
    times = (first + shift + trace.step * np.arange(len(samples))) * 1e6
    return Series(times, samples)


def whole_lines(scope: Scope | None, width: int, height: int) -> list[Text]:
    if scope is None:
        return []
    trace = scope.trace
    heights = np.linspace(-1, 1, 2 * height)
    drawn = [_series(trace, trace.start, trace.end)]
    for edge in scope.gate.span:
        drawn.append(Series(np.full(len(heights), edge * 1e6), heights, "green", "|"))
    times = axis_between(trace.start * 1e6, trace.end * 1e6, 10)
    return plot_lines(drawn, times, _AMPLITUDE, width, height)


def echo_lines(
    scope: Scope | None, number: int, overlaid: bool, width: int, height: int
) -> list[Text]:
    if scope is None:
        return []
    scan, timing = scope.anchor.scan if scope.anchor else None, scope.timing
    echo = None if scan is None else (scan.first, scan.second)[number - 1]
    if scan is None or echo is None:
        if number == 2:
            return [Text(" not found", palette.QUIET)]
        early, late = scope.gate.span
        drawn = [_series(scope.trace, early, late)]
    else:
        shift = timing.first_shift + (number - 1) * timing.time if timing else 0.0
        margin = scan.band.period * (1 if timing else 5)
        early, late = echo.early - margin + shift, echo.late + margin + shift
        drawn = [_series(scope.trace, early, late)]
        if overlaid:
            reference = _series(scan.trace, early - shift, late - shift, shift)
            # Few enough dots that the line shows between them.
            every = max(len(reference.x) // width, 1)
            dots = Series(reference.x[::every], reference.y[::every], _REFERENCE_STYLE, "•")
            drawn.append(dots)
    return plot_lines(drawn, axis_between(early * 1e6, late * 1e6, 4), _AMPLITUDE, width, height)
