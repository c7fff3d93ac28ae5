"""A calibration as it is saved, and as a group's revision holds a copy of it."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from boltwright.core.text import fold
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity

# The keys that a calibration's `constants` and `extras` may have. They are part of the file format.
CONSTANT_NAMES = ("stress_factor", "temperature_factor", "velocity", "modulus")
EXTRA_NAMES = {"k": "k", "beta_long": "βL", "beta_shear": "βT"}


class Subject(StrEnum):
    """What a calibration settles. Where two give one constant, the later in this list wins."""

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


class Procedure(StrEnum):
    LOAD_REGRESSION = "load-regression"
    LOAD_VECTOR = "load-vector"
    STRESS_FACTOR_MEASURED = "stress-factor-measured"
    STRESS_FACTOR_FROM_LOAD = "stress-factor-from-load"
    TEMPERATURE_FACTOR = "temperature-factor"
    VELOCITY = "velocity"
    ZERO = "zero"
    PLACEMENT = "placement"
    TWO_SPECIMENS = "two-specimens"
    UNLOADED_RATIO = "unloaded-ratio"
    ANGLE_COEFFICIENT = "angle-coefficient"
    TRAVEL = "travel"

    @property
    def subject(self) -> Subject:
        return _PROCEDURES[self][0]

    @property
    def label(self) -> str:
        return _PROCEDURES[self][1]

    @property
    def known(self) -> Measure | None:
        """What each point gives besides the gauge's value."""
        return _PROCEDURES[self][2]


_PROCEDURES = {
    Procedure.LOAD_REGRESSION: (Subject.LOAD, "load, regression", Measure.LOAD),
    Procedure.LOAD_VECTOR: (Subject.LOAD, "load, vector", Measure.LOAD),
    Procedure.STRESS_FACTOR_MEASURED: (
        Subject.STRESS_FACTOR,
        "stress factor, by micrometer",
        Measure.FINE_LENGTH,
    ),
    Procedure.STRESS_FACTOR_FROM_LOAD: (
        Subject.STRESS_FACTOR,
        "stress factor and k, by load",
        Measure.LOAD,
    ),
    Procedure.TEMPERATURE_FACTOR: (
        Subject.TEMPERATURE_FACTOR,
        "temperature factor",
        Measure.TEMPERATURE,
    ),
    Procedure.VELOCITY: (Subject.VELOCITY, "velocity", Measure.FINE_LENGTH),
    Procedure.ZERO: (Subject.ZERO, "zero, from two bars", Measure.FINE_LENGTH),
    Procedure.PLACEMENT: (Subject.PLACEMENT, "placement, lift and replace", None),
    Procedure.TWO_SPECIMENS: (Subject.STRESS_FACTOR, "β, from two specimens", None),
    Procedure.UNLOADED_RATIO: (Subject.UNLOADED_RATIO, "unloaded ratio of the lot", None),
    Procedure.ANGLE_COEFFICIENT: (Subject.ANGLE_COEFFICIENT, "angle coefficient", Measure.LOAD),
    Procedure.TRAVEL: (Subject.TRAVEL, "snug force and sensitivity", Measure.LOAD),
}


@dataclass(frozen=True, slots=True)
class Specimen:
    """What a calibration was made on."""

    material: str
    thread: str
    # Load factor over modulus: the geometry alone.
    shape: float
    quantity: Quantity
    transducer: str = ""


@dataclass(frozen=True, slots=True)
class Provenance:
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
    # Standard, for one more bolt of the lot, in the unit of `value`.
    uncertainty: float
    bolts: int
    points: int
    # Of load, or of temperature for a temperature factor.
    span: tuple[float, float] | None = None
    offset: float = 0.0
    # What the line leaves unexplained within one bolt, as a load.
    misfit: float = 0.0
    # The material constants it sets, and those its result rests on. They are applied together,
    # so that a later calibration of one of them does not correct the same error twice.
    constants: dict[str, float] = field(default_factory=dict)
    # Further results: k, and β for each wave.
    extras: dict[str, float] = field(default_factory=dict)
    provenance: Provenance | None = None

    @property
    def subject(self) -> Subject:
        return self.procedure.subject

    @property
    def name(self) -> str:
        return self.provenance.name if self.provenance else self.procedure.label

    @property
    def slot(self) -> tuple[Subject, str]:
        """A group holds one calibration a slot. Each transducer has its own zero."""
        return self.subject, fold(self.specimen.transducer) if self.subject is Subject.ZERO else ""

    @property
    def expanded(self) -> float:
        """Returns the expanded uncertainty (k = 2), in the unit of `value`."""
        return COVERAGE_FACTOR * self.uncertainty

    def shown_as(self, measure: Measure, units: Units) -> str:
        return f"{units.number(self.value, measure)} ± {units.show(self.expanded, measure)}"

    def beyond_span(self, value: float) -> float:
        """How far `value` lies outside what was calibrated; a twentieth of the span is let pass."""
        if self.span is None:
            return 0.0
        low, high = self.span
        slack = 0.05 * max(
            high - low, high if self.procedure.known is not Measure.TEMPERATURE else 0
        )
        return max(low - slack - value, value - high - slack, 0.0)
