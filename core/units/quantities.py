"""What an instrument can send."""

from enum import StrEnum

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
        return _FACTS[self][0]

    @property
    def measure(self) -> Measure:
        return _FACTS[self][1]

    @property
    def dimension(self) -> Dimension:
        return Units.METRIC.unit(self.measure).dimension

    @property
    def family(self) -> "Quantity":
        """Values can be compared within a family, and not between two."""
        twins = {
            Quantity.ONE_WAY: Quantity.ROUND_TRIP,
            Quantity.COMPENSATED_LENGTH: Quantity.LENGTH,
        }
        return twins.get(self, self)

    @property
    def needs_reference(self) -> bool:
        """False where the gauge holds the bolt's reference itself, or the method has none."""
        return self.family in (Quantity.ROUND_TRIP, Quantity.LENGTH)

    @property
    def takes_reference(self) -> bool:
        return self.needs_reference or self is Quantity.TWO_WAVES

    @property
    def needs_temperature(self) -> bool:
        """False where the gauge has already compensated."""
        return self in (Quantity.ROUND_TRIP, Quantity.ONE_WAY, Quantity.LENGTH, Quantity.TWO_WAVES)


_FACTS = {
    Quantity.ROUND_TRIP: ("round-trip time", Measure.TIME),
    Quantity.ONE_WAY: ("one-way time", Measure.TIME),
    Quantity.LENGTH: ("ultrasonic length", Measure.FINE_LENGTH),
    Quantity.COMPENSATED_LENGTH: ("compensated length", Measure.FINE_LENGTH),
    Quantity.ELONGATION: ("elongation", Measure.FINE_LENGTH),
    Quantity.LOAD: ("load", Measure.LOAD),
    Quantity.TWO_WAVES: ("longitudinal time", Measure.TIME),
    Quantity.CLAMP_ANGLE: ("clamp angle", Measure.FINE_ANGLE),
    Quantity.PAST_SNUG: ("travel past snug", Measure.TRAVEL),
    Quantity.TEMPERATURE: ("temperature", Measure.TEMPERATURE),
    Quantity.TORQUE: ("torque", Measure.TORQUE),
    Quantity.DISPLACEMENT: ("displacement", Measure.TRAVEL),
    Quantity.RESISTANCE: ("resistance", Measure.RESISTANCE),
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
