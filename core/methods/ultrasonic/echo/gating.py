"""Finding the back-wall echo among the main bang, thread clutter and trailing echoes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from boltwright.core.methods.ultrasonic.echo import refusals
from boltwright.core.methods.ultrasonic.echo.signals import fast_length, flat_top, noise_power
from boltwright.core.methods.ultrasonic.echo.trace import EchoError, EchoFault, Trace
from boltwright.core.series import Floats

LENGTH_TOLERANCE = 0.10
# Probe, cable and the pulse's own rise put an echo's crest this much after its path time, at most.
SYSTEM_DELAY = 2.5e-6
# A crest needs this many times the noise's power. Noise reaches 12 in about one of 100,000 cells.
DETECTABLE = 25.0
_PROBE_FREQUENCIES = np.geomspace(0.8e6, 12e6, 11)
# Trailing echoes can outgrow the back wall, but come later; thread clutter is earlier, but small.
STRONG = 0.5
_ECHO_EDGE = 0.15
_LONGEST_ECHO_PERIODS = 14
# Noise is looked for in stretches of this length. A floor this much above it is clutter.
_QUIET_PERIODS = 12
_CLUTTERED = 3.0
_FULL_OF_ECHOES = 20.0


@dataclass(frozen=True, slots=True)
class Gate:
    """A gate says where to look for the back wall: one round trip after any known delay path.

    The round trip is the one that the bolt's length suggests. Both figures are in seconds.
    """

    round_trip: float
    delay: float = 0.0

    @property
    def span(self) -> tuple[float, float]:
        """Returns the earliest and the latest time of the first echo's crest, in seconds.

        With the round trip t, the gate opens min(0.1·t + 0.3 µs, 0.3·t) before the echo is due, and
        closes min(0.1·t + 2.5 µs, 0.45·t) after. The margins are this project's assumptions, for a
        length that is known to ±10 %.

        >>> [round(time * 1e6, 1) for time in Gate(round_trip=80e-6).span]
        [71.7, 90.5]
        """
        due = self.delay + self.round_trip
        tolerance = LENGTH_TOLERANCE * self.round_trip
        early = min(tolerance + 0.3e-6, 0.3 * self.round_trip)
        return due - early, due + min(tolerance + SYSTEM_DELAY, 0.45 * self.round_trip)


@dataclass(frozen=True, slots=True)
class Passband:
    """A passband is the centre and the rms width of an echo's spectrum, in Hz."""

    centre: float
    spread: float

    @property
    def period(self) -> float:
        return 1 / self.centre

    def weights(self, frequencies: Floats) -> Floats:
        """Returns the gain, from 0 to 1, of the filter that passes this band."""
        low, high = self.centre - 2 * self.spread, self.centre + 2 * self.spread
        # Whatever the echo's width, slow swings of the baseline are kept out.
        above_drift = flat_top(frequencies, 0.35 * self.centre, math.inf, 0.2 * self.centre)
        return flat_top(frequencies, low, high, 1.5 * self.spread) * above_drift


@dataclass(frozen=True, slots=True)
class Echo:
    """Holds the times of an echo's start, crest and end, and the envelope's height at the crest."""

    early: float
    crest: float
    late: float
    height: float


@dataclass(frozen=True, eq=False)
class Envelope:
    values: Floats
    start: float
    step: float

    def index(self, time: float) -> int:
        return min(max(round((time - self.start) / self.step), 0), len(self.values))

    def time(self, index: int) -> float:
        return self.start + index * self.step

    def between(self, early: float, late: float) -> Floats:
        return self.values[self.index(early) : self.index(late)]


class FirstEcho(NamedTuple):
    echo: Echo
    band: Passband
    envelope: Envelope


def envelope_of(trace: Trace, band: Passband, until: float) -> Envelope:
    """Returns the envelope of the trace within the band, up to the time `until`."""
    count = min(trace.index(until), len(trace.samples))
    size = fast_length(count + round(4 * band.period / trace.step))
    weights = band.weights(np.fft.rfftfreq(size, trace.step))
    (passed,) = np.nonzero(weights)
    kept = slice(passed[0], passed[-1] + 1)
    spectrum = np.fft.rfft(trace.cut(0, count), size)[kept] * weights[kept]
    points = fast_length(3 * len(spectrum))
    values = np.abs(np.fft.ifft(spectrum, points)) * (2 * points / size)
    return Envelope(values[: points * count // size], trace.start, trace.step * size / points)


def find_first_echo(trace: Trace, gate: Gate) -> FirstEcho:
    """Returns the first back-wall echo. Raises EchoError if it is missing, too weak or clipped."""
    early, late = gate.span
    due = gate.delay + gate.round_trip
    if len(trace.between(early, late)) < 16 or due > trace.end:
        raise EchoError(
            EchoFault.NO_ECHO,
            f"No echo where the length says: it is due at {due * 1e6:.1f} µs, "
            f"and the trace covers {trace.start * 1e6:.1f} to {trace.end * 1e6:.1f} µs. "
            "Check the length, or record for longer.",
        )
    band = _passband(trace, gate)
    envelope = envelope_of(trace, band, min(trace.end, gate.delay + 8 * gate.round_trip))
    echo = strong_echo(envelope, early, late, gate, band)
    _check_is_back_wall(envelope, echo, gate)
    if trace.is_clipped(echo.early, echo.late, band.period):
        raise refusals.clipped(trace)
    if prominence(envelope, echo, gate) <= DETECTABLE:
        if is_full_of_echoes(trace, gate, band):
            raise refusals.cluttered(band.centre)
        raise EchoError(
            EchoFault.NO_ECHO,
            "No echo where the length says, or one too weak to tell from the noise. Check the "
            "length and any delay path; clean the bolt's end, add couplant, and raise the gain.",
        )
    return FirstEcho(echo, band, envelope)


def strong_echo(
    envelope: Envelope, early: float, late: float, gate: Gate, band: Passband, share: float = STRONG
) -> Echo:
    """Returns the earliest echo between two times that reaches a share of the highest."""
    values = envelope.values
    first, last = envelope.index(early), envelope.index(late)
    if last - first < 2:
        return Echo(early, early, early, 0.0)
    # The tail of something earlier, such as the main bang, is no echo.
    rising = np.flatnonzero(np.diff(values[first:last]) > 0)
    first += int(rising[0]) if len(rising) else 0
    inside = values[first:last]
    crest = first + int(np.argmax(inside >= share * inside.max()))
    while crest + 1 < len(values) and values[crest + 1] > values[crest]:
        crest += 1
    reach = round(min(_LONGEST_ECHO_PERIODS * band.period, 0.4 * gate.round_trip) / envelope.step)
    floor = math.sqrt(_floor(envelope, envelope.time(crest), gate))
    edge = max(_ECHO_EDGE * values[crest], min(1.5 * floor, 0.4 * values[crest]))
    before = _steps_above(values[max(crest - reach, 0) : crest + 1][::-1], edge)
    after = _steps_above(values[crest : crest + reach + 1], edge)
    early, at, late = map(envelope.time, (crest - before, crest, crest + after))
    return Echo(early, at, late, float(values[crest]))


def prominence(envelope: Envelope, echo: Echo, gate: Gate) -> float:
    """Returns an echo's power over that of the noise and clutter around it."""
    floor = _floor(envelope, echo.crest, gate)
    return echo.height**2 / floor if floor > 0 else 0.0


def clutter(envelope: Envelope, time: float, gate: Gate, band: Passband) -> float:
    """Returns the power of the floor around a time, over that of the receiver's noise.

    Noise fills a whole trace evenly, while a bolt's clutter leaves some of it quiet. Where the two
    cannot be told apart, the result is 1.
    """
    quiet = quiet_stretch(envelope, band)
    power = float(np.mean(envelope.between(*quiet) ** 2)) if quiet else 0.0
    ratio = _floor(envelope, time, gate) / power if power > 0 else 1.0
    return ratio if ratio > _CLUTTERED else 1.0


def quiet_stretch(envelope: Envelope, band: Passband) -> tuple[float, float] | None:
    """Returns the start and end of one of the quietest stretches, or None for a short trace."""
    length = max(round(_QUIET_PERIODS * band.period / envelope.step), 1)
    count = len(envelope.values) // length
    if count < 4:
        return None
    powers = (envelope.values[: count * length] ** 2).reshape(count, length).sum(axis=1)
    # The very quietest is so by chance.
    first = int(np.argsort(powers)[count // 10]) * length
    return envelope.time(first), envelope.time(first + length)


def is_full_of_echoes(trace: Trace, gate: Gate, band: Passband) -> bool:
    """Returns whether the floor at the gate is far above the noise, so that gain cannot help.

    Clutter may leave no stretch quiet, so noise is also looked for above the probe's band. A
    receiver with a narrow band has none there, so this only chooses the words of a refusal.
    """
    due, until = gate.delay + gate.round_trip, gate.delay + 2 * gate.round_trip
    envelope = envelope_of(trace, band, until)
    ratio = clutter(envelope, due, gate, band)
    if 4 * band.centre * trace.step < 0.45:
        above = envelope_of(trace, Passband(4 * band.centre, band.spread), until)
        ratio = max(ratio, _floor(envelope, due, gate) / (_floor(above, due, gate) or math.inf))
    return ratio > _FULL_OF_ECHOES


def _floor(envelope: Envelope, time: float, gate: Gate) -> float:
    """Returns the power of the noise and clutter around a time."""
    reach = max(min(0.45 * gate.round_trip, 30e-6), 8 * envelope.step)
    around = envelope.between(time - reach, time + reach)
    return max(noise_power(around**2), 1e-12 * float(around.max()) ** 2) if len(around) else 0.0


def _steps_above(values: Floats, level: float) -> int:
    below = np.flatnonzero(values < level)
    return int(below[0]) if len(below) else len(values) - 1


def _passband(trace: Trace, gate: Gate) -> Passband:
    """Returns the probe's band, from whichever of a bank of filters lifts the echo highest."""
    early, late = gate.span
    first = max(trace.index(early), 0)
    count = min(trace.index(late), len(trace.samples)) - first
    size = fast_length(count)
    tapered = trace.cut(first, count)
    tapered *= flat_top(np.arange(count, dtype=float), 0.08 * count, 0.92 * count, 0.08 * count)
    frequencies = np.fft.rfftfreq(size, trace.step)
    frequencies = frequencies[frequencies < 25e6]
    spectrum = np.fft.rfft(tapered, size)[: len(frequencies)]
    centres = _PROBE_FREQUENCIES[_PROBE_FREQUENCIES * trace.step < 0.45, np.newaxis]
    bank = np.exp(-0.5 * ((frequencies - centres) / (0.25 * centres)) ** 2) / np.sqrt(centres)
    points = fast_length(len(frequencies))
    outputs = np.abs(np.fft.ifft(spectrum * bank, points, axis=1))
    best, at = np.unravel_index(np.argmax(outputs), outputs.shape)
    centre = float(centres[best, 0])

    # The echo's own spectrum, from a few periods around its crest, gives the band more exactly.
    half = max(round(4 / centre / trace.step), 8)
    around = trace.cut(first + int(at) * size // points - half, 2 * half)
    around *= flat_top(np.arange(2.0 * half), 0.5 * half, 1.5 * half, 0.5 * half)
    power = np.abs(np.fft.rfft(around, 8 * half)) ** 2
    frequencies = np.fft.rfftfreq(8 * half, trace.step)
    power[(frequencies < 0.35 * centre) | (frequencies > 2 * centre)] = 0
    power[power < 0.05 * power.max()] = 0
    if not power.any():
        return Passband(centre, 0.25 * centre)
    centre = float(np.average(frequencies, weights=power))
    spread = math.sqrt(np.average((frequencies - centre) ** 2, weights=power))
    return Passband(centre, min(max(1.15 * spread, 0.12 * centre), 0.35 * centre))


def _check_is_back_wall(envelope: Envelope, echo: Echo, gate: Gate) -> None:
    """Raises EchoError if a much stronger echo lies elsewhere.

    With a wrong length the gate holds clutter or a repeat, and not the back wall.
    """
    trip = echo.crest - gate.delay
    # A delay path repeats its own surface echo, which says nothing about the part.
    end = 1.9 * gate.delay if gate.delay > 2 * SYSTEM_DELAY else math.inf
    first = envelope.index(gate.delay + 0.3 * trip)
    last = envelope.index(min(end, envelope.time(len(envelope.values))))
    past_bang = np.flatnonzero(envelope.values[first:last] < 0.5 * echo.height)
    if not len(past_bang):
        return
    first += int(past_bang[0])
    # A later echo may be a strong trailing one, so it is allowed more height than an earlier one.
    earlier = np.arange(first, last) < envelope.index(echo.early)
    excess = envelope.values[first:last] / np.where(earlier, 1.2, 3.0)
    if excess.max() > echo.height:
        at = envelope.time(first + int(np.argmax(excess))) - gate.delay
        is_late = at > gate.round_trip
        raise EchoError(
            EchoFault.NO_ECHO,
            f"No echo where the length says: the strongest is at {at / gate.round_trip:.0%} "
            "of that length. Check the length and any delay path."
            + (" If they are right, use a probe of a higher frequency." if is_late else ""),
        )
