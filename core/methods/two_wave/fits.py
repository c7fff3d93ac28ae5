"""The calibration of two waves: the ratio of their times in loose bolts of a lot."""

import math
from dataclasses import replace
from statistics import fmean

from boltwright.core.calibration.fitting import Fit, mean_ratio
from boltwright.core.calibration.saved import Calibration, Procedure
from boltwright.core.methods.method import Calibrator, Trial
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.two_wave.waves import WaveCoefficients
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.units.display import Measure, Units


def unloaded_ratio(trial: Trial) -> Fit:
    """Fits m₀, the `mean_ratio` of shear to longitudinal time at 20 °C, over loose bolts.

    Its standard uncertainty is m₀·√(s² + (1 ns / longitudinal time)²), where s is the lot's spread.
    Below three bolts, this project assumes that s is at least 0.1 %.
    """
    pairs = [(p.specimen, *two_times.standard_times(trial.plan, p.seen)) for p in trial.points]
    ratio, spread, plotted = mean_ratio(pairs, unmeasured=0.001)
    # Bolts that agree by chance must not promise more than the timing can give.
    uncertainty = ratio * math.hypot(spread, budget.TIMING / plotted[0].x)
    WaveCoefficients(unloaded_ratio=ratio, ratio_spread=uncertainty).check()
    axes = ("longitudinal time", Measure.TIME), ("shear time", Measure.TIME)
    found = trial.calibration(plotted, ratio, uncertainty)
    specimen = replace(
        found.specimen,
        round_trip=fmean(point.x for point in plotted),
        temperature=fmean(point.seen.temperature or 0.0 for point in trial.points),
    )
    return Fit(replace(found, specimen=specimen), plotted, *axes)


def _summary(found: Calibration, units: Units) -> str:
    return f"{found.value:.5f} ± {found.expanded:.5f}"


UNLOADED_RATIO = Calibrator(
    Procedure.UNLOADED_RATIO, unloaded_ratio, _summary, one_point_a_bolt=True
)
