"""The formulas that set the two-section and shape-factor models apart from the guide's rule.

The two-section model is from Han and Kim, "Study on the Measurement of Bolt Axial Force by
Ultrasonic Wave". The shape-factor model is from Deputat and Kuśmider, "Technika ultradźwiękowych
pomiarów naprężeń w śrubach", IPPT PAN report 43/1979. Both hold only below yield.
"""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from boltwright.core.bolt.threads import Thread


class BoltModel(StrEnum):
    """A model says how much of the head and nuts counts as stressed."""

    GUIDE = "guide"
    TWO_SECTION = "two-section"
    SHAPE_FACTOR = "shape-factor"

    @property
    def label(self) -> str:
        return "the guide's rule" if self is BoltModel.GUIDE else self.replace("shape-", "shape ")


class Segment(NamedTuple):
    """A segment is a part of a bolt with one cross-section. Its figures are in m and m²."""

    length: float
    area: float


TWO_SECTION_END = 0.4  # diameters


def stressed_in_nut(thread: Thread, nut_height: float) -> float:
    """Returns the length of fully loaded thread that stretches as much as the thread in the nut.

        length = tanh(m·w/2) / m
        m = √(3.7·r·(1 + 1.2·r) / (1.86 + 0.35/r)) / P

    w is the nut's height, P the pitch, and r = P/d. Lengths are in metres. Source: Deputat and
    Kuśmider, who tried it on studs only.

    >>> round(stressed_in_nut(Thread("M16", 0.016, 0.002, metric=True), 0.016) * 1e3, 2)
    5.18
    """
    fineness = thread.pitch / thread.diameter
    per_pitch = math.sqrt(3.7 * fineness * (1 + 1.2 * fineness) / (1.86 + 0.35 / fineness))
    decay = per_pitch / thread.pitch
    return math.tanh(decay * nut_height / 2) / decay


def velocity_coefficient(stress_factor: float, modulus: float) -> float:
    """Returns k in 1/Pa, where the velocity of sound under a stress σ is v·(1 + k·σ).

    k = (1 − 1/SF) / E, with the stress factor SF and the modulus E in Pa. It holds to first order
    in σ. Source: Han and Kim, whose carbon steel has −1.14e-5 /MPa.

    >>> round(velocity_coefficient(0.300, 205e9) * 1e6, 7)
    -1.14e-05
    """
    return (1 - 1 / stress_factor) / modulus


def exact_growth(segments: Sequence[Segment], load: float, modulus: float, k: float) -> float:
    """Returns how much longer a loaded bolt seems to ultrasound, in metres.

    growth = Σ L·[(1 + σ/E)/(1 + k·σ) − 1], with σ = load/A in each segment: the bolt has stretched,
    and sound in it has slowed. The load is in N, E in Pa and k in 1/Pa. Source: Han and Kim. The
    example gives the growth of the round trip at 5900 m/s, in ns.

    >>> m20 = [Segment(0.108, 314.159e-6), Segment(0.058, 244.794e-6)]
    >>> round(2 * exact_growth(m20, 100e3, 205e9, -1.14004e-11) / 5900 * 1e9, 1)
    321.7
    """
    stresses = ((part.length, load / part.area) for part in segments)
    return sum(
        length * ((1 + stress / modulus) / (1 + k * stress) - 1) for length, stress in stresses
    )


def exact_load(segments: Sequence[Segment], growth: float, modulus: float, k: float) -> float:
    """Returns the load in N at which `exact_growth` gives `growth`.

    It starts from the first-order load, growth / ((1/E − k)·Σ L/A), and refines that. For two
    segments the result is the root of Han and Kim's quadratic. Where |k·σ| is over 0.2, it returns
    the first-order load.

    >>> m20 = [Segment(0.108, 314.159e-6), Segment(0.058, 244.794e-6)]
    >>> round(exact_load(m20, 321.74e-9 * 5900 / 2, 205e9, -1.14004e-11) / 1e3, 1)
    100.0
    """
    load = linear = growth / ((1 / modulus - k) * sum(part.length / part.area for part in segments))
    # Far past any strength the formula has a pole; such a figure is refused anyway.
    if load == 0 or abs(k * load / min(part.area for part in segments)) > 0.2:
        return linear
    for _ in range(20):
        load *= growth / exact_growth(segments, load, modulus, k)
    return load


def k_from_load(segments: Sequence[Segment], growth: float, load: float, modulus: float) -> float:
    """Returns the k in 1/Pa with which `exact_growth` gives `growth` at a known load.

    It starts from the first-order k = 1/E − growth / (load·Σ L/A), and refines that. The growth and
    the load must be above zero. Source: Han and Kim.

    >>> m20 = [Segment(0.108, 314.159e-6), Segment(0.058, 244.794e-6)]
    >>> round(k_from_load(m20, 321.74e-9 * 5900 / 2, 100e3, 205e9) * 1e6, 7)
    -1.14e-05
    """
    k = 1 / modulus - growth / (load * sum(part.length / part.area for part in segments))
    for _ in range(20):
        k = 1 / modulus - (1 / modulus - k) * growth / exact_growth(segments, load, modulus, k)
    return k


class StretchedSpecimen(NamedTuple):
    """Holds a loaded test bolt's lengths, and the share by which its time of flight has changed."""

    length: float
    shank: float
    change: float


def beta_from_specimens(
    first: StretchedSpecimen, second: StretchedSpecimen, stress: float
) -> float:
    """Returns β, the relative change in time of flight for a unit of stress.

    β = (l₁·r₁ − l₂·r₂) / (σ·(s₁ − s₂)), with each bolt's length l, shank s and change r. β has the
    inverse unit of σ. The bolts must differ only in their shanks, and carry the same shank stress
    σ, so that their ends cancel. Source: Deputat and Kuśmider. The example has their readings, in
    mm and kgf/mm²; they print 2.23e-4 for it.

    >>> long, short = StretchedSpecimen(180, 145, 0.00905), StretchedSpecimen(180, 77, 0.00520)
    >>> round(beta_from_specimens(long, short, 44.78) * 1e4, 3)
    2.276
    """
    grown = first.length * first.change - second.length * second.change
    return grown / (stress * (first.shank - second.shank))
