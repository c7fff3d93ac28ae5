"""Arithmetic on signals and their spectra."""

import math

import numpy as np

from boltwright.core.series import Floats


def fast_length(least: int) -> int:
    """Returns a size of at least `least` whose FFT is quick: 5/8, 3/4 or all of a power of two.

    These sizes are part of the method, as they set the envelope's grid and the stretch of trace in
    which noise is measured. With those of scipy.fft.next_fast_len, a stored waveform would give a
    slightly different time, and a very weak one could be refused that was accepted before.

    >>> [fast_length(least) for least in (600, 700, 800)]
    [640, 768, 1024]
    """
    power = 1 << max(least - 1, 8).bit_length()
    return next(size for size in (power * 5 // 8, power * 3 // 4, power) if size >= least)


def flat_top(x: Floats, low: float, high: float, ramp: float) -> Floats:
    """Returns weights that are 1 from `low` to `high`, and fall smoothly to 0 on either side.

    At a distance s outside, the weight is (1 + cos(π·s/ramp))/2, until s reaches `ramp`. All the
    arguments have one unit, and `ramp` is above zero.

    >>> flat_top(np.array([1.0, 2.0, 3.0, 4.0]), low=0, high=2, ramp=2).round(3).tolist()
    [1.0, 1.0, 0.5, 0.0]
    """
    outside = np.maximum(np.maximum(low - x, x - high), 0) / ramp
    weights: Floats = 0.5 + 0.5 * np.cos(np.pi * np.minimum(outside, 1))
    return weights


def noise_power(power: Floats) -> float:
    """Returns the mean power of the noise beneath echoes, in the unit of `power`.

    mean = q / −ln 0.75, where q is the lower quartile of the envelope's power. The power of
    Gaussian noise has an exponential distribution, whose quartile is that share of its mean. The
    result is too high where echoes fill much of the envelope.

    >>> round(noise_power(np.array([0.1, 0.2877, 1.0, 500.0])), 2)
    1.0
    """
    quarter = len(power) // 4
    return float(np.partition(power, quarter)[quarter]) / -math.log(0.75)
