"""Choosing the two echoes, one round trip apart, that a bolt is timed between."""

from typing import NamedTuple

from boltwright.core.methods.ultrasonic.echo import gating, refusals
from boltwright.core.methods.ultrasonic.echo.gating import (
    DETECTABLE,
    SYSTEM_DELAY,
    Echo,
    FirstEcho,
    Gate,
)
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace

# Clutter repeats, so an echo that is well above the noise need be only this far above the clutter.
ABOVE_CLUTTER = 5.0
# Trailing echoes are looked for over this share of a round trip.
_TRAIL = 0.25
# A back wall that the side wall has weakened still has this share of its trailing echo's height.
_FAINT_WALL = 0.2


class Pair(NamedTuple):
    first: Echo
    second: Echo | None
    # Whether both are trailing echoes, so that only the time between them means anything.
    trails: bool = False
    # Whether the bolt guides the wave, so that no echo can be told for the back wall's.
    guided: bool = False


class _Repeat(NamedTuple):
    echo: Echo | None
    prominence: float = 0.0


def timing_pair(trace: Trace, gate: Gate, found: FirstEcho, slack: float) -> Pair:
    """Returns the first two back-wall echoes, or their trailing echoes if those are clearer.

    On each trip along a slender shank the side wall turns more of the back-wall echo into trailing
    ones. Two that trail by the same lag are still one round trip apart.
    """
    strong, band, envelope = found
    wall = _faint_wall(gate, found) or strong
    trip = wall.crest - gate.delay
    second = _repeat(trace, gate, found, wall.crest + trip, slack)
    if second.echo is not None:
        _check_second(trace, gate, found, second.echo)
    if gate.delay or (wall is strong and second.prominence > 2 * DETECTABLE):
        return Pair(wall, second.echo)
    trailing = gating.strong_echo(envelope, wall.late, wall.crest + _TRAIL * trip, gate, band)
    trailing = trailing if wall is strong else strong
    if trailing.height < 0.5 * wall.height or trailing.early <= wall.crest:
        return Pair(wall, second.echo)
    repeat = _repeat(trace, gate, found, trailing.crest + trip, slack)
    # A faint back wall leaves no other pair to time, so a less clear repeat has to do.
    least = DETECTABLE if wall is strong else 2 * ABOVE_CLUTTER
    if repeat.prominence > max(2 * second.prominence, least):
        return Pair(trailing, repeat.echo, trails=True)
    if second.prominence > DETECTABLE:
        return Pair(wall, second.echo)
    is_recorded = trailing.late + trip < trace.end
    is_cluttered = gating.clutter(envelope, wall.crest + trip, gate, band) > 1
    return Pair(strong, None, guided=wall is not strong or (is_recorded and is_cluttered))


def _faint_wall(gate: Gate, found: FirstEcho) -> Echo | None:
    """Returns a weaker echo before the strong one, if the length says that it is the back wall.

    The start of the thread gives such an echo too, so only the length can tell the two apart.
    """
    strong, band, envelope = found
    due = gate.round_trip + SYSTEM_DELAY / 2
    if gate.delay or strong.early <= due:
        return None
    earliest = max(gate.span[0], 2 * due - strong.crest)
    faint = gating.strong_echo(envelope, earliest, strong.early - band.period, gate, band)
    is_apart = faint.late <= strong.early
    is_clear = gating.prominence(envelope, faint, gate) > ABOVE_CLUTTER
    return faint if is_apart and is_clear and faint.height > _FAINT_WALL * strong.height else None


def _repeat(trace: Trace, gate: Gate, found: FirstEcho, due: float, slack: float) -> _Repeat:
    """Returns the echo that comes shortly before a time, if it is clear enough to be timed."""
    strong, band, envelope = found
    earliest = due - min(max(SYSTEM_DELAY, 4 * band.period), 0.3 * (strong.crest - gate.delay))
    # In thick clutter, the earliest strong echo may be clutter too, so the highest is tried next.
    for share in (gating.STRONG, 1.0):
        echo = gating.strong_echo(envelope, earliest, due + slack, gate, band, share)
        height = gating.prominence(envelope, echo, gate)
        over_noise = height * gating.clutter(envelope, echo.crest, gate, band)
        is_clear = height > DETECTABLE or (height > ABOVE_CLUTTER and over_noise > 4 * DETECTABLE)
        if is_clear and echo.late + 2 * band.period < trace.end:
            return _Repeat(echo, height)
    return _Repeat(None)


def _check_second(trace: Trace, gate: Gate, found: FirstEcho, second: Echo) -> None:
    is_clipped = trace.is_clipped(second.early, second.late, found.band.period)
    # With no delay path, the side wall can make the second echo the stronger one.
    if gate.delay and (is_clipped or second.height > 1.5 * found.echo.height):
        raise EchoError(
            EchoFault.MISSHAPEN,
            "A stronger or clipped echo overlaps the second back-wall echo. Use another "
            "delay path, or move the transducer to the middle of the bolt.",
        )
    if is_clipped:
        raise refusals.clipped(trace)
