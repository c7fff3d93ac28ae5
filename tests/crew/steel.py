"""Bolts as they truly are, in mm, N, MPa, µs and °C.

Sound is traced through each part of the bolt with its own strain and velocity. The constants of a
lot scatter about the handbook's as published measurements do.
"""

import math
from dataclasses import dataclass

PITCHES = {12: 1.75, 16: 2.0, 20: 2.5, 24: 3.0, 30: 3.5, 36: 4.0, 48: 5.0}
LEAST_YIELD = {"8.8": 640, "10.9": 940}
# What a gauge's maker and a careful laboratory would have given the crew.
HANDBOOK_STRESS_FACTOR = 0.275
HANDBOOK_WARMING = 103.5e-6
BETA_LONG, BETA_SHEAR, SHEAR_WARMING = 1.77e-5, 5.5e-6, 140e-6


def circle(diameter):
    return math.pi / 4 * diameter**2


class Lot:
    """One delivery of bolts of one size."""

    def __init__(self, draw, diameter, grade, clamp, headed=False):
        self.draw, self.diameter, self.clamp = draw, diameter, clamp
        self.pitch = pitch = PITCHES[diameter]
        self.length = clamp + 3 * diameter
        self.stress_area = circle(diameter - 0.9382 * pitch)
        self.least_yield_load = LEAST_YIELD[grade] * self.stress_area
        self.yield_load = self.least_yield_load * draw.uniform(1.03, 1.15)
        minor, flank = circle(diameter - 1.2269 * pitch), circle(diameter - 0.6495 * pitch)
        self.thread_area = draw.uniform(minor, flank)
        self.ends = diameter * draw.gauss(0.83 if headed else 1.0, 0.15)
        self.shank = 0.0
        self.modulus = draw.gauss(205_000, 2000)
        self.velocity = draw.gauss(5.9, 0.015)
        self.beta_long = 1 / (205_000 * HANDBOOK_STRESS_FACTOR * draw.gauss(1, 0.065))
        self.beta_shear = self.beta_long * BETA_SHEAR / BETA_LONG * draw.gauss(1, 0.05)
        self.warming = HANDBOOK_WARMING * draw.gauss(1.05, 0.13)
        self.shear_warming = SHEAR_WARMING * draw.gauss(1, 0.13)
        self.bend = draw.uniform(0, 1e-7)
        self.ratio = draw.gauss(1.83, 0.005)
        self.nut_factor = draw.uniform(0.12, 0.22)
        self.friction_scatter = draw.uniform(0.03, 0.15)
        # The clamped parts give way by this share of the bolt's own stretch.
        self.parts = draw.uniform(0.15, 0.6)

    def bolt(self, clamp=None, length=None):
        draw = self.draw
        return TrueBolt(
            self,
            clamp=(clamp or self.clamp) + draw.gauss(0, 0.4),
            length=(length or self.length) + draw.gauss(0, 0.3),
            acoustic=draw.gauss(1, 0.015),
            ratio=self.ratio + draw.gauss(0, 0.0003),
            nut_factor=self.nut_factor * draw.lognormvariate(0, self.friction_scatter),
        )


@dataclass
class TrueBolt:
    lot: Lot
    clamp: float
    length: float
    acoustic: float
    ratio: float
    nut_factor: float
    load: float = 0.0
    # The stretch that stays when the load is taken off.
    set_length: float = 0.0

    def parts(self, longer=0.0):
        """Returns the length and area of each stressed part."""
        lot = self.lot
        thread = self.clamp + lot.ends + longer - lot.shank
        return (lot.shank, circle(lot.diameter)), (thread, lot.thread_area)

    @property
    def load_per_degree(self):
        stretch = sum(length / area for length, area in self.parts()) / self.lot.modulus
        return self.lot.pitch / 360 / (stretch * (1 + self.lot.parts))

    def times(self, celsius, longer=0.0):
        """Returns the round trips of the longitudinal and the shear wave in the steel alone."""
        lot, warmer = self.lot, celsius - 20
        modulus = lot.modulus * (1 - 3.2e-4 * warmer)

        def path(beta):
            slowing = beta * self.acoustic - 1 / lot.modulus
            stresses = ((length, self.load / area) for length, area in self.parts(longer))
            more = sum(n * ((1 + s / modulus) / (1 - slowing * s) - 1) for n, s in stresses)
            return 2 * (self.length + self.set_length + more) / lot.velocity

        bend = lot.bend * warmer**2
        long = path(lot.beta_long) * (1 + lot.warming * warmer + bend)
        return long, path(lot.beta_shear) * self.ratio * (1 + lot.shear_warming * warmer + bend)

    def turn_to(self, amount, twisted=True):
        """Turns the nut to where an elastic bolt would carry `amount`. The rest is permanent."""
        limit = self.lot.yield_load * (self._under_torsion if twisted else 1)
        self.load = min(amount, limit)
        self.set_length += (amount - self.load) / self.load_per_degree * self.lot.pitch / 360

    @property
    def _under_torsion(self):
        twist = 1.56 * (0.043 + 1.155 * 0.75 * self.nut_factor)
        return 1 / math.sqrt(1 + 3 * twist**2)
