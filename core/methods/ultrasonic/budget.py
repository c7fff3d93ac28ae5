"""The standard uncertainties of an ultrasonic load, cause by cause.

The 5 % for table constants is half of the ±10 % that Resonic Instruments, "Ultrasonic Measurement
of Fasteners", states. All other figures are this project's assumptions for careful field work, on a
bolt below yield. The example is an M20 stud with an effective length of 200 mm:

>>> from boltwright.core.bolt import geometry, materials, threads
>>> steel, m20 = materials.table_material("8.8"), threads.parse_thread("M20")
>>> stud = Bolt(steel, m20, geometry.JointType.STUD, clamp=0.180, length=0.240)
>>> cold, warm = (Observation(Quantity.ROUND_TRIP, 82e-6, celsius) for celsius in (20, 30))
>>> round(geometry_uncertainty(stud), 4)  # √(0.5² + 3²) / 200
0.0152
>>> [round(part.standard) for part in scale_contributions(stud, warm, 100e3)]
[5000, 1521]
>>> round(temperature_uncertainty(stud, warm, cold), 3)  # 0.5·√3
0.866
>>> round(placement_uncertainty(stud, warm, cold) * 1e9, 2)  # 3·√2
4.24
"""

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
    """Returns the uncertainty from the bolt's lengths, as a share of the load.

    u = √((0.5 mm)² + (0.15·D)²) / effective length. The first term is for measuring the clamp
    length. The second is for the ends, on which published rules differ.
    """
    ends = END_ALLOWANCE_IN_DIAMETERS * bolt.thread.diameter
    return math.hypot(CLAMP_MEASUREMENT, ends) / bolt.effective_length


def scale_calibration(bolt: Bolt, quantity: Quantity) -> Calibration | None:
    """Returns the calibration that takes the place of the table's ±10 %, if there is one."""
    by_stress_factor = bolt.calibration(Subject.STRESS_FACTOR) if quantity.needs_reference else None
    return bolt.load_calibration(quantity) or by_stress_factor


def scale_contributions(bolt: Bolt, seen: Observation, load: float) -> list[Contribution]:
    """Returns the contributions in N that make every load of a bolt too high or too low alike.

    One is the geometry's. The other is 5 % of the load F, or with a calibration √((s·F)² + misfit²
    + e²). s is the calibration's relative uncertainty, with 1.5 % for the modulus unless it was
    made with known loads. e grows with how far F is outside its span.
    """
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
    """Returns the uncertainty of the change in temperature between two readings, in °C.

    u = √(2·(0.5 °C)² + (s·ΔT)²). s is the temperature factor's relative uncertainty: 5 %, or that
    of a calibration which covers both temperatures. If a temperature is needed and missing,
    u is 5 °C.
    """
    first, second = reference.temperature, seen.temperature
    if first is None or second is None:
        if seen.lacks_temperature or reference.lacks_temperature:
            return UNKNOWN_TEMPERATURE_CHANGE
        return math.hypot(THERMOMETER, THERMOMETER)
    share = TEMPERATURE_FACTOR_SHARE
    calibration = bolt.calibration(Subject.TEMPERATURE_FACTOR)
    if calibration and seen.quantity.needs_temperature and _covers(calibration, first, second):
        share = calibration.uncertainty / calibration.value
    return math.hypot(THERMOMETER, THERMOMETER, share * (second - first))


def placement_uncertainty(bolt: Bolt, seen: Observation, reference: Observation) -> float:
    """Returns the uncertainty from placing the transducer twice, in seconds of round trip.

    u = √(2·p² + Σz²). For one placing, p is 15 ns on a single echo. Otherwise it is as calibrated,
    or else 1 ns between two echoes and 3 ns from a gauge. The z are those of two transducers'
    zeros.
    """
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
