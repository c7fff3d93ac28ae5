"""The velocity under a probe on a threaded steel bolt, loose and loaded, by finite differences.

No echo is shaped by hand: thread scatter, side walls and mode conversion come from the geometry.
The bolt is round and has no losses, and load slows every wave in the stressed length alike. The
change is that of a ray along the axis. Guided waves and the grid move the true one by up to 4 %.
It needs gcc on x86, and takes from a second to several minutes a bolt.
"""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

# Lengths are in mm, and times in µs.
LONGITUDINAL, SHEAR = 5.89, 3.23
RATE = 100
# The relative change of travel time at 480 MPa.
SLOWING = 480 / 205e3 / 0.276


class Shape(NamedTuple):
    diameter: float
    pitch: float
    length: float
    # A stud has no head.
    head: float
    shank: float
    probe: float
    megahertz: float
    # The depth of a hollow far end.
    cup: float = 0.0

    @property
    def round_trip(self):
        return 2 * self.length / LONGITUDINAL


class Solved(NamedTuple):
    shape: Shape
    loose: np.ndarray
    loaded: np.ndarray
    # The growth of the round trip, in ns.
    change: float


def solved(shape, folder):
    """Returns a bolt's waves from a folder. They are computed and put there if need be."""
    path = folder / f"{'-'.join(f'{figure:g}' for figure in shape)}.npz"
    if not path.exists():
        (loose, _), (loaded, change) = (_solve(shape, slowing) for slowing in (0, SLOWING))
        save(path, loose, loaded, change, shape)
    with np.load(path) as saved:
        loose, loaded = saved["waves"].astype(float)
        return Solved(shape, loose, loaded, float(saved["change"]))


def save(path, loose, loaded, change, shape):
    """Keeps whole numbers, in which the first echo is about 2,000 high, so that a file is small."""
    echoes = np.abs(loose[round(0.95 * shape.round_trip * RATE) :]).max()
    waves = np.round(np.array([loose, loaded]) * 2000 / echoes).astype("i4")
    np.savez_compressed(path, waves=waves, change=change)


@cache
def _library():
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(__file__).with_name("wave.c"), f"{scratch}/wave.so"
        flags = "-O3", "-march=native", "-shared", "-fPIC"
        subprocess.run(["gcc", *flags, source, "-o", built], check=True)
        return ctypes.CDLL(built)


def _solve(shape, slowing):
    d, pitch, length, head, shank, probe, megahertz, cup = shape
    dx = LONGITUDINAL / megahertz / 20
    dt = 0.6 * dx / LONGITUDINAL
    r = (np.arange(int((0.75 if head else 0.5) * d / dx) + 4)[:, None] - 0.5) * dx
    z = (np.arange(int(length / dx) + 5)[None, :] - 1.5) * dx
    tooth = np.abs(z / pitch % 1 - 0.5) * 2
    threaded = d / 2 - np.clip(0.866 * tooth - 0.108, 0, 0.613) * pitch
    radius = np.where(z < head + shank, d / 2, threaded)
    radius = np.where(z < head, 0.75 * d, np.minimum(radius, d / 2 - pitch + length - z))
    solid = (r < radius) & (z > 0) & (z < length - cup * np.clip(1 - (2 * r / d) ** 2, 0, 1))
    stressed = (z > (head - d / 3 if head else d)) & (z < length - d)
    density = solid * np.where(stressed, (1 + slowing) ** 2, 1.0)
    with np.errstate(divide="ignore"):
        masses = (density + np.roll(density, -1, axis) for axis in (0, 1))
        radial, axial = (np.where(mass > 0, 2 / mass, 0) for mass in masses)
    corner = solid & np.roll(solid, -1, 0) & np.roll(solid, -1, 1)
    corner &= np.roll(solid, (-1, -1), (0, 1))
    corner[0] = False
    mu, modulus = (SHEAR * dt / dx) ** 2, (LONGITUDINAL * dt / dx) ** 2
    t = np.arange(int((4.6 * length / LONGITUDINAL + 5) / dt)) * dt
    cycles = t * megahertz - 2
    pulse = np.exp(-cycles * cycles / 0.8) * np.sin(2 * np.pi * cycles)
    face = np.clip((probe / 2 - r[:, 0]) / (0.15 * probe), 0, 1)
    velocity = np.zeros(len(t), "f4")
    fields = radial, axial, solid * (modulus - 2 * mu), solid * mu, corner * mu, face, pulse
    arrays = [*(np.ascontiguousarray(field, "f4") for field in fields), velocity]
    _library().run(*solid.shape, len(t), *(one.ctypes.data_as(ctypes.c_void_p) for one in arrays))
    times = np.arange(int((t[-1] - 2 / megahertz) * RATE)) / RATE
    change = 2 * stressed.sum() * dx / LONGITUDINAL * slowing * 1e3
    return CubicSpline(t - 2 / megahertz, velocity)(times), change
