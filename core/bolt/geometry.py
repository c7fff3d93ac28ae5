"""A bolt in its joint, as a chain of segments that stretch in series."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from boltwright.core.bolt.materials import Material
from boltwright.core.bolt.models import TWO_SECTION_END, BoltModel, Segment, stressed_in_nut
from boltwright.core.bolt.threads import Thread, circle_area
from boltwright.core.calibration.saved import Calibration, Specimen, Subject
from boltwright.core.errors import InputError
from boltwright.core.observation import Observation
from boltwright.core.text import fold, quoted
from boltwright.core.units.quantities import Quantity

LONGEST_BOLT = 20.0
# Dimensions are typed rounded, so parts may overrun the whole by this much.
_ROUNDING = 0.1e-3


class JointType(StrEnum):
    STUD = "stud"
    THROUGH_BOLT = "through-bolt"
    TAPPED_BOLT = "tapped-bolt"
    TAPPED_STUD = "tapped-stud"

    @property
    def label(self) -> str:
        return {
            JointType.STUD: "stud, two nuts",
            JointType.THROUGH_BOLT: "through bolt",
            JointType.TAPPED_BOLT: "bolt in a tapped hole",
            JointType.TAPPED_STUD: "stud in a tapped hole",
        }[self]

    @property
    def has_head(self) -> bool:
        return self in (JointType.THROUGH_BOLT, JointType.TAPPED_BOLT)

    @property
    def rule(self) -> str:
        return "clamp + D/3 + D/2" if self.has_head else "clamp + D/2 + D/2"


class AreaRule(StrEnum):
    """How segments of different area make one load factor."""

    SERIES = "series"
    AVERAGE = "average"


@dataclass(frozen=True, slots=True)
class Section:
    """A stretch of the clamp length with a plain round outside."""

    length: float
    diameter: float


@dataclass(frozen=True)
class Bolt:
    """One bolt's material and geometry. Whatever the sections leave of the clamp is thread."""

    material: Material
    thread: Thread
    type: JointType
    clamp: float
    length: float
    shank: float = 0.0
    waist: Section | None = None
    sections: tuple[Section, ...] = ()
    bore: float = 0.0
    given_area: float | None = None
    given_effective_length: float | None = None
    area_rule: AreaRule = AreaRule.SERIES
    calibrations: tuple[Calibration, ...] = ()
    model: BoltModel = BoltModel.GUIDE
    # For the shape-factor model; one diameter unless given.
    nut_height: float | None = None

    def check(self) -> None:
        """The limits on a new joint. Its thread and material have checks of their own."""
        self._check_lengths()
        self._check_sections()
        self._check_overrides()
        for calibration in self.calibrations:
            self.check_calibration(calibration)

    def check_calibration(self, calibration: Calibration) -> None:
        made_on = calibration.specimen.material
        if calibration.subject.is_of_the_material and fold(made_on) != fold(self.material.name):
            raise InputError(
                f"The calibration {quoted(calibration.name)} was made on {made_on}, and "
                f"cannot serve for {self.material.name}.",
                "material",
            )

    @property
    def plain_sections(self) -> tuple[Section, ...]:
        """Everything in the clamp that is not thread, starting at the head."""
        shank = (Section(self.shank, self.thread.diameter),) if self.shank else ()
        return (*shank, *((self.waist,) if self.waist else ()), *self.sections)

    @property
    def end_allowances(self) -> tuple[float, float]:
        """The stressed length in the head or first nut, and in the other nut or tapped hole."""
        diameter = self.thread.diameter
        if self.model is BoltModel.TWO_SECTION:
            return TWO_SECTION_END * diameter, TWO_SECTION_END * diameter
        nut = diameter / 2
        if self.model is BoltModel.SHAPE_FACTOR:
            nut = stressed_in_nut(self.thread, self.nut_height or diameter)
        return diameter / 3 if self.type.has_head else nut, nut

    @property
    def rule(self) -> str:
        if self.given_effective_length is not None:
            return "as entered"
        if self.model is BoltModel.GUIDE:
            return self.type.rule
        ends = (f"{end / self.thread.diameter:.2g}D" for end in self.end_allowances)
        return " + ".join(["clamp", *ends])

    @property
    def effective_length(self) -> float:
        if self.given_effective_length is not None:
            return self.given_effective_length
        return self.clamp + sum(self.end_allowances)

    @property
    def thread_area(self) -> float:
        return self.net_area(self.given_area or self.thread.stress_area)

    def net_area(self, gross: float) -> float:
        return gross - circle_area(self.bore)

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The stressed length. A head's allowance has the area of the shank beneath it."""
        plain = [
            Segment(part.length, self.net_area(circle_area(part.diameter)))
            for part in self.plain_sections
        ]
        rest = self.effective_length - sum(part.length for part in plain)
        # The two-section model gives the shank an end whether or not there is a head.
        headed = self.type.has_head or self.model is BoltModel.TWO_SECTION
        if headed and (self.shank or self.sections):
            head = min(self.end_allowances[0], max(rest, 0.0))
            plain.insert(0, Segment(head, plain[0].area))
            rest -= head
        thread = self.thread_area
        if self.model is BoltModel.SHAPE_FACTOR and self.given_area is None:
            thread = self.net_area(circle_area(self.thread.pitch_diameter))
        return (*plain, Segment(max(rest, 0.0), thread))

    @cached_property
    def stress_area(self) -> float:
        """The smallest section: stress is reported there and compared with yield."""
        return min(self.thread_area, *(segment.area for segment in self.segments))

    @property
    def shank_area(self) -> float:
        """The section whose stress the shape factor refers to."""
        plain = self.plain_sections
        return self.net_area(circle_area(plain[0].diameter if plain else self.thread.diameter))

    @property
    def shape_factor(self) -> float:
        """K: the shank's stress over the mean stress along the whole length."""
        return self.length * self.shape / self.shank_area

    @cached_property
    def shape(self) -> float:
        """Area over length of a plain bar that stretches as this bolt does."""
        if self.area_rule is AreaRule.AVERAGE:
            return sum(part.length * part.area for part in self.segments) / self.effective_length**2
        return 1 / sum(part.length / part.area for part in self.segments)

    @cached_property
    def load_factor(self) -> float:
        """Load per unit of elongation, in N/m."""
        return self.constants.modulus * self.shape

    @cached_property
    def constants(self) -> Material:
        """The material, with what calibrations have measured in place of the table's figures."""
        measured: dict[str, Any] = {}
        for subject in Subject:
            if calibration := self.calibration(subject):
                measured |= calibration.constants
        return replace(self.material, **measured) if measured else self.material

    def calibration(self, subject: Subject) -> Calibration | None:
        return next((c for c in self.calibrations if c.subject is subject), None)

    def load_calibration(self, quantity: Quantity) -> Calibration | None:
        """It corrects only the kind of value it was made on: a gauge that works out elongation
        or load itself has other constants, and other errors."""
        found = self.calibration(Subject.LOAD)
        return found if found and found.specimen.quantity.family is quantity.family else None

    def as_specimen(self, seen: Observation) -> Specimen:
        """Returns how a calibration names this bolt, when it is read as in `seen`."""
        names = self.material.name, self.thread.name
        return Specimen(*names, self.shape, seen.quantity, seen.transducer)

    def is_shaped_like(self, calibration: Calibration) -> bool:
        return abs(calibration.specimen.shape / self.shape - 1) < 0.005

    def zero_of(self, transducer: str) -> Calibration | None:
        slot = (Subject.ZERO, fold(transducer))
        return next((c for c in self.calibrations if c.slot == slot), None)

    def zeros_between(self, transducer: str, other: str) -> tuple[Calibration, ...]:
        """The zeros of two different transducers, if both have one."""
        first, second = self.zero_of(transducer), self.zero_of(other)
        return (first, second) if first and second and first is not second else ()

    @property
    def yield_load(self) -> float | None:
        strength = self.material.yield_strength
        return None if strength is None else strength * self.stress_area

    def _check_lengths(self) -> None:
        for field, what in (("clamp", "clamp length"), ("length", "total length")):
            if not 0.5e-3 <= getattr(self, field) <= LONGEST_BOLT:
                raise InputError(f"The {what} must be between 0.5 mm and 20 m.", field)
        if self.length <= self.clamp:
            raise InputError("The total length must be more than the clamp length.", "length")
        if self.length - self.clamp < 5 / 6 * self.thread.diameter - _ROUNDING:
            raise InputError(
                "The total length leaves no room for the head or nuts beyond the clamp length. "
                "Measure it from end to end, head included.",
                "length",
            )

    def _check_sections(self) -> None:
        if self.shank < 0:
            raise InputError("The shank length cannot be negative.", "shank")
        if self.waist is not None:
            if self.waist.length <= 0:
                raise InputError("The waist length must be more than zero.", "waist")
            if not self.thread.diameter / 10 <= self.waist.diameter < self.thread.diameter:
                raise InputError(
                    "A waist is thinner than the thread, and at least a tenth of it.",
                    "waist_diameter",
                )
        for part in self.sections:
            if part.length <= 0 or not 0.1 <= part.diameter / self.thread.diameter <= 5:
                raise InputError(
                    "Each segment needs a length, and a diameter of 0.1 to 5 times the thread's.",
                    "segments",
                )
        if sum(part.length for part in self.plain_sections) > self.clamp + _ROUNDING:
            field = "segments" if self.sections else "waist" if self.waist else "shank"
            raise InputError(
                "The shank, waist and segments come to more than the clamp length. "
                "Count only what lies inside the clamp.",
                field,
            )
        thinnest = min([self.thread.minor_diameter, *(s.diameter for s in self.plain_sections)])
        if not 0 <= self.bore <= 0.95 * thinnest:
            raise InputError("The bore must leave a wall in the thinnest part of the bolt.", "bore")

    def _check_overrides(self) -> None:
        if self.nut_height is not None and not 0.2 <= self.nut_height / self.thread.diameter <= 5:
            raise InputError("A nut is 0.2 to 5 diameters high.", "nut_height")
        if self.given_area is not None:
            nominal = circle_area(self.thread.diameter)
            if not 0.1 * nominal <= self.given_area <= 2 * nominal or self.thread_area <= 0:
                raise InputError(f"That area is impossible for {self.thread.name}.", "area")
        if self.given_effective_length is not None and not (
            self.clamp <= self.given_effective_length <= self.length
        ):
            raise InputError(
                "The effective length must lie between the clamp length and the total length.",
                "effective_length",
            )
