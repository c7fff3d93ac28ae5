"""Synthetic torque-angle and displacement curves whose truth is known."""

import numpy as np
from numpy.random import Generator

from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.series import Floats

_FINAL_TORQUE = 400.0


def tightening(rng: Generator, clamp_angle: float, noise: float, points: int = 3000) -> TorqueCurve:
    """Returns a run-down at some prevailing torque, a curved foot, and a straight rise."""
    run_down, foot = rng.uniform(60, 900), rng.uniform(0.02, 0.08) * clamp_angle
    prevailing = rng.choice([0.0, rng.uniform(0.01, 0.15)]) * _FINAL_TORQUE
    angles = np.linspace(-run_down, clamp_angle, points)
    stretch = foot * np.logaddexp(0, angles / foot)
    torques = prevailing + (_FINAL_TORQUE - prevailing) * stretch / clamp_angle
    return TorqueCurve(angles + run_down, torques + rng.normal(0, noise * _FINAL_TORQUE, points))


def with_regrips(rng: Generator, curve: TorqueCurve, count: int) -> TorqueCurve:
    """Adds ratchet strokes: the torque goes to nothing, and the wind-up is counted again."""
    angles, torques = curve.angles.copy(), curve.torques
    for share in sorted(rng.uniform(0.3, 0.9, count), reverse=True):
        at = int(np.argmax(torques > share * torques.max()))
        ramp, wind_up = np.linspace(0, 1, 15), rng.uniform(0, 4)
        dip_angles = angles[at] + np.concatenate([np.zeros(15), wind_up * ramp])
        dip_torques = torques[at] * np.concatenate([ramp[::-1], ramp])
        angles = np.concatenate([angles[:at], dip_angles, angles[at:] + wind_up])
        torques = np.concatenate([torques[:at], dip_torques, torques[at:]])
    return TorqueCurve(angles, torques)


def audit(rng: Generator, clamp_angle: float, noise: float, overshoot: float) -> TorqueCurve:
    """Returns a wind-up, a breakaway peak that fades, and ten degrees of straight rise."""
    residual, wind_up, decay = 300.0, rng.uniform(0.5, 2.0), rng.uniform(0.3, 1.2)
    angles = np.arange(0, wind_up + 10.0, 0.025)
    since = np.maximum(angles - wind_up * (1 + overshoot), 0) / decay
    tails = (np.exp(-since), np.exp(-(since**2)), np.maximum(1 - since / 2, 0))
    sliding = residual * (1 + (angles - wind_up) / clamp_angle + overshoot * tails[rng.integers(3)])
    torques = np.minimum(residual * angles / wind_up, sliding)
    return TorqueCurve(angles, torques + rng.normal(0, noise * residual, len(angles)))


def settling(rng: Generator, past_snug: float, shape: int) -> tuple[Floats, Floats]:
    """Returns travels and resistances. The resistance falls in one of five shapes until snug."""
    snug = rng.uniform(40e-6, 200e-6)
    travels = np.linspace(0, snug + past_snug, 600)
    left = np.maximum(1 - travels / snug, 0)
    stairs = np.concatenate([[0], np.cumsum(rng.uniform(0.3, 1.7, 8))])
    shapes = (
        left,
        left**2,
        np.sqrt(left),
        np.expm1(2.5 * left) / np.expm1(2.5),
        np.interp(left, np.linspace(0, 1, 9), stairs / stairs[-1]),
    )
    resistances = 2.0 + 6.0 * shapes[shape] + rng.normal(0, 0.012, len(travels))
    return travels + rng.normal(0, 0.1e-6, len(travels)), resistances
