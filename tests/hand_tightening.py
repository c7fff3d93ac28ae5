"""Tightenings by hand, from a model that knows nothing of how Boltwright reads a curve.

The load follows the nut's turn through a joint that beds down. The torque is that load times a
friction that drifts at random. Nothing is recorded before the first touch.
"""

import numpy as np

from boltwright.core.methods.torque_angle.curve import TorqueCurve

FINAL_TORQUE = 200.0


def drift(rng, count, memory):
    """A smooth random series of unit spread that forgets itself after `memory` of its length."""
    reach = np.arange(-3 * count, 3 * count + 1) / (memory * count)
    kernel = np.exp(-(reach[np.abs(reach) < 3] ** 2))
    series = np.convolve(rng.normal(size=count + len(kernel) - 1), kernel, "valid")
    return series / np.sqrt(kernel @ kernel)


def by_hand(rng, wander, regrips=0, in_proportion=True, past_yield=0.0, points=400):
    """Returns a curve and its true clamp angle. `wander` is a standard deviation at full torque."""
    clamp_angle = rng.uniform(40, 200)
    foot = rng.uniform(0.02, 0.06)
    turns = np.linspace(-2.5 * foot, 1 + past_yield, points)
    load = foot * np.logaddexp(0, turns / foot)
    if past_yield:
        load -= 0.92 * 0.04 * np.logaddexp(0, (turns - 1) / 0.04)
    strays = wander * drift(rng, points, rng.uniform(0.04, 0.2))
    torques = load + strays * (load if in_proportion else np.minimum(5 * load, 1))
    torques = FINAL_TORQUE * (torques - load[0] + rng.normal(0, 0.002, points))
    angles = (turns - turns[0]) * clamp_angle
    ramp = np.linspace(0, 1, 8)
    for at in sorted(rng.integers(points // 3, points - 20, regrips), reverse=True):
        wind_up = rng.uniform(0, 4)
        dip = angles[at] + np.r_[0 * ramp, wind_up * ramp]
        angles = np.r_[angles[:at], dip, angles[at:] + wind_up]
        torques = np.r_[torques[:at], torques[at] * np.r_[ramp[::-1], ramp], torques[at:]]
    return TorqueCurve(angles, torques), clamp_angle


def plain_line(curve, low=0.2, high=0.8):
    """The clamp angle by a line through the middle of the curve, with its dips left out."""
    reached = np.maximum.accumulate(curve.torques)
    shares = reached / reached[-1]
    middle = (shares > low) & (shares < high) & (curve.torques > 0.7 * reached)
    slope, level = np.polyfit(curve.angles[middle], curve.torques[middle], 1)
    return curve.angles[-1] + level / slope
