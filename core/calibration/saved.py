"""A calibration as it is saved, and as a group's revision holds a copy of it."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import StrEnum
from typing import Any

from boltwright.core.enums import DescribedEnum
from boltwright.core.text import fold
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity

# The keys that a calibration's `constants` and `extras` may have. They are part of the file format.
CONSTANT_NAMES = ("stress_factor", "temperature_factor", "velocity", "modulus")
EXTRA_NAMES = {"k": "k", "beta_long": "βL", "beta_shear": "βT"}


class Subject(StrEnum):
    """A subject is what a calibration settles. Where two give one constant, the later one wins."""

    ZERO = "zero"
    PLACEMENT = "placement scatter"
    TEMPERATURE_FACTOR = "temperature factor"
    VELOCITY = "velocity"
    STRESS_FACTOR = "stress factor"
    LOAD = "load"
    UNLOADED_RATIO = "unloaded ratio"
    ANGLE_COEFFICIENT = "angle coefficient"
    TRAVEL = "snug and sensitivity"

    @property
    def is_of_the_material(self) -> bool:
        return self not in (Subject.ZERO, Subject.PLACEMENT)


class Procedure(DescribedEnum):
    """A procedure is one way to calibrate, with a subject and a label.

    `known` is what each point gives besides the gauge's value, if anything.
    """

    LOAD_REGRESSION = "load-regression", Subject.LOAD, "load, regression", Measure.LOAD
    LOAD_VECTOR = "load-vector", Subject.LOAD, "load, vector", Measure.LOAD
    STRESS_FACTOR_MEASURED = (
        "stress-factor-measured",
        Subject.STRESS_FACTOR,
        "stress factor, by micrometer",
        Measure.FINE_LENGTH,
    )
    STRESS_FACTOR_FROM_LOAD = (
        "stress-factor-from-load",
        Subject.STRESS_FACTOR,
        "stress factor and k, by load",
        Measure.LOAD,
    )
    TEMPERATURE_FACTOR = (
        "temperature-factor",
        Subject.TEMPERATURE_FACTOR,
        "temperature factor",
        Measure.TEMPERATURE,
    )
    VELOCITY = "velocity", Subject.VELOCITY, "velocity", Measure.FINE_LENGTH
    ZERO = "zero", Subject.ZERO, "zero, from two bars", Measure.FINE_LENGTH
    PLACEMENT = "placement", Subject.PLACEMENT, "placement, lift and replace", None
    TWO_SPECIMENS = "two-specimens", Subject.STRESS_FACTOR, "β, from two specimens", None
    UNLOADED_RATIO = "unloaded-ratio", Subject.UNLOADED_RATIO, "unloaded ratio of the lot", None
    ANGLE_COEFFICIENT = (
        "angle-coefficient",
        Subject.ANGLE_COEFFICIENT,
        "angle coefficient",
        Measure.LOAD,
    )
    TRAVEL = "travel", Subject.TRAVEL, "snug force and sensitivity", Measure.LOAD

    def __init__(self, value: str, *facts: Any) -> None:
        self.subject: Subject = facts[0]
        self.label: str = facts[1]
        self.known: Measure | None = facts[2]


@dataclass(frozen=True, slots=True)
class Specimen:
    """A specimen names the bolt and the gauge value that a calibration was made on."""

    material: str
    thread: str
    # Load factor over modulus: the geometry alone.
    shape: float
    quantity: Quantity
    transducer: str = ""
    # Only the ratio of two waves needs these: the loose bolts' mean round trip and temperature.
    round_trip: float | None = None
    temperature: float | None = None


@dataclass(frozen=True, slots=True)
class LoadRig:
    """A rig is what the bolts were clamped in while known loads were put on them."""

    # How much longer its effective length was than that of the group's joint, as with a washer.
    added: float
    effective_length: float
    diameter: float
    shape: float
    # The share of the bolt's stretch that was in its thread.
    thread_share: float
    # The group whose own joint was the rig, or nothing for a separate one.
    group_id: str = ""


@dataclass(frozen=True, slots=True)
class Provenance:
    """Holds the name under which a calibration was saved, and who saved it when."""

    id: str
    name: str
    time: datetime
    operator: str
    simulated: bool = False


@dataclass(frozen=True, slots=True)
class Calibration:
    procedure: Procedure
    specimen: Specimen
    # A slope for a load calibration; otherwise the constant itself, in SI.
    value: float
    # The standard uncertainty for one more bolt of the lot, in the unit of `value`.
    uncertainty: float
    bolts: int
    points: int
    # The range of loads that it covers, or of temperatures for a temperature factor.
    span: tuple[float, float] | None = None
    offset: float = 0.0
    # What the line leaves unexplained within one bolt, as a load. For a temperature factor it is a
    # share of the factor, and zero where too few points were taken to tell.
    misfit: float = 0.0
    # The material constants it sets, and those its result rests on. They are applied together,
    # so that a later calibration of one of them does not correct the same error twice.
    constants: dict[str, float] = field(default_factory=dict)
    # Further results: k, and β for each wave.
    extras: dict[str, float] = field(default_factory=dict)
    provenance: Provenance | None = None
    # It is None where nobody said what the known loads were applied in.
    rig: LoadRig | None = None
    # Only a group's copy has this set: the rig was the joint that it is applied to.
    in_this_joint: bool = field(default=False, compare=False)

    @property
    def subject(self) -> Subject:
        return self.procedure.subject

    @property
    def name(self) -> str:
        return self.provenance.name if self.provenance else self.procedure.label

    @property
    def slot(self) -> tuple[Subject, str]:
        """Returns its place in a group. There is one for each subject, and for each zero."""
        return self.subject, fold(self.specimen.transducer) if self.subject is Subject.ZERO else ""

    @property
    def expanded(self) -> float:
        """Returns the expanded uncertainty (k = 2), in the unit of `value`."""
        return COVERAGE_FACTOR * self.uncertainty

    @property
    def scales_sound(self) -> bool:
        """Returns whether it ties a gauge to known loads, so that it rests on the rig's shape."""
        of_gauge = self.subject in (Subject.LOAD, Subject.STRESS_FACTOR)
        return of_gauge and self.procedure.known is Measure.LOAD

    def scaled(self, factor: float) -> "Calibration":
        """Returns the calibration with its result, and that result's uncertainty, multiplied."""
        value, constants = self.value * factor, self.constants
        if self.subject is Subject.STRESS_FACTOR:
            constants = constants | {"stress_factor": value}
        uncertainty = self.uncertainty * factor
        return replace(self, value=value, uncertainty=uncertainty, constants=constants)

    def shown_as(self, measure: Measure, units: Units) -> str:
        """Returns the value with its expanded uncertainty, as text in the given units."""
        return f"{units.number(self.value, measure)} ± {units.show(self.expanded, measure)}"

    def beyond_span(self, value: float) -> float:
        """Returns how far `value` lies outside the calibrated range, or zero if it is inside.

        The range is first widened by 5 % of its highest load, or of its width for temperatures.
        """
        if self.span is None:
            return 0.0
        low, high = self.span
        of_temperature = self.procedure.known is Measure.TEMPERATURE
        slack = 0.05 * max(high - low, 0 if of_temperature else high)
        return max(low - slack - value, value - high - slack, 0.0)
