"""A matched filter for one echo: where it recurs, with what phase, and how surely."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from boltwright.core.methods.series import Floats
from boltwright.core.methods.ultrasonic.echo.gating import Echo, Passband
from boltwright.core.methods.ultrasonic.echo.trace import (
    Complexes,
    Trace,
    fast_length,
    flat_top,
    noise_power,
)

# The surroundings that are searched with an echo, and that tell one bolt from another.
_SURROUNDING_PERIODS = 40


@dataclass(frozen=True, slots=True)
class Match:
    """How a trace differs from the template's own."""

    # By the envelope alone.
    shift: float
    # Of the carrier at that shift, and its rate in rad/s.
    phase: float
    rate: float
    # Crest power over noise power: in this trace alone, and with the template's noise and misfit.
    own_snr: float
    snr: float
    # The share of the echo's energy that the template explains.
    likeness: float
    # The rms width of the spectrum in rad/s: it sets how sharp the envelope is.
    width: float

    @property
    def shift_variance(self) -> float:
        return 1 / (2 * self.snr * self.width**2)

    @property
    def phase_variance(self) -> float:
        return 1 / (2 * self.snr)


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """The filter's output over a stretch of trace. Point `n` has the echo's crest at `time(n)`."""

    spectrum: Complexes
    power: Floats
    start: float
    step: float

    def time(self, index: float) -> float:
        return self.start + index * self.step

    def index(self, time: float) -> int:
        return min(max(round((time - self.start) / self.step), 1), len(self.power) - 2)

    def highest(self, early: float, late: float) -> int:
        first = self.index(early)
        return first + int(self.power[first : self.index(late) + 1].argmax())


class Template:
    """Only a short stretch of trace and the probe's band are transformed, which is what makes
    this quicker than correlating whole traces."""

    def __init__(
        self, trace: Trace, echo: Echo, band: Passband, round_trip: float, leeway: float
    ) -> None:
        """`leeway` is how far from where it is expected the echo may have to be found."""
        self.echo, self.band, self.step = echo, band, trace.step
        extent = max(echo.crest - echo.early, echo.late - echo.crest) + 3 * band.period
        self.surroundings = max(min(_SURROUNDING_PERIODS * band.period, 0.45 * round_trip), extent)
        self._size = fast_length(math.ceil(2.1 * (self.surroundings + leeway) / trace.step))
        duration = self._size * trace.step
        self._taper = flat_top(np.linspace(0, 1, self._size), 0.02, 0.98, 0.02)

        frequencies = np.fft.rfftfreq(self._size, trace.step)
        weights = band.weights(frequencies)
        (passed,) = np.nonzero(weights)
        self._bins = slice(passed[0], passed[-1] + 1)
        self._weights, self._rates = weights[self._bins], 2 * np.pi * frequencies[self._bins]
        self._moments = np.vander(self._rates, 3, increasing=True).T.astype(complex)
        self._points = fast_length(2 * len(self._rates))
        self._times = np.arange(self._points) * (duration / self._points)

        spectrum, start = self._spectrum(trace, echo.crest)
        ramp = min(band.period, 0.05 * round_trip)
        self._offsets = self._times - (echo.crest - start)
        self._window = flat_top(
            self._offsets, echo.early - echo.crest, echo.late - echo.crest, ramp
        )
        baseband = np.fft.ifft(spectrum, self._points)
        windowed = np.fft.fft(baseband * self._window)[: len(spectrum)]
        self._filter = np.conj(windowed * np.exp(1j * self._rates * (echo.crest - start)))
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
        self._own_time, crest, _ = self._refine(self.own, self.own_index)
        self._own_phase = cmath.phase(crest)
        self.snr = self._snr(self.own, crest, trace)

    def respond(self, trace: Trace, around: float) -> Response:
        spectrum, start = self._spectrum(trace, around)
        output = np.fft.ifft(spectrum * self._filter, self._points, norm="forward")
        power = output.real**2 + output.imag**2
        return Response(spectrum, power, start, float(self._times[1]))

    def match(self, response: Response, index: int, covered: Trace) -> Match:
        """Measure the peak at `index`. `covered` is the trace the response is of."""
        time, crest, rate = self._refine(response, index)
        shift = time - self._own_time
        baseband = np.fft.ifft(response.spectrum, self._points)
        moved = self._offsets + (self.echo.crest + shift - response.start)
        window = np.interp(self._times, moved, self._window)
        energy = float(window @ (baseband.real**2 + baseband.imag**2)) * self._points**2
        explained = abs(crest) ** 2 * self._points**2 / max(energy * self._energy, 1e-300)
        likeness = min(max(explained, 1e-9), 1 - 1e-9)
        own_snr = self._snr(response, crest, covered)
        misfit = (1 - likeness) / likeness / self._spare_cells
        snr = 1 / max(1 / own_snr + 1 / self.snr, misfit)
        phase = wrapped(cmath.phase(crest) - self._own_phase)
        return Match(shift, phase, rate, own_snr, snr, likeness, self._width)

    def _spectrum(self, trace: Trace, around: float) -> tuple[Complexes, float]:
        first = trace.index(around) - self._size // 2
        spectrum = np.fft.rfft(trace.cut(first, self._size) * self._taper)
        return spectrum[self._bins] * self._weights, trace.start + first * trace.step

    def _refine(self, response: Response, index: int) -> tuple[float, complex, float]:
        """The envelope's peak between points: its time, its value, and the carrier's rate there."""
        before, at, after = (math.log(p + 1e-300) for p in response.power[index - 1 : index + 2])
        bend = before - 2 * at + after
        offset = (
            index + (_limited((before - after) / bend / 2, 1) if bend < 0 else 0)
        ) * response.step
        turned = response.spectrum * self._filter * np.exp(1j * offset * self._rates)
        value, first, second = (self._moments @ turned).tolist()
        if not value:
            return response.start + offset, 1e-150, 2 * math.pi * self.band.centre
        # One Newton step on the exact sum removes the parabola's bias.
        slope = -(value.conjugate() * first).imag
        curvature = abs(first) ** 2 - (value.conjugate() * second).real
        step = _limited(-slope / curvature, response.step) if curvature < 0 else 0.0
        rate = max((first / value).real, math.pi * self.band.centre)
        return response.start + offset + step, value * cmath.exp(1j * rate * step), rate

    @staticmethod
    def _snr(response: Response, crest: complex, covered: Trace) -> float:
        # Beyond the trace's ends there is no noise to measure, only padding.
        inside = response.power[response.index(covered.start) : response.index(covered.end) + 1]
        return min(max(abs(crest) ** 2 / max(noise_power(inside), 1e-300), 1e-9), 1e9)


def wrapped(angle: float) -> float:
    return (angle + math.pi) % math.tau - math.pi


def _limited(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
