"""Which method a group uses, and the coefficients that were entered for it."""

from dataclasses import dataclass
from enum import StrEnum

from boltwright.core.bolt.plates import ClampedParts
from boltwright.core.errors import InputError
from boltwright.core.units.quantities import Quantity


class Method(StrEnum):
    ULTRASONIC = "ultrasonic"
    TWO_WAVE = "two-wave"
    TORQUE_ANGLE = "torque-angle"
    DISPLACEMENT = "displacement"

    @property
    def label(self) -> str:
        return {"ultrasonic": "ultrasound", "two-wave": "two waves"}.get(self, self.value)

    @property
    def rereads(self) -> bool:
        """Whether it can read a tight bolt without turning it."""
        return self in (Method.ULTRASONIC, Method.TWO_WAVE)

    @property
    def quantity(self) -> Quantity | None:
        """What its readings are; for ultrasound that depends on the gauge."""
        return {
            Method.TWO_WAVE: Quantity.TWO_WAVES,
            Method.TORQUE_ANGLE: Quantity.CLAMP_ANGLE,
            Method.DISPLACEMENT: Quantity.PAST_SNUG,
        }.get(self)


@dataclass(frozen=True, slots=True)
class Coefficients:
    """None has a default: published values belong to their authors' bolts."""

    # Shear over longitudinal time, unloaded at 20 °C, and its standard deviation over the lot.
    unloaded_ratio: float | None = None
    ratio_spread: float | None = None
    # Relative change of time for each pascal.
    beta_long: float | None = None
    beta_shear: float | None = None
    shear_temperature_factor: float | None = None
    shape_factor: float | None = None
    # Newtons a degree.
    coefficient: float | None = None
    snug_force: float | None = None
    sensitivity: float | None = None
    snug_torque: float | None = None
    clamped: ClampedParts | None = None

    def check(self) -> None:
        for field, low, high, usual in (
            ("unloaded_ratio", 1.3, 2.6, "steel has about 1.83"),
            ("ratio_spread", 1e-6, 0.05, "a good lot has about 0.0003"),
            ("beta_long", 1e-12, 1e-10, "steel has about 2e-5 /MPa"),
            ("beta_shear", -2e-11, 5e-11, "steel has about 5e-6 /MPa"),
            ("shear_temperature_factor", 1e-5, 6e-4, "it is over 100 ppm/°C in steel"),
            ("shape_factor", 0.3, 30, "it is usually 1 to 3"),
            ("coefficient", 1, 1e7, "an M20 bolt has a few kN a degree"),
            ("snug_force", 1, 5e7, "it is a load"),
            ("sensitivity", 1e6, 1e11, "an M20 bolt has a few tenths of a kN a µm"),
            ("snug_torque", 0.01, 2e5, "it is a torque"),
        ):
            value = getattr(self, field)
            if value is not None and not low <= value <= high:
                raise InputError(
                    f"That is no believable {field.replace('_', ' ')}; {usual}.", field
                )
        if (
            self.beta_long
            and self.beta_shear is not None
            and self.beta_shear > 0.8 * self.beta_long
        ):
            raise InputError("The shear β must be well below the longitudinal one.", "beta_shear")
        if self.unloaded_ratio is not None and self.ratio_spread is None:
            raise InputError("Give the ratio's spread too: 0.1 % is about 60 MPa.", "ratio_spread")


def recommend(tight: bool, flat_ends: bool, grip_in_diameters: float) -> tuple[Method, str]:
    """A method for the bolt, and why."""
    if flat_ends and grip_in_diameters >= 2:
        if tight:
            return Method.TWO_WAVE, (
                "It needs no reference, but its coefficients must be measured on loose bolts of "
                "the lot. If a bolt may be loosened, plain ultrasound is surer."
            )
        return Method.ULTRASONIC, "It is the surest, and the bolts can be audited later."
    why = "The grip is too short for ultrasound." if flat_ends else "Ultrasound needs flat ends."
    if tight:
        return Method.TORQUE_ANGLE, f"{why} Turning the nut 5 to 10° gives the load to ±25 %."
    return Method.DISPLACEMENT, f"{why} Once calibrated, the bolt end's travel gives about ±6 %."
