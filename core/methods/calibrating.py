"""Fitting by whichever procedure was chosen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.bolt.materials import check_constants
from boltwright.core.calibration.fitting import ENOUGH_BOLTS, Fit, Point, by_specimen
from boltwright.core.calibration.saved import Procedure, Subject
from boltwright.core.errors import InputError
from boltwright.core.methods.two_wave import fits as other_fits
from boltwright.core.methods.ultrasonic import fits, time_to_load
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.core.text import counted
from boltwright.core.units.quantities import GAUGE_QUANTITIES

_FOR_ULTRASOUND: dict[Subject, Callable[[Procedure, Bolt, Sequence[Point]], Fit]] = {
    Subject.LOAD: fits.load,
    Subject.STRESS_FACTOR: fits.stress_factor,
    Subject.TEMPERATURE_FACTOR: fits.temperature_factor,
    Subject.VELOCITY: fits.velocity,
    Subject.ZERO: fits.zero,
    Subject.PLACEMENT: fits.placement,
}
_FOR_OTHERS = {
    Procedure.UNLOADED_RATIO: (Method.TWO_WAVE, other_fits.unloaded_ratio),
    Procedure.ANGLE_COEFFICIENT: (Method.TORQUE_ANGLE, other_fits.angle_coefficient),
    Procedure.TRAVEL: (Method.DISPLACEMENT, other_fits.travel),
}


def procedures_for(method: Method) -> list[Procedure]:
    if method is Method.ULTRASONIC:
        return [procedure for procedure in Procedure if procedure not in _FOR_OTHERS]
    own = [procedure for procedure, (used_by, _) in _FOR_OTHERS.items() if used_by is method]
    return own + [Procedure.TWO_SPECIMENS] * (method is Method.TWO_WAVE)


def fit(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    """Raises InputError, saying what is missing, until the points allow a result."""
    if not points:
        raise InputError("There are no points yet.")
    if len({point.seen.quantity for point in points}) > 1:
        raise InputError("The points mix kinds of gauge value. Use one kind throughout.")
    quantity = points[0].seen.quantity
    if procedure in _FOR_OTHERS:
        method, fitter = _FOR_OTHERS[procedure]
        if quantity is not method.quantity:
            raise InputError(f"This is for {method.label}, and the points hold a {quantity.label}.")
        found = fitter(procedure, plan, points)
    else:
        found = _fit_ultrasound(procedure, plan.bolt, points)
    return replace(found, warnings=(*_thin_evidence(found, points), *found.warnings))


def _fit_ultrasound(procedure: Procedure, bolt: Bolt, points: Sequence[Point]) -> Fit:
    quantity = points[0].seen.quantity
    takes_any = procedure.subject in (Subject.LOAD, Subject.PLACEMENT)
    if not quantity.needs_reference and not (takes_any and quantity in GAUGE_QUANTITIES):
        raise InputError(f"This needs the gauge's time or length, not its {quantity.label}.")
    rank = list(Subject).index
    beneath = tuple(c for c in bolt.calibrations if rank(c.subject) < rank(procedure.subject))
    found = _FOR_ULTRASOUND[procedure.subject](
        procedure, replace(bolt, calibrations=beneath), points
    )
    check_constants(found.calibration.constants)
    return found


def _thin_evidence(found: Fit, points: Sequence[Point]) -> Iterator[str]:
    calibration = found.calibration
    subject, bolts = calibration.subject, calibration.bolts
    if subject is Subject.PLACEMENT:
        if calibration.points < 8:
            yield f"Only {calibration.points} placings; eight or more give a steadier figure."
    elif subject is not Subject.ZERO and bolts < ENOUGH_BOLTS:
        yield f"Only {counted(bolts, 'bolt')}: use three or more, or the lot's spread is a guess."
    if subject in (Subject.LOAD, Subject.STRESS_FACTOR, Subject.TEMPERATURE_FACTOR, Subject.TRAVEL):
        few = [name for name, own in by_specimen(found.plotted).items() if len(own) < 3]
        if few:
            yield f"Too few points on bolt {', '.join(few[:5])}: take three beyond the first."
    if subject is Subject.TEMPERATURE_FACTOR:
        if calibration.span and calibration.span[1] - calibration.span[0] < 30:
            yield "The temperatures span under 30 °C; a wider range gives a surer factor."
    elif time_to_load.lacks_temperature(*(point.seen for point in points)):
        yield "Temperatures are missing, so the bolts are taken to have stayed equally warm."
