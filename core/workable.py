"""The least that a stored plan must meet for its figures to be worked out.

These are not the limits on new input, which are the `check` methods and may change with a release.
Tightening a rule here would make saved jobs unreadable.
"""

from boltwright.core.bolt.geometry import Bolt
from boltwright.core.calibration.saved import CONSTANT_NAMES, EXTRA_NAMES, Calibration, Subject
from boltwright.core.errors import InputError
from boltwright.core.plans.bolt_up import Pattern
from boltwright.core.plans.coefficients import Coefficients
from boltwright.core.plans.plan import Plan

_MOST_BOLTS = 10_000
_MOST_DAYS = 1_000_000
# Products and squares of figures within this size neither overflow nor round to zero.
_LARGEST = 1e20


def check_workable(plan: Plan) -> None:
    """Each step relies on those before it."""
    _require(1 <= plan.bolts <= _MOST_BOLTS, "number of bolts")
    _require(_has_bolt_up(plan), "way of tightening")
    _require(_has_material(plan.bolt), "material")
    _require(all(map(_is_usable, plan.bolt.calibrations)), "calibration")
    _require(_has_sizes(plan.bolt) and _is_stiff(plan.bolt), "shape of the bolt")
    _require(_are_usable(plan.coefficients), "set of coefficients")
    _require(0 < plan.target.tolerance < 1 and _positive(plan.band.target), "target")


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise InputError(f"The setup's {what} is impossible.")


def _positive(*figures: float | None) -> bool:
    return all(figure is None or 1 / _LARGEST < figure < _LARGEST for figure in figures)


def _not_negative(*figures: float | None) -> bool:
    return all(figure is None or 0 <= figure < _LARGEST for figure in figures)


def _bounded(*figures: float | None) -> bool:
    return all(figure is None or abs(figure) < _LARGEST for figure in figures)


def _has_bolt_up(plan: Plan) -> bool:
    own, every = plan.bolt_up, set(plan.positions)
    return (
        0 <= plan.layout.rows <= plan.bolts
        and len(plan.layout.names) in (0, plan.bolts)
        and set(own.own_order) <= every
        and (own.pattern is not Pattern.OWN or sorted(own.own_order) == sorted(every))
        and all(0 < share < _LARGEST for share in own.passes)
        and own.by_torque < every
        and _positive(own.audit_sample)
        and (own.audit_days is None or 1 <= own.audit_days <= _MOST_DAYS)
    )


def _has_material(bolt: Bolt) -> bool:
    material = bolt.material
    return (
        _positive(material.stress_factor, material.velocity, material.modulus)
        and _positive(material.yield_strength, material.tensile_strength)
        and _bounded(material.temperature_factor)
    )


def _is_usable(calibration: Calibration) -> bool:
    # These two are times, and nothing is divided by them.
    is_time = calibration.subject in (Subject.ZERO, Subject.PLACEMENT)
    extras = calibration.extras
    return (
        (_bounded(calibration.value) if is_time else _positive(calibration.value))
        and _not_negative(calibration.uncertainty, calibration.misfit)
        and _bounded(calibration.offset, *(calibration.span or ()), *extras.values())
        and _positive(*calibration.constants.values())
        and set(calibration.constants) <= set(CONSTANT_NAMES)
        and set(extras) <= set(EXTRA_NAMES)
        and (
            "beta_shear" not in extras or extras["beta_shear"] < extras.get("beta_long", -_LARGEST)
        )
    )


def _has_sizes(bolt: Bolt) -> bool:
    thread = bolt.thread
    return (
        _positive(thread.diameter, thread.pitch, thread.minor_diameter, bolt.clamp, bolt.length)
        and _positive(bolt.given_area, bolt.given_effective_length, bolt.nut_height)
        and _not_negative(bolt.bore)
        and all(_not_negative(s.length) and _positive(s.diameter) for s in bolt.plain_sections)
    )


def _is_stiff(bolt: Bolt) -> bool:
    areas = bolt.stress_area, bolt.net_area(bolt.thread.root_area)
    return _positive(*areas) and _positive(bolt.load_factor)


def _are_usable(given: Coefficients) -> bool:
    long, shear = given.beta_long, given.beta_shear
    return (
        _positive(given.unloaded_ratio, long, given.shape_factor)
        and _positive(given.coefficient, given.sensitivity)
        and _not_negative(given.ratio_spread, given.snug_force, given.snug_torque)
        and _bounded(shear, given.shear_temperature_factor)
        and (long is None or shear is None or shear < long)
        and (given.unloaded_ratio is None or given.ratio_spread is not None)
        and (given.clamped is None or _not_negative(given.clamped.compliance))
    )
