"""Load from the travel past snug, and the calibration of the snug force and sensitivity.

"The paper" is the study of an LVDT-based preload monitoring system (L-PMS) on truck wheel bolts.
"""

import math
from dataclasses import dataclass, replace

from boltwright.core.bounds import are_not_negative, are_positive
from boltwright.core.calibration.fitting import Fit, fitted_line
from boltwright.core.calibration.saved import Calibration, Subject
from boltwright.core.errors import InputError, NoLoadError
from boltwright.core.methods import rates
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.method import Trial, estimate_of
from boltwright.core.observation import Observation, SnugBy
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Cause, Contribution, Estimate
from boltwright.core.units.display import Measure, Units

# These are standard uncertainties. The last is in metres, and the others are shares.
_CALIBRATED_LIMIT, _UNPROVEN_LIMIT = 0.03, 0.06
_ENTERED_SENSITIVITY = 0.024 / 0.662
_CALCULATED_SENSITIVITY = 0.10
_SNUG_FORCE = {SnugBy.RESISTANCE: 1.4 / 42.1, SnugBy.TORQUE: 0.165, SnugBy.KEY: 0.25}
_INDICATOR = 0.5e-6


@dataclass(frozen=True)
class TravelCoefficients(rates.ClampedCoefficients):
    snug_force: float | None = within(1, 5e7, "it is a load")
    sensitivity: float | None = within(1e6, 1e11, "an M20 bolt has a few tenths of a kN a µm")
    snug_torque: float | None = within(0.01, 2e5, "it is a torque")

    def is_workable(self) -> bool:
        has_snug = are_not_negative(self.snug_force, self.snug_torque)
        return super().is_workable() and are_positive(self.sensitivity) and has_snug


def travel_load(snug_force: float, sensitivity: float, past_snug: float) -> float:
    """Returns the load in N: snug force + sensitivity·travel past snug.

    The sensitivity is in N/m and the travel in metres. It holds from snug up to yield. The source
    and the example are the paper's.

    >>> round(travel_load(42.1e3, 0.662e9, 31.34e-6) / 1e3, 2)
    62.85
    """
    return snug_force + sensitivity * past_snug


def sensitivity(plan: Plan) -> rates.Rate | None:
    """Returns the load in N for each metre of travel, or None if it is unknown."""
    return rates.best_rate(plan, Subject.TRAVEL, TravelCoefficients.of(plan).sensitivity, 1.0)


def snug_force(plan: Plan) -> float | None:
    """Returns the calibrated or entered load at snug in N, or None if it is unknown."""
    calibration = plan.bolt.calibration(Subject.TRAVEL)
    return calibration.offset if calibration else TravelCoefficients.of(plan).snug_force


def displacement_load(plan: Plan, seen: Observation) -> Estimate:
    """Returns the `travel_load` with its budget. Raises NoLoadError if there is none."""
    rate, force = sensitivity(plan), snug_force(plan)
    if seen.value < 0:
        raise NoLoadError("The bolt is below snug, where travel gives no load.")
    if rate is None or force is None:
        raise NoLoadError(
            "No snug force and sensitivity are known for this joint. Calibrate them (k), or "
            "enter them in Setup."
        )
    load = travel_load(force, rate.value, seen.value)
    return estimate_of(plan.bolt, load, *travel_budget(force, rate, seen))


def travel_budget(force: float, rate: rates.Rate, seen: Observation) -> list[Contribution]:
    """Returns the standard uncertainties in N of a `travel_load`, whose snug force is `force`.

        sensitivity = s·(load − force), or else the `calibrated_part`
        snug        = √((c·force)² + (rate·uncertainty of the snug point)²)
        indicator   = rate·√((0.5 µm)² + scatter²)

    From the paper's scatter, s is 3.6 % for an entered rate, and c is 3.3 % for snug by resistance
    or 16.5 % by torque. This project assumes the 0.5 µm, s = 10 % for a calculated rate, and
    c = 25 % for snug by a key. A last part brings the total up to 3 % of the load with a
    calibration, and else to 6 %. The paper reached ±6 % on one prepared joint, and its scatter
    doubled without the flat disc on the bolt's end.

    >>> from boltwright.core.units.quantities import Quantity
    >>> seen = Observation(Quantity.PAST_SNUG, 100e-6)
    >>> [round(part.standard) for part in travel_budget(40e3, rates.Rate(0.662e9, "entered"), seen)]
    [2400, 10000, 331]
    """
    load = travel_load(force, rate.value, seen.value)
    by, snug_uncertainty = (seen.snug.by, seen.snug.uncertainty) if seen.snug else (SnugBy.KEY, 0.0)
    if rate.calibration is not None:
        scale = rates.calibrated_part(rate.calibration, load, _CALCULATED_SENSITIVITY)
    else:
        share = _ENTERED_SENSITIVITY if rate.origin == "entered" else _CALCULATED_SENSITIVITY
        scale = Contribution(Cause.SENSITIVITY, share * (load - force), systematic=True)
    snug = math.hypot(_SNUG_FORCE[by] * force, snug_uncertainty * rate.value)
    indicator = rate.value * math.hypot(_INDICATOR, seen.scatter)
    parts = [scale, Contribution(Cause.SNUG, snug), Contribution(Cause.INDICATOR, indicator)]
    least = _UNPROVEN_LIMIT if rate.calibration is None else _CALIBRATED_LIMIT
    shortfall = (least * load) ** 2 - sum(part.standard**2 for part in parts)
    if shortfall > 0:
        parts.append(Contribution(Cause.METHOD, math.sqrt(shortfall)))
    return parts


def fit_travel(trial: Trial) -> Fit:
    """Fits `travel_load` to known loads. The slope is the sensitivity, the offset snug force."""
    line = fitted_line(rates.loaded_pairs(trial.points), through_zero=False)
    if line.offset <= 0 or line.slope > 1.3 * trial.plan.bolt.load_factor:
        raise InputError("These points give no believable snug force and slope. Check the units.")
    calibration = replace(trial.line_calibration(line), span=(line.offset, line.span[1]))
    axes = ("travel past snug", Measure.TRAVEL), ("known load", Measure.LOAD)
    return Fit(calibration, line.plotted, *axes)


def travel_summary(found: Calibration, units: Units) -> str:
    rate = found.shown_as(Measure.SENSITIVITY, units)
    return f"snug at {units.show(found.offset, Measure.LOAD)}, then {rate}"
