"""A matched filter for one echo: where it recurs, with what phase, and how surely."""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boltwright.core.methods.ultrasonic.echo.gating import (
    Echo,
    FirstEcho,
    Gate,
    clutter,
    quiet_stretch,
)
from boltwright.core.methods.ultrasonic.echo.signals import fast_length, flat_top, noise_power
from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.series import Floats

# This much on either side of an echo is searched with it, and tells one bolt from another.
_SURROUNDING_PERIODS = 40
_SAME_TRACE = 1e-10

Complexes = NDArray[np.complex128]


@dataclass(frozen=True, slots=True)
class Match:
    """A match says how an echo in some trace differs from the template's own.

    Its variances are this project's noise model. They hold for an echo well above Gaussian noise.

    >>> match = Match(0.0, 0.0, rate=3e7, own_snr=100, snr=50, likeness=1.0, width=1e7)
    >>> round(math.sqrt(match.shift_variance) * 1e9, 3), match.phase_variance
    (10.0, 0.01)
    """

    # How much later the echo comes, by its envelope alone.
    shift: float
    # How far the carrier's phase has turned at that shift, and the carrier's rate in rad/s.
    phase: float
    rate: float
    # Crest power over that of this trace's floor, and over what differs between the two traces.
    own_snr: float
    snr: float
    # The share of the echo's energy that the template explains.
    likeness: float
    # The rms width of the spectrum in rad/s: it sets how sharp the envelope is.
    width: float
    # Crest power over that of the receiver's noise alone. More gain can raise only this.
    clarity: float = 0.0

    @property
    def shift_variance(self) -> float:
        """Returns the variance of the shift in s²: 1 / (2·snr·width²)."""
        return 1 / (2 * self.snr * self.width**2)

    @property
    def envelope_variance(self) -> float:
        """Returns the variance of the shift as a phase of the carrier, in rad²."""
        return self.rate**2 * self.shift_variance

    @property
    def phase_variance(self) -> float:
        """Returns the variance of the phase in rad²: 1 / (2·snr)."""
        return 1 / (2 * self.snr)


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """Holds the filter's output over a stretch of trace. A peak at `n` is a crest at `time(n)`."""

    spectrum: Complexes
    power: Floats
    start: float
    step: float

    def time(self, index: float) -> float:
        return self.start + index * self.step

    def index(self, time: float) -> int:
        return min(max(round((time - self.start) / self.step), 1), len(self.power) - 2)

    def highest(self, early: float, late: float) -> int:
        """Returns the index of the highest power between two times."""
        first = self.index(early)
        return first + int(self.power[first : self.index(late) + 1].argmax())


class _Peak(NamedTuple):
    time: float
    value: complex
    rate: float


class Template:
    """A template is a filter matched to one echo, which finds that echo in other traces.

    Only a short stretch of trace and the probe's band are transformed, which is what makes this
    quicker than correlating whole traces. `leeway` is how far from its expected time the echo may
    have to be found, in seconds.
    """

    def __init__(
        self, trace: Trace, echo: Echo, found: FirstEcho, gate: Gate, leeway: float
    ) -> None:
        band, round_trip = found.band, gate.round_trip
        self.echo = echo
        # The floor around the echo over the receiver's noise, in power.
        self.clutter = clutter(found.envelope, echo.crest, gate, band)
        self._quiet = quiet_stretch(found.envelope, band)
        self.band = band
        extent = max(echo.crest - echo.early, echo.late - echo.crest) + 3 * band.period
        self.surroundings = max(min(_SURROUNDING_PERIODS * band.period, 0.45 * round_trip), extent)
        self._size = fast_length(math.ceil(2.1 * (self.surroundings + leeway) / trace.step))
        duration = self._size * trace.step
        self._taper = flat_top(np.linspace(0, 1, self._size), 0.02, 0.98, 0.02)

        frequencies = np.fft.rfftfreq(self._size, trace.step)
        weights = band.weights(frequencies)
        (passed,) = np.nonzero(weights)
        self._bins = slice(passed[0], passed[-1] + 1)
        self._weights = weights[self._bins]
        self._rates = 2 * np.pi * frequencies[self._bins]
        self._moments = np.vander(self._rates, 3, increasing=True).T.astype(complex)
        self._points = fast_length(2 * len(self._rates))
        self._times = np.arange(self._points) * (duration / self._points)

        spectrum = self._spectrum(trace, echo.crest)
        crest = echo.crest - self._start(trace, echo.crest)
        ramp = min(band.period, 0.05 * round_trip)
        self._offsets = self._times - crest
        before, after = echo.early - echo.crest, echo.late - echo.crest
        self._window = flat_top(self._offsets, before, after, ramp)
        baseband = np.fft.ifft(spectrum, self._points)
        windowed = np.fft.fft(baseband * self._window)[: len(spectrum)]
        self._filter = np.conj(windowed * np.exp(1j * self._rates * crest))
        shape = np.abs(windowed) ** 2
        centre = np.average(self._rates, weights=shape)
        self._width = math.sqrt(np.average((self._rates - centre) ** 2, weights=shape))
        # Independent values in the window, less those the fit uses up.
        cells = self._window.mean() * float(np.sum(self._weights**2))
        self._spare_cells = max(cells - 1.5, 0.5)
        self._energy = float(self._window @ np.abs(baseband) ** 2) * self._points**2

        # Windowing moves the filter's peak a little, so the template is measured against itself.
        self.own = self.respond(trace, echo.crest)
        self.own_index = self.own.highest(echo.crest - band.period, echo.crest + band.period)
        self._own_peak = self._refine(self.own, self.own_index)
        self.snr = self._snr(self.own, self._own_peak.value, trace)
        self.clarity = self.snr * self.clutter
        self._covered, self._noise = (trace.start, trace.end), self._noise_in(trace)

    def respond(self, trace: Trace, around: float) -> Response:
        """Returns the filter's output over the stretch of `trace` around a time."""
        spectrum = self._spectrum(trace, around)
        output = np.fft.ifft(spectrum * self._filter, self._points, norm="forward")
        power = output.real**2 + output.imag**2
        return Response(spectrum, power, self._start(trace, around), float(self._times[1]))

    def match(self, response: Response, index: int, covered: Trace) -> Match:
        """Measures the peak at `index`. `covered` is the trace that gave the response."""
        time, crest, rate = self._refine(response, index)
        shift = time - self._own_peak.time
        baseband = np.fft.ifft(response.spectrum, self._points)
        moved = self._offsets + (self.echo.crest + shift - response.start)
        window = np.interp(self._times, moved, self._window)
        energy = float(window @ (baseband.real**2 + baseband.imag**2)) * self._points**2
        explained = abs(crest) ** 2 * self._points**2 / max(energy * self._energy, 1e-300)
        likeness = min(max(explained, 1e-9), 1 - 1e-9)
        own_snr = self._snr(response, crest, covered)
        misfit = (1 - likeness) / likeness / self._spare_cells
        floor, clarity = 1 / own_snr + 1 / self.snr, own_snr
        if self.clutter > 1:
            changed = self._changed(response, _Peak(time, crest, rate), covered)
            # The template's own trace differs from it in nothing, but has noise all the same.
            floor = min(floor, changed if changed > _SAME_TRACE else 1 / self.clarity)
            if (noise := self._noise_in(covered)) > 0:
                gain = abs(crest / self._own_peak.value) ** 2
                clarity = max(own_snr, self.clarity * gain * self._noise / noise)
        snr = 1 / max(floor, misfit)
        phase = wrapped(cmath.phase(crest) - cmath.phase(self._own_peak.value))
        return Match(shift, phase, rate, own_snr, snr, likeness, self._width, clarity)

    def _noise_in(self, trace: Trace) -> float:
        """Returns a trace's variance where the template's is quiet, or 0 if it is not there."""
        part = trace.between(*self._quiet) if self._quiet else ()
        return float(np.var(part)) if len(part) > 8 else 0.0

    def _changed(self, response: Response, peak: _Peak, covered: Trace) -> float:
        """Returns the power around an echo that the template's trace lacks, over the echo's power.

        That is the noise of both traces, and the clutter that has not moved with the echo.
        """
        own = self._own_peak
        moved = (peak.time - response.start) - (own.time - self.own.start)
        expected = self.own.spectrum * np.exp(-1j * moved * self._rates) * (peak.value / own.value)
        left = np.fft.ifft(
            (response.spectrum - expected) * self._filter, self._points, norm="forward"
        )
        before = min(self.surroundings, peak.time - covered.start, own.time - self._covered[0])
        after = min(self.surroundings, covered.end - peak.time, self._covered[1] - own.time)
        shared = left[response.index(peak.time - before) : response.index(peak.time + after) + 1]
        if not len(shared):
            return math.inf
        return noise_power(shared.real**2 + shared.imag**2) / max(abs(peak.value) ** 2, 1e-300)

    def _start(self, trace: Trace, around: float) -> float:
        """Returns the time at which the stretch of trace around a time begins."""
        return trace.start + (trace.index(around) - self._size // 2) * trace.step

    def _spectrum(self, trace: Trace, around: float) -> Complexes:
        stretch = trace.cut(trace.index(around) - self._size // 2, self._size)
        return np.fft.rfft(stretch * self._taper)[self._bins] * self._weights

    def _refine(self, response: Response, index: int) -> _Peak:
        """Returns the envelope's peak between two points, with the carrier's rate there."""
        before, at, after = (math.log(p + 1e-300) for p in response.power[index - 1 : index + 2])
        bend = before - 2 * at + after
        vertex = _limited((before - after) / bend / 2, 1) if bend < 0 else 0
        offset = (index + vertex) * response.step
        turned = response.spectrum * self._filter * np.exp(1j * offset * self._rates)
        value, first, second = (self._moments @ turned).tolist()
        if not value:
            return _Peak(response.start + offset, 1e-150, 2 * math.pi * self.band.centre)
        # One Newton step on the exact sum removes the parabola's bias.
        slope = -(value.conjugate() * first).imag
        curvature = abs(first) ** 2 - (value.conjugate() * second).real
        step = _limited(-slope / curvature, response.step) if curvature < 0 else 0.0
        rate = max((first / value).real, math.pi * self.band.centre)
        return _Peak(response.start + offset + step, value * cmath.exp(1j * rate * step), rate)

    @staticmethod
    def _snr(response: Response, crest: complex, covered: Trace) -> float:
        # Beyond the trace's ends there is no noise to measure, only padding.
        inside = response.power[response.index(covered.start) : response.index(covered.end) + 1]
        return min(max(abs(crest) ** 2 / max(noise_power(inside), 1e-300), 1e-9), 1e9)


def wrapped(angle: float) -> float:
    """Returns the same angle between −π and π."""
    return (angle + math.pi) % math.tau - math.pi


def _limited(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
