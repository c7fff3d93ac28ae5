"""The formulas that set the two-section and shape-factor models apart from the guide's rule."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from boltwright.core.bolt.threads import Thread


class BoltModel(StrEnum):
    """How much of the head and nuts counts as stressed."""

    GUIDE = "guide"
    TWO_SECTION = "two-section"
    SHAPE_FACTOR = "shape-factor"

    @property
    def label(self) -> str:
        return {"guide": "the guide's rule"}.get(self, self.replace("shape-", "shape "))


@dataclass(frozen=True, slots=True)
class Segment:
    length: float
    area: float


TWO_SECTION_END = 0.4


def stressed_in_nut(thread: Thread, nut_height: float) -> float:
    """The length of thread that, fully loaded, would stretch as that inside the nut does."""
    fineness = thread.pitch / thread.diameter
    decay = (
        math.sqrt(3.7 * fineness * (1 + 1.2 * fineness) / (1.86 + 0.35 / fineness)) / thread.pitch
    )
    return math.tanh(decay * nut_height / 2) / decay


def velocity_coefficient(stress_factor: float, modulus: float) -> float:
    """k, where velocity under stress is v·(1 + k·σ). To first order SF = 1/(1 − k·E)."""
    return (1 - 1 / stress_factor) / modulus


def exact_growth(segments: Sequence[Segment], load: float, modulus: float, k: float) -> float:
    """How much longer the bolt seems: it has stretched, and sound in it has slowed."""
    stresses = ((part.length, load / part.area) for part in segments)
    return sum(
        length * ((1 + stress / modulus) / (1 + k * stress) - 1) for length, stress in stresses
    )


def exact_load(segments: Sequence[Segment], growth: float, modulus: float, k: float) -> float:
    """The inverse of `exact_growth`: the root of Han and Kim's quadratic, for any segments."""
    load = linear = growth / ((1 / modulus - k) * sum(part.length / part.area for part in segments))
    # Far past any strength the formula has a pole; such a figure is refused anyway.
    if load == 0 or abs(k * load / min(part.area for part in segments)) > 0.2:
        return linear
    for _ in range(20):
        load *= growth / exact_growth(segments, load, modulus, k)
    return load


def k_from_load(segments: Sequence[Segment], growth: float, load: float, modulus: float) -> float:
    k = 1 / modulus - growth / (load * sum(part.length / part.area for part in segments))
    for _ in range(20):
        k = 1 / modulus - (1 / modulus - k) * growth / exact_growth(segments, load, modulus, k)
    return k


@dataclass(frozen=True, slots=True)
class StretchedSpecimen:
    length: float
    shank: float
    # The change in time of flight, as a share of it.
    change: float


def beta_from_specimens(
    first: StretchedSpecimen, second: StretchedSpecimen, stress: float
) -> float:
    """From two bolts alike but for their shanks, at one shank stress: their ends cancel."""
    grown = first.length * first.change - second.length * second.change
    return grown / (stress * (first.shank - second.shank))
