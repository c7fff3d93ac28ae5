"""What an instrument can send."""

from functools import cached_property
from typing import Any

from boltwright.core.enums import DescribedEnum
from boltwright.core.errors import InputError
from boltwright.core.units.definitions import Dimension
from boltwright.core.units.display import Measure, Units

COLDEST, HOTTEST = -100.0, 600.0


class Quantity(DescribedEnum):
    """A quantity is a kind of value, with a label, a measure and a key in JSON.

    In JSON the value is in the metric unit of its measure.
    """

    ROUND_TRIP = "round-trip", "round-trip time", Measure.TIME, "tof_us"
    ONE_WAY = "one-way", "one-way time", Measure.TIME, "one_way_us"
    LENGTH = "length", "ultrasonic length", Measure.FINE_LENGTH, "ultrasonic_length_mm"
    COMPENSATED_LENGTH = (
        "compensated-length",
        "compensated length",
        Measure.FINE_LENGTH,
        "compensated_length_mm",
    )
    ELONGATION = "elongation", "elongation", Measure.FINE_LENGTH, "elongation_mm"
    LOAD = "load", "load", Measure.LOAD, "load_kn"
    TWO_WAVES = "two-waves", "longitudinal time", Measure.TIME, "tof_long_us"
    CLAMP_ANGLE = "clamp-angle", "clamp angle", Measure.FINE_ANGLE, "clamp_angle_deg"
    PAST_SNUG = "past-snug", "travel past snug", Measure.TRAVEL, "past_snug_um"
    TEMPERATURE = "temperature", "temperature", Measure.TEMPERATURE, "temperature_c"
    TORQUE = "torque", "torque", Measure.TORQUE, "torque_nm"
    DISPLACEMENT = "displacement", "displacement", Measure.TRAVEL, "displacement_um"
    RESISTANCE = "resistance", "resistance", Measure.RESISTANCE, "resistance_ohm"

    def __init__(self, value: str, *facts: Any) -> None:
        self.label: str = facts[0]
        self.measure: Measure = facts[1]
        self.json_key: str = facts[2]

    @property
    def dimension(self) -> Dimension:
        return Units.METRIC.unit(self.measure).dimension

    @cached_property
    def family(self) -> "Quantity":
        """Returns the quantity that stands for all those that this one can be compared with."""
        if self is Quantity.ONE_WAY:
            return Quantity.ROUND_TRIP
        return Quantity.LENGTH if self is Quantity.COMPENSATED_LENGTH else self

    @cached_property
    def needs_reference(self) -> bool:
        """Returns whether a value gives a load only with a stored reference of the bolt."""
        return self.family in (Quantity.ROUND_TRIP, Quantity.LENGTH)

    @cached_property
    def takes_reference(self) -> bool:
        """Returns whether a reference is used if there is one."""
        return self.needs_reference or self is Quantity.TWO_WAVES

    @property
    def has_shear(self) -> bool:
        """Returns whether a shear time comes with each value."""
        return self is Quantity.TWO_WAVES

    @cached_property
    def needs_temperature(self) -> bool:
        """Returns whether a value has still to be corrected for the bolt's temperature."""
        return self in (Quantity.ROUND_TRIP, Quantity.ONE_WAY, Quantity.LENGTH, Quantity.TWO_WAVES)


GAUGE_QUANTITIES = (
    Quantity.ROUND_TRIP,
    Quantity.ONE_WAY,
    Quantity.LENGTH,
    Quantity.COMPENSATED_LENGTH,
    Quantity.ELONGATION,
    Quantity.LOAD,
)


def checked_temperature(celsius: float) -> float:
    """Returns the temperature. Raises InputError if no bolt can be that cold or hot."""
    if not COLDEST <= celsius <= HOTTEST:
        raise InputError(
            f"{celsius:.0f} °C is not a believable bolt temperature "
            f"({COLDEST:.0f} to {HOTTEST:.0f} °C). Check the value and its unit."
        )
    return celsius
