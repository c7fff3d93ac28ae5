"""The coefficients of the two waves, as entered or calibrated for a group."""

from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.bounds import are_bounded, are_not_negative, are_positive
from boltwright.core.calibration.saved import Subject
from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.coefficients import within
from boltwright.core.methods.ultrasonic import budget
from boltwright.core.methods.ultrasonic.specimens import Betas
from boltwright.core.plans.plan import Plan

PLAUSIBLE_RATIO = (1.3, 2.6)


@dataclass(frozen=True)
class WaveCoefficients(Betas):
    # Shear over longitudinal time, unloaded at 20 °C, and its standard deviation over the lot.
    unloaded_ratio: float | None = within(*PLAUSIBLE_RATIO, "steel has about 1.83")
    ratio_spread: float | None = within(1e-6, 0.05, "a good lot has about 0.0003")
    shear_temperature_factor: float | None = within(1e-5, 6e-4, "it is over 100 ppm/°C in steel")
    shape_factor: float | None = within(0.3, 30, "it is usually 1 to 3")

    def check(self) -> None:
        super().check()
        if self.unloaded_ratio is not None and self.ratio_spread is None:
            raise InputError("Give the ratio's spread too: 0.1 % is about 60 MPa.", "ratio_spread")

    def is_workable(self) -> bool:
        long, shear = self.beta_long, self.beta_shear
        return (
            are_positive(self.unloaded_ratio, long, self.shape_factor)
            and are_not_negative(self.ratio_spread)
            and are_bounded(shear, self.shear_temperature_factor)
            and (long is None or shear is None or shear < long)
            and (self.unloaded_ratio is None or self.ratio_spread is not None)
        )


class Waves(NamedTuple):
    """Holds a group's coefficients, entered or calibrated. `beta_uncertainty` is a share of β."""

    beta_long: float
    beta_shear: float
    beta_uncertainty: float
    shape_factor: float
    # The ratio and its standard uncertainty, or None until it has been measured.
    unloaded_ratio: tuple[float, float] | None


def waves_of(plan: Plan) -> Waves:
    """Returns the group's coefficients. Raises UnusableReadingError if some are missing."""
    given, bolt = WaveCoefficients.of(plan), plan.bolt
    beta_long, beta_shear, share = given.beta_long, given.beta_shear, budget.TABLE_CONSTANTS
    measured = bolt.calibration(Subject.STRESS_FACTOR)
    if measured is not None and "beta_shear" in measured.extras:
        beta_long, beta_shear = measured.extras["beta_long"], measured.extras["beta_shear"]
        share = measured.uncertainty / measured.value
    if beta_long is None or beta_shear is None or given.shear_temperature_factor is None:
        raise UnusableReadingError(
            "Two waves need both β and the shear wave's temperature factor for this steel, and "
            "nobody has measured or entered them. Enter them in Setup (s)."
        )
    ratio = None
    if lot := bolt.calibration(Subject.UNLOADED_RATIO):
        ratio = lot.value, lot.uncertainty
    elif given.unloaded_ratio is not None and given.ratio_spread is not None:
        ratio = given.unloaded_ratio, given.ratio_spread
    return Waves(beta_long, beta_shear, share, given.shape_factor or bolt.shape_factor, ratio)


def load_per_difference(plan: Plan, waves: Waves) -> float:
    """Returns the load in N for each unit of relative difference between the two times."""
    return waves.shape_factor / (waves.beta_long - waves.beta_shear) * plan.bolt.shank_area


def shear_factor_of(plan: Plan) -> float:
    return WaveCoefficients.of(plan).shear_temperature_factor or 0.0
