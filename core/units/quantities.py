"""What an instrument can send."""

from enum import StrEnum
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure, Units

COLDEST, HOTTEST = -100.0, 600.0


class Quantity(StrEnum):
    ROUND_TRIP = "round-trip"
    ONE_WAY = "one-way"
    LENGTH = "length"
    COMPENSATED_LENGTH = "compensated-length"
    ELONGATION = "elongation"
    LOAD = "load"
    TWO_WAVES = "two-waves"
    CLAMP_ANGLE = "clamp-angle"
    PAST_SNUG = "past-snug"
    TEMPERATURE = "temperature"
    TORQUE = "torque"
    DISPLACEMENT = "displacement"
    RESISTANCE = "resistance"

    @property
    def label(self) -> str:
        return _FACTS[self].label

    @property
    def measure(self) -> Measure:
        return _FACTS[self].measure

    @property
    def json_key(self) -> str:
        """Returns its key in JSON, where the value is in the metric unit of its measure."""
        return _FACTS[self].json_key

    @property
    def dimension(self) -> Dimension:
        return Units.METRIC.unit(self.measure).dimension

    @property
    def family(self) -> "Quantity":
        """Values can be compared within a family, and not between two."""
        alike = {
            Quantity.ONE_WAY: Quantity.ROUND_TRIP,
            Quantity.COMPENSATED_LENGTH: Quantity.LENGTH,
        }
        return alike.get(self, self)

    @property
    def needs_reference(self) -> bool:
        """False where the gauge holds the bolt's reference itself, or the method has none."""
        return self.family in (Quantity.ROUND_TRIP, Quantity.LENGTH)

    @property
    def takes_reference(self) -> bool:
        return self.needs_reference or self is Quantity.TWO_WAVES

    @property
    def has_shear(self) -> bool:
        """Returns whether a shear time comes with each value."""
        return self is Quantity.TWO_WAVES

    @property
    def needs_temperature(self) -> bool:
        """False where the gauge has already compensated."""
        return self in (Quantity.ROUND_TRIP, Quantity.ONE_WAY, Quantity.LENGTH, Quantity.TWO_WAVES)


class _Facts(NamedTuple):
    label: str
    measure: Measure
    json_key: str


_FACTS = {
    Quantity.ROUND_TRIP: _Facts("round-trip time", Measure.TIME, "tof_us"),
    Quantity.ONE_WAY: _Facts("one-way time", Measure.TIME, "one_way_us"),
    Quantity.LENGTH: _Facts("ultrasonic length", Measure.FINE_LENGTH, "ultrasonic_length_mm"),
    Quantity.COMPENSATED_LENGTH: _Facts(
        "compensated length", Measure.FINE_LENGTH, "compensated_length_mm"
    ),
    Quantity.ELONGATION: _Facts("elongation", Measure.FINE_LENGTH, "elongation_mm"),
    Quantity.LOAD: _Facts("load", Measure.LOAD, "load_kn"),
    Quantity.TWO_WAVES: _Facts("longitudinal time", Measure.TIME, "tof_long_us"),
    Quantity.CLAMP_ANGLE: _Facts("clamp angle", Measure.FINE_ANGLE, "clamp_angle_deg"),
    Quantity.PAST_SNUG: _Facts("travel past snug", Measure.TRAVEL, "past_snug_um"),
    Quantity.TEMPERATURE: _Facts("temperature", Measure.TEMPERATURE, "temperature_c"),
    Quantity.TORQUE: _Facts("torque", Measure.TORQUE, "torque_nm"),
    Quantity.DISPLACEMENT: _Facts("displacement", Measure.TRAVEL, "displacement_um"),
    Quantity.RESISTANCE: _Facts("resistance", Measure.RESISTANCE, "resistance_ohm"),
}
GAUGE_QUANTITIES = (
    Quantity.ROUND_TRIP,
    Quantity.ONE_WAY,
    Quantity.LENGTH,
    Quantity.COMPENSATED_LENGTH,
    Quantity.ELONGATION,
    Quantity.LOAD,
)


def checked_temperature(celsius: float) -> float:
    if not COLDEST <= celsius <= HOTTEST:
        raise InputError(
            f"{celsius:.0f} °C is not a believable bolt temperature "
            f"({COLDEST:.0f} to {HOTTEST:.0f} °C). Check the value and its unit."
        )
    return celsius
