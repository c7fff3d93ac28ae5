"""The travel of a bolt's end, and where snug lies on it."""

import math
import time
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from boltwright.core import steadiness
from boltwright.core.errors import DoubtfulReadingError, InputError
from boltwright.core.plan import Plan
from boltwright.core.quantities import Quantity
from boltwright.core.records import Observation, SnugBy, SnugFacts, Source
from boltwright.core.snug import find_snug
from boltwright.drivers.files.curves import TRAVEL_CURVE, read_travel
from boltwright.drivers.files.sheet import Choices
from boltwright.drivers.samples import Sample, Torque, Value
from boltwright.jobs.feed import Context, Current, Feed, Signal
from boltwright.jobs.instrument import Instrument
from boltwright.jobs.recording import Capture
from boltwright.jobs.station import Role

_MOST_POINTS = 20_000
_STEADY_TRAVEL = 1.5e-6
_SEARCH_SECONDS = 0.3


@dataclass(frozen=True, slots=True)
class TravelView:
    travels: tuple[float, ...]
    # Beside each travel; NaN where no meter gave one.
    resistances: tuple[float, ...]
    snug: SnugFacts | None


class TravelFeed(Feed):
    FILE_KIND = TRAVEL_CURVE

    def restart(self, plan: Plan, subject: object, context: Context) -> None:
        self._plan = plan
        self._points: list[tuple[float, float]] = []
        self._run: deque[tuple[float, float]] = deque(maxlen=200)
        # The meter's newest value and when it came, until the next travel places it.
        self._resistance: tuple[float, float] | None = None
        self._snug: SnugFacts | None = None
        self._latest: Capture | None = None
        self._from_file = False
        self._searched_at = 0.0

    @property
    def travel(self) -> TravelView:
        travels, resistances = zip(*self._points, strict=True) if self._points else ((), ())
        return TravelView(travels, resistances, self._snug)

    def add(self, instrument: Instrument, sample: Sample) -> Capture | None:
        if self._from_file:
            return None
        snug_torque = self._plan.coefficients.snug_torque
        if isinstance(sample, Torque) and snug_torque and self._snug is None and self._run:
            if sample.torque >= snug_torque and not sample.loosening:
                self._snug = SnugFacts(SnugBy.TORQUE, self._run[-1][1])
        elif instrument.role is Role.OHMMETER and isinstance(sample, Value):
            self._resistance = time.monotonic(), sample.value
        elif instrument.role is Role.INDICATOR and isinstance(sample, Value):
            self._add_travel(sample.value)
            seen = self._observation(sample.value)
            source = self._station.source(instrument)
            self._latest = Capture(seen, source, sample.raw, instrument.label) if seen else None
            return self._latest if self._latest and self._latest.observation.value >= 0 else None
        return None

    def mark_snug(self) -> None:
        if self._station.fresh_value(Role.INDICATOR) is None or not self._run or self._from_file:
            raise InputError("No travel is arriving, so there is nothing to mark.")
        self._snug = SnugFacts(SnugBy.KEY, self._run[-1][1])

    def read_file(self, path: Path, choices: Choices) -> None:
        travels, resistances = read_travel(path, choices)
        found = find_snug(travels, resistances)
        self._points = list(zip(travels.tolist(), resistances.tolist(), strict=True))
        self._snug, self._from_file = (
            SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty),
            True,
        )
        seen = Observation(Quantity.PAST_SNUG, found.past, snug=self._snug)
        self._latest = Capture(seen, Source.IMPORTED, b"", path.name)

    def now(self) -> Current:
        if self._from_file and self._latest is not None:
            return Current(Signal.RECORDED, self._with_curve(self._latest))
        indicator = self._station.instruments.get(Role.INDICATOR)
        if indicator is None:
            return Current(Signal.NO_GAUGE)
        if indicator.fresh_value is None or not self._run:
            signal = Signal.STALE if self._run else Signal.NO_VALUE
            return Current(signal, problem=indicator.problem or "No travel is arriving.")
        if self._latest is None or self._latest.observation.value < 0:
            return Current(
                Signal.NO_VALUE, problem="Below snug, so no load yet. n marks snug by hand."
            )
        judged = steadiness.assess(self._run, _STEADY_TRAVEL)
        seen = replace(self._latest.observation, scatter=judged.scatter)
        capture = self._with_curve(replace(self._latest, observation=seen))
        return Current(Signal.STEADY if judged.steady else Signal.SETTLING, capture)

    def _with_curve(self, capture: Capture) -> Capture:
        view = self.travel
        return replace(
            capture, curve={"displacement": view.travels, "resistance": view.resistances}
        )

    def _add_travel(self, travel: float) -> None:
        now, resistance, self._resistance = time.monotonic(), self._resistance, None
        if len(self._points) >= _MOST_POINTS:
            del self._points[1::2]
        if resistance is not None and self._run and now > self._run[-1][0]:
            # The meter is the slower. Its value beside a later travel would put snug too late.
            (before, was), (measured_at, ohms) = self._run[-1], resistance
            self._points.append(
                (was + (travel - was) * (measured_at - before) / (now - before), ohms)
            )
        else:
            self._points.append((travel, math.nan))
        self._run.append((now, travel))
        by_hand = self._snug is not None and self._snug.by is SnugBy.KEY
        if resistance is not None and not by_hand and now - self._searched_at > _SEARCH_SECONDS:
            self._searched_at = now
            self._search()

    def _search(self) -> None:
        points = np.array(self._points)
        try:
            found = find_snug(*points[np.isfinite(points[:, 1])].T)
        except DoubtfulReadingError:
            if self._snug is not None and self._snug.by is SnugBy.RESISTANCE:
                self._snug = None  # what looked level has begun to fall again
        else:
            self._snug = SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty)

    def _observation(self, travel: float) -> Observation | None:
        if self._snug is None:
            return None
        # An indicator may count either way. It is taken to count as it has gone furthest.
        start = self._points[0][0]
        furthest = max((point[0] - start for point in self._points), key=abs)
        past = (travel - self._snug.at) * (1 if furthest >= 0 else -1)
        return Observation(Quantity.PAST_SNUG, past, snug=self._snug)
