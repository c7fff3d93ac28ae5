"""The clamp angle of a torque-angle curve, by projecting its straight part back to its origin."""

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.torque_angle.breakaway import restarted, starts_tight
from boltwright.core.methods.torque_angle.curve import TorqueCurve, pull_in
from boltwright.core.methods.torque_angle.line import Analysis, Ends
from boltwright.core.methods.torque_angle.tightening import tightened
from boltwright.core.observation import CurveFacts

# A seized nut breaks away at far more than it then turns on, but not at three times as much.
_LEAST_AFTER_BREAKAWAY = 1 / 3


def analyse(
    recorded: TorqueCurve, audit: bool = False, points: Ends | None = None, prevailing: float = 0.0
) -> Analysis:
    """Returns a curve's clamp angle in degrees, with what else the curve shows.

    A line, torque = level + slope·angle, is fitted to the straight part. The elastic origin is
    where that line has the prevailing torque, and clamp angle = final angle − origin. It stands for
    a load only below yield, and while the friction stays the same. Source: PCB, "Advanced Bolt
    Torque Audit Yields Bolt Tension Data". The limits for refusing a curve are this project's
    assumptions.

    `points` are two angles that the operator has chosen as the ends of the straight part. An audit
    gives the clamp angle the bolt had before it was turned. `prevailing` is the prevailing torque
    for a curve that has no run-down to show it, as an audit has none.

    >>> angles = np.arange(0.0, 160.5, 0.5)
    >>> torques = 10 + 5 * np.maximum(angles - 100, 0)
    >>> round(analyse(TorqueCurve(angles, torques)).clamp_angle, 1)
    60.0
    """
    pull = pull_in(recorded)
    curve, peak = pull.rising, float(np.abs(recorded.torques).max())
    was_tight = audit or starts_tight(curve)
    if pull.turned_on_at is not None:
        if not was_tight or pull.turned_on_at < _LEAST_AFTER_BREAKAWAY:
            return _collapsed(curve, peak)
        raise UnusableReadingError(
            "The torque fell far after the nut broke away. The nut was seized, or its thread is "
            "stripping. Loosen it, and look at the thread."
        )
    if was_tight:
        return restarted(curve, peak, points, prevailing, audit)
    return tightened(curve, peak, points, prevailing)


def _collapsed(curve: TorqueCurve, peak: float) -> Analysis:
    """Describes a pull in which the bolt failed. Its line only joins the foot to the peak."""
    top = max(int(curve.torques.argmax()), 1)
    low = np.flatnonzero(curve.torques[:top] <= curve.torques.min() + 0.1 * np.ptp(curve.torques))
    first, last = float(curve.angles[low[-1] if len(low) else 0]), float(curve.angles[top])
    slope = peak / (last - first)
    failed_at = float(curve.torques.max())
    facts = CurveFacts(
        peak, 0.0, first, slope, (first, last), 0.0, yield_torque=failed_at, collapsed=True
    )
    return Analysis(curve, last - first, facts)
