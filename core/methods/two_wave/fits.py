"""The calibrations of two waves, torque-angle and displacement."""

import math
from collections.abc import Sequence
from dataclasses import replace

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.materials import check_constants
from boltwright.core.bolt.models import StretchedSpecimen, beta_from_specimens
from boltwright.core.calibration.fitting import (
    LOAD_CELL,
    Fit,
    Pair,
    Point,
    calibration_of,
    fitted_line,
    known_of,
    lot_spread,
    mean_ratio,
)
from boltwright.core.calibration.saved import Calibration, Procedure, Specimen
from boltwright.core.errors import InputError
from boltwright.core.methods import rates
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.plans.coefficients import Coefficients
from boltwright.core.plans.plan import Plan
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity

# Of a length, and of a relative change in time: standard uncertainties, assumed.
_SHANK_LENGTH = 0.5e-3
_CHANGE = 3e-5


def unloaded_ratio(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    pairs = [(point.specimen, *two_times.standard_times(plan, point.seen)) for point in points]
    ratio, spread, plotted = mean_ratio(pairs, unmeasured=0.001)
    # Bolts that agree by chance must not promise more than the timing can give.
    doubt = ratio * math.hypot(spread, budget.TIMING / plotted[0].x)
    Coefficients(unloaded_ratio=ratio, ratio_spread=doubt).check()
    calibration = calibration_of(
        procedure, plan.bolt.as_specimen(points[0].seen), plotted, ratio, doubt
    )
    return Fit(
        calibration, plotted, ("longitudinal time", Measure.TIME), ("shear time", Measure.TIME)
    )


def angle_coefficient(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    line = fitted_line(_loaded_pairs(points), through_zero=True)
    if line.slope > 1.3 * rates.angle_coefficient(
        plan.bolt.thread.pitch, 1 / plan.bolt.load_factor
    ):
        raise InputError("That is more load a degree than the bolt alone allows. Check the units.")
    calibration = line.calibration(
        procedure, plan.bolt.as_specimen(points[0].seen), points, rates.UNCALIBRATED_ANGLE
    )
    axes = ("clamp angle", Measure.FINE_ANGLE), ("known load", Measure.LOAD)
    return Fit(calibration, line.plotted, *axes)


def travel(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    line = fitted_line(_loaded_pairs(points), through_zero=False)
    if line.offset <= 0 or line.slope > 1.3 * plan.bolt.load_factor:
        raise InputError("These points give no believable snug force and slope. Check the units.")
    calibration = replace(
        line.calibration(procedure, plan.bolt.as_specimen(points[0].seen), points),
        span=(line.offset, line.span[1]),
    )
    axes = ("travel past snug", Measure.TRAVEL), ("known load", Measure.LOAD)
    return Fit(calibration, line.plotted, *axes)


def two_specimens(
    bolt: Bolt,
    long: tuple[StretchedSpecimen, StretchedSpecimen],
    shear: tuple[StretchedSpecimen, StretchedSpecimen] | None,
    stress: float,
) -> Calibration:
    """β of the longitudinal wave, and of the shear wave if it was timed too."""
    first, second = long
    apart = abs(first.shank - second.shank)
    if not all(0 < one.shank < one.length for one in long) or apart < 0.1 * first.length:
        raise InputError("The shanks must differ by a tenth of the length or more.", "shank_2")
    if stress <= 0 or (beta := beta_from_specimens(*long, stress)) <= 0:
        raise InputError("The longer shank must show the greater change.", "long_2")
    extras = {"beta_long": beta}
    if shear is not None:
        extras["beta_shear"] = beta_from_specimens(*shear, stress)
    Coefficients(beta_long=beta, beta_shear=extras.get("beta_shear")).check()
    modulus = bolt.constants.modulus
    factor = 1 / (beta * modulus)
    check_constants({"stress_factor": factor})
    by_time = math.hypot(first.length, second.length) * _CHANGE / (beta * stress * apart)
    # Two bolts say little about their lot.
    share = math.hypot(lot_spread([1.0]), LOAD_CELL, by_time, math.sqrt(2) * _SHANK_LENGTH / apart)
    specimen = Specimen(bolt.material.name, bolt.thread.name, bolt.shape, Quantity.ROUND_TRIP)
    constants = {"stress_factor": factor, "modulus": modulus}
    return Calibration(
        Procedure.TWO_SPECIMENS,
        specimen,
        factor,
        factor * share,
        2,
        2,
        constants=constants,
        extras=extras,
    )


def _loaded_pairs(points: Sequence[Point]) -> list[Pair]:
    if any(point.seen.curve and point.seen.curve.yield_torque for point in points):
        raise InputError("A curve went past yield. Take that point back.")
    pairs = [(p.specimen, p.seen.value, known_of(p)) for p in points if known_of(p) > 0]
    if not pairs:
        raise InputError("Add a point under load.")
    return pairs
