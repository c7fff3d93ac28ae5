"""Metric and unified inch threads."""

import math
import re
import unicodedata
from dataclasses import dataclass

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units.definitions import INCH
from boltwright.core.units.parsing import parse_number

_COARSE_PITCH_MM = {
    3: 0.5, 4: 0.7, 5: 0.8, 6: 1.0, 7: 1.0, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2.0, 16: 2.0,
    18: 2.5, 20: 2.5, 22: 2.5, 24: 3.0, 27: 3.0, 30: 3.5, 33: 3.5, 36: 4.0, 39: 4.0,
    42: 4.5, 45: 4.5, 48: 5.0, 52: 5.0, 56: 5.5, 60: 5.5, 64: 6.0,
}  # fmt: skip
_METRIC = re.compile(r"m\s*(\d+(?:[.,]\d+)?)(?:\s*[x×*-]\s*(\d+(?:[.,]\d+)?))?")
_INCH = re.compile(r"(.+?)\s*(?:\"|”|in)?\s*[-x×]\s*(\d+(?:\.\d+)?)\s*(?:un[cfr]?|unef|tpi)?")


def circle_area(diameter: float) -> float:
    """Returns π/4·d², in the square of the diameter's unit.

    >>> round(circle_area(20), 2)
    314.16
    """
    return math.pi / 4 * diameter**2


@dataclass(frozen=True, slots=True)
class Thread:
    """A thread has a nominal diameter d and a pitch P, both in metres.

    Its formulas hold for 60° metric and unified inch threads, of the sizes that `check` allows.
    """

    name: str
    diameter: float
    pitch: float
    metric: bool

    def check(self) -> None:
        if not 2e-3 <= self.diameter <= 0.5:
            raise InputError(f"{self.name} is outside the sizes handled, 2 to 500 mm.", "thread")
        if not self.diameter / 200 <= self.pitch <= self.diameter / 3.5:
            raise InputError(
                f"{self.name} has an impossible pitch. The last figure is the pitch or the "
                "threads per inch, not the bolt's length.",
                "thread",
            )

    @property
    def stress_area(self) -> float:
        """Returns the tensile stress area, in m².

        A = π/4·(d − c·P)², where c is 0.938194 for a metric thread and 0.9743 for an inch thread.
        Sources: Resonic Instruments, "Ultrasonic Measurement of Fasteners", appendix G, for metric
        threads; Shigley's "Mechanical Engineering Design", table 8-2, for inch threads.

        >>> round(parse_thread("M20").stress_area * 1e6)
        245
        >>> round(parse_thread("3/4-10").stress_area / INCH**2, 3)
        0.334
        """
        return circle_area(self.diameter - (0.938194 if self.metric else 0.9743) * self.pitch)

    @property
    def pitch_diameter(self) -> float:
        """Returns the diameter at which ridge and groove are equally wide, in metres.

        d₂ = d − 0.649519·P. The factor is 3·√3/8, from the 60° profile. The example is the stud of
        Deputat and Kuśmider, IPPT PAN report 43/1979.

        >>> round(parse_thread("M16").pitch_diameter * 1e3, 1)
        14.7
        """
        return self.diameter - 0.649519 * self.pitch

    @property
    def minor_diameter(self) -> float:
        """Returns the diameter at the thread's root, in metres.

        d₃ = d − c·P, where c is 1.226869 for a metric thread and 1.3 for an inch thread. The
        sources are those of `stress_area`.

        >>> round(parse_thread("M20").minor_diameter * 1e3, 2)
        16.93
        """
        return self.diameter - (1.226869 if self.metric else 1.3) * self.pitch

    @property
    def root_area(self) -> float:
        """Returns π/4·d₃², the area at the minor diameter, in m².

        >>> round(parse_thread("3/4-10").root_area / INCH**2, 3)
        0.302
        """
        return circle_area(self.minor_diameter)

    @property
    def usual_waist_diameter(self) -> float:
        """Returns 0.9·d₃, in metres. It stands for a waist whose diameter is not given.

        The rule fits the metric waists in appendix G of Resonic Instruments, "Ultrasonic
        Measurement of Fasteners". Using it for inch threads is this project's assumption.

        >>> round(parse_thread("M20").usual_waist_diameter * 1e3, 1)
        15.2
        """
        return 0.9 * self.minor_diameter


def parse_thread(text: str) -> Thread:
    """Returns the thread that is written like `M20`, `M18x1.5`, `3/4-10` or `1-1/8-8`."""
    thread = _written_thread(text)
    thread.check()
    return thread


def _written_thread(text: str) -> Thread:
    written = unicodedata.normalize("NFC", text[:40]).strip().casefold().replace("–", "-")
    if metric := _METRIC.fullmatch(written):
        return _metric_thread(parse_number(metric[1]), metric[2])
    if inch := _INCH.fullmatch(written):
        try:
            diameter, per_inch = parse_number(inch[1]), float(inch[2])
        except InputError:
            per_inch = 0
        if per_inch:
            size = "-".join(inch[1].split())
            return Thread(f"{size}-{inch[2]}", diameter * INCH, INCH / per_inch, metric=False)
    raise InputError(
        f"{quoted(text)} is not a thread; write it like M20, M18x1.5, 3/4-10 or 1-1/8-8.", "thread"
    )


def _metric_thread(millimetres: float, written_pitch: str | None) -> Thread:
    coarse = _COARSE_PITCH_MM.get(int(millimetres)) if millimetres.is_integer() else None
    pitch = coarse if written_pitch is None else parse_number(written_pitch)
    name = f"M{millimetres:g}"
    if pitch is None:
        raise InputError(f"{name} has no standard coarse pitch; write it like {name}x2.", "thread")
    if pitch != coarse:
        name += f"x{pitch:g}"
    return Thread(name, millimetres * 1e-3, pitch * 1e-3, metric=True)
