"""The calibration of two waves: the ratio of their times in loose bolts of a lot."""

import math
from collections.abc import Sequence

from boltwright.core.calibration.fitting import (
    Fit,
    Point,
    calibration_of,
    mean_ratio,
)
from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.two_wave.two_times import WaveCoefficients
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.plans.plan import Plan
from boltwright.core.units.display import Measure


def unloaded_ratio(procedure: Procedure, plan: Plan, points: Sequence[Point]) -> Fit:
    pairs = [(point.specimen, *two_times.standard_times(plan, point.seen)) for point in points]
    ratio, spread, plotted = mean_ratio(pairs, unmeasured=0.001)
    # Bolts that agree by chance must not promise more than the timing can give.
    doubt = ratio * math.hypot(spread, budget.TIMING / plotted[0].x)
    WaveCoefficients(unloaded_ratio=ratio, ratio_spread=doubt).check()
    calibration = calibration_of(
        procedure, plan.bolt.as_specimen(points[0].seen), plotted, ratio, doubt
    )
    return Fit(
        calibration, plotted, ("longitudinal time", Measure.TIME), ("shear time", Measure.TIME)
    )
