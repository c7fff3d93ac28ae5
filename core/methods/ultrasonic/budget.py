"""The uncertainty of an ultrasonic load, source by source."""

import math

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.calibration.saved import Calibration, Subject
from boltwright.core.observation import Observation
from boltwright.core.uncertainty import Cause, Contribution
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity

# Standard uncertainties assumed where nothing was measured; docs/methods.md gives the reasons.
TABLE_CONSTANTS = 0.05
MODULUS = 0.015
CLAMP_MEASUREMENT = 0.5e-3
END_ALLOWANCE_IN_DIAMETERS = 0.15
THERMOMETER = 0.5
UNKNOWN_TEMPERATURE_CHANGE = 5.0
TEMPERATURE_FACTOR_SHARE = 0.05
TIMING = 1e-9
PLACEMENT = 3e-9
# Two echoes cancel the couplant and leave the sound path; one echo keeps all of the couplant.
PLACEMENT_BETWEEN_ECHOES = 1e-9
PLACEMENT_ON_ONE_ECHO = 15e-9


def geometry_uncertainty(bolt: Bolt) -> float:
    """As a share of the load."""
    ends = END_ALLOWANCE_IN_DIAMETERS * bolt.thread.diameter
    return math.hypot(CLAMP_MEASUREMENT, ends) / bolt.effective_length


def scale_calibration(bolt: Bolt, quantity: Quantity) -> Calibration | None:
    """Returns the calibration that takes the place of the table's ±10 %, if there is one."""
    by_stress_factor = bolt.calibration(Subject.STRESS_FACTOR) if quantity.needs_reference else None
    return bolt.load_calibration(quantity) or by_stress_factor


def scale_contributions(bolt: Bolt, seen: Observation, load: float) -> list[Contribution]:
    """The sources that make every load of a bolt too high or too low alike."""
    calibration, size = scale_calibration(bolt, seen.quantity), abs(load)
    geometry = geometry_uncertainty(bolt)
    if calibration is None:
        scale = Contribution(Cause.CONSTANTS, TABLE_CONSTANTS * size, systematic=True)
    else:
        share = calibration.uncertainty / calibration.value
        if calibration.procedure.known is not Measure.LOAD:
            share = math.hypot(share, MODULUS)
        elif bolt.is_shaped_like(calibration):
            # Known loads on this very geometry took the rule's error up with the rest.
            geometry = CLAMP_MEASUREMENT / bolt.effective_length
        beyond = calibration.beyond_span(load)
        # Outside its span a calibration is worth no more than the table, and its offset nothing.
        unproven = TABLE_CONSTANTS * beyond + min(abs(calibration.offset) / 2, beyond)
        standard = math.hypot(share * size, calibration.misfit, unproven)
        scale = Contribution(Cause.CALIBRATION, standard, systematic=True)
    return [scale, Contribution(Cause.GEOMETRY, geometry * size, systematic=True)]


def temperature_uncertainty(bolt: Bolt, seen: Observation, reference: Observation) -> float:
    """In degrees."""
    first, second = reference.temperature, seen.temperature
    if first is None or second is None:
        if any(one.lacks_temperature for one in (seen, reference)):
            return UNKNOWN_TEMPERATURE_CHANGE
        return math.hypot(THERMOMETER, THERMOMETER)
    share = TEMPERATURE_FACTOR_SHARE
    calibration = bolt.calibration(Subject.TEMPERATURE_FACTOR)
    if calibration and seen.quantity.needs_temperature and _covers(calibration, first, second):
        share = calibration.uncertainty / calibration.value
    return math.hypot(THERMOMETER, THERMOMETER, share * (second - first))


def placement_uncertainty(bolt: Bolt, seen: Observation, reference: Observation) -> float:
    """In seconds of round trip, for the two placings together."""
    if seen.echo is not None and seen.echo.echoes == 1:
        each = PLACEMENT_ON_ONE_ECHO
    elif measured := bolt.calibration(Subject.PLACEMENT):
        each = measured.uncertainty
    else:
        each = PLACEMENT_BETWEEN_ECHOES if seen.echo else PLACEMENT
    zeros = bolt.zeros_between(seen.transducer, reference.transducer) if not seen.echo else ()
    return math.hypot(each, each, *(zero.uncertainty for zero in zeros))


def _covers(calibration: Calibration, *temperatures: float) -> bool:
    return not any(calibration.beyond_span(temperature) for temperature in temperatures)
