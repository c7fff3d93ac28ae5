"""Synthetic A-scans of a bolt, with the true round trip known."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from boltwright.core.methods.ultrasonic.echo.trace import Trace
from boltwright.core.series import Floats

_SYSTEM_DELAY = 0.45e-6
# sqrt(1/shear² − 1/longitudinal²) in steel: a trailing echo lags by this for each metre of width.
_TRAILING_SLOWNESS = 2.6e-4
# The bolt absorbs high frequencies most, so the second echo is lower in pitch.
_SECOND_PITCH = 0.94
# Thread scatter begins after this share of a round trip, and lasts for so many round trips.
_PLAIN_SHANK, _SCATTERED_TRIPS = 0.45, 2.0
_SCATTERERS = 1500
# (share of the round trip, further lag, height, phase)
_Reflector = tuple[float, float, float, float]
_END_OF_DELAY_PATH = (0.0, 0.0, 3.0, math.pi)


@dataclass(frozen=True, slots=True)
class Probe:
    frequency: float = 5e6
    sample_rate: float = 100e6
    # Width of the spectrum at −6 dB, as a share of the frequency.
    bandwidth: float = 0.6
    delay_path: float = 0.0


@dataclass(frozen=True, slots=True)
class Seating:
    """Says how the transducer sits on the bolt: the couplant's delay, the gain and the phase."""

    couplant: float = 0.0
    gain: float = 1.0
    phase: float = 0.0

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Seating":
        couplant, gain = rng.uniform(-30e-9, 30e-9), rng.uniform(0.6, 1.1)
        return cls(couplant, gain, math.radians(rng.uniform(-40, 40)))


class EchoingBolt:
    """Makes one bolt's echoes. Its own thread clutter and trailing echoes make it recognisable."""

    FIRST_HEIGHT = 0.7

    def __init__(self, rng: np.random.Generator, diameter: float = 0.02, clutter: float = 0.04):
        self._scatter: tuple[Floats, NDArray[np.complex128]] | None = None
        second_height = self.FIRST_HEIGHT * rng.uniform(0.4, 0.6)
        self._back_walls = [(1.0, 0.0, self.FIRST_HEIGHT, 0.0), (2.0, 0.0, second_height, 0.0)]
        lag = _TRAILING_SLOWNESS * diameter * rng.uniform(0.84, 1.0)
        self._reflectors: list[_Reflector] = [
            (share, 0.0, self.FIRST_HEIGHT * clutter * rng.rayleigh(), rng.uniform(0, math.tau))
            for share in np.concatenate([rng.uniform(0.1, 0.85, 30), rng.uniform(0.85, 0.985, 12)])
        ]
        for trips, _, height, _ in self._back_walls:
            for n in (1, 2, 3):
                trailing_height = height * rng.uniform(0.25, 0.9) * 0.7 ** (n - 1)
                self._reflectors.append((trips, n * lag, trailing_height, rng.uniform(0, math.tau)))

    def with_thread_scatter(self, rng: np.random.Generator) -> "EchoingBolt":
        """Adds what fills a real bolt's scan: faint echoes from all along its thread.

        They are about 39 dB below the back wall before it, and 27 dB below it afterwards. The
        plain shank returns nothing.
        """
        self._reflectors = [one for one in self._reflectors if one[0] > _PLAIN_SHANK]
        shares = rng.uniform(_PLAIN_SHANK, _PLAIN_SHANK + _SCATTERED_TRIPS, _SCATTERERS)
        heights = np.where(shares < 1, 0.008, 0.03) * self.FIRST_HEIGHT
        turns = np.exp(1j * rng.uniform(0, math.tau, _SCATTERERS))
        self._scatter = shares, heights * rng.rayleigh(size=_SCATTERERS) * turns
        return self

    def _thread_scatter(self, probe: Probe, seating: Seating, trip: float, count: int) -> Floats:
        if self._scatter is None:
            return np.zeros(count)
        shares, heights = self._scatter
        times = probe.delay_path + _SYSTEM_DELAY + seating.couplant + shares * trip
        at = np.round(times * probe.sample_rate).astype(int)
        # Each is put on its nearest sample, and its phase makes up for the rest.
        phases = math.tau * probe.frequency * (at / probe.sample_rate - times) + seating.phase
        spikes = np.zeros(max(count, at.max() + 1), complex)
        np.add.at(spikes, at, heights * np.exp(1j * phases))
        width = _burst_width(probe)
        reach = math.ceil(4 * width * probe.sample_rate)
        time = np.arange(-reach, reach + 1) / probe.sample_rate
        burst = np.exp(-0.5 * (time / width) ** 2 + 1j * math.tau * probe.frequency * time)
        # This keeps the level the same, however many of the echoes overlap.
        overlap = max(_SCATTERERS * math.sqrt(math.pi) * width / (_SCATTERED_TRIPS * trip), 1)
        scale = seating.gain / math.sqrt(overlap)
        scatter: Floats = scale * np.convolve(spikes, burst)[reach : reach + count].real
        return scatter

    def back_walls(self, probe: Probe, seating: Seating, round_trip: float, count: int) -> Floats:
        """Returns the two back-wall echoes alone, free of noise."""
        return _echoes(self._back_walls, probe, seating, round_trip, count)

    def scan(
        self,
        probe: Probe,
        seating: Seating,
        round_trip: float,
        count: int,
        noise: float,
        rng: np.random.Generator,
    ) -> Trace:
        """Returns an A-scan. `noise` is a standard deviation, and the receiver saturates at ±1."""
        reflectors = self._back_walls + self._reflectors
        if probe.delay_path:
            reflectors.append(_END_OF_DELAY_PATH)
        samples = _echoes(reflectors, probe, seating, round_trip, count)
        samples += self._thread_scatter(probe, seating, round_trip, count)
        cycles = np.arange(count)[: round(20 * probe.sample_rate / probe.frequency)]
        cycles = cycles * probe.frequency / probe.sample_rate
        samples[: len(cycles)] += 8 * np.exp(-cycles / 1.5) * np.sin(math.tau * cycles)
        return Trace(np.clip(samples + rng.normal(0, noise, count), -1, 1), 1 / probe.sample_rate)


def _echoes(
    reflectors: list[_Reflector], probe: Probe, seating: Seating, round_trip: float, count: int
) -> Floats:
    """Returns a burst for each reflector. It rises faster than it rings down, as a probe's does."""
    samples = np.zeros(count)
    width = _burst_width(probe)
    for trips, lag, height, phase in reflectors:
        crest = probe.delay_path + _SYSTEM_DELAY + seating.couplant + (trips * round_trip + lag)
        first = max(round((crest - 5 * width) * probe.sample_rate), 0)
        last = min(round((crest + 7 * width) * probe.sample_rate), count)
        time = np.arange(first, max(last, first)) / probe.sample_rate - crest
        shape = np.exp(-0.5 * (time / (width * (1 + 0.2 * np.tanh(time / width)))) ** 2)
        pitch = probe.frequency * (_SECOND_PITCH if trips >= 2 else 1)
        carrier = np.cos(math.tau * pitch * time + phase + seating.phase)
        samples[first : first + len(time)] += seating.gain * height * shape * carrier
    return samples


def _burst_width(probe: Probe) -> float:
    """Returns the standard deviation of a burst's envelope, in seconds."""
    return math.sqrt(2 * math.log(2)) / (math.pi * probe.bandwidth * probe.frequency)
