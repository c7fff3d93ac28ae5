"""One bolt's travel since the indicator was put on it: where snug is, and what it may carry."""

import math
from dataclasses import dataclass

import numpy as np

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.displacement import travel_to_load
from boltwright.core.methods.displacement.snug import Snug, TravelCurve, bracket_snug, find_snug
from boltwright.core.observation import SnugBy, SnugFacts
from boltwright.core.plans.plan import Plan
from boltwright.jobs.methods.displacement.loaded_bolts import Loaded

STEADY_TRAVEL = 1.5e-6
_MOST_POINTS = 4000
# More points of a bolt at rest say nothing new.
_POINTS_AT_REST = 20
# Of its whole fall, the share by which the resistance is clearly above its level.
_CLEARLY_ABOVE = 0.05
# A resistance that changes by this factor shows that the bolt is below snug.
_OPENED = 1.2
# Samples this far apart, in shares of the target, are too few for a fit but still place snug.
_BRACKET_SHARES = 0.05, 0.25


@dataclass(frozen=True, slots=True)
class Scale:
    """Turns travel into load. Without coefficients, the bolt alone is the stiffest case."""

    stiffness: float
    snug_force: float
    target: float
    # How far the top of the band lies below the load that must never be reached unseen.
    headroom: float

    @classmethod
    def of(cls, plan: Plan) -> "Scale":
        rate, band = travel_to_load.sensitivity(plan), plan.band
        headroom = max(0.9 * (plan.bolt.yield_load or 0.0) - band.target, 0.0)
        stiffness = rate.value if rate else plan.bolt.load_factor
        return cls(stiffness, travel_to_load.snug_force(plan) or 0.0, band.target, headroom)

    def share(self, travel: float) -> float:
        """Returns the share of the target that this much travel adds to a bolt past snug."""
        return self.stiffness * travel / self.target


class TravelTrace:
    """Follows one bolt's travel. With `loaded`, it had load at the start, so snug was not seen."""

    def __init__(self, scale: Scale, travel: float, loaded: Loaded | None = None) -> None:
        self.scale, self.loaded = scale, loaded
        # An indicator may count either way. Until that is known, this is None.
        self._direction = loaded.direction if loaded else None
        self.snug: SnugFacts | None = None
        self._begin(travel)

    def _begin(self, travel: float) -> None:
        self._start = self._lowest = self._highest = self.latest = travel
        # Each travel with its resistance, or with NaN where no meter gave one.
        self.points: list[tuple[float, float]] = [(travel, math.nan)]
        # The points at which the resistance was lower than ever before.
        self._lows: list[tuple[float, float]] = []
        self._unsearched = False

    @property
    def direction(self) -> int:
        """Returns 1 if the indicator counts up as the bolt is tightened, and otherwise -1."""
        counts_up = self._highest - self._start >= self._start - self._lowest
        return self._direction or (1 if counts_up else -1)

    @property
    def past_snug(self) -> float | None:
        return None if self.snug is None else (self.latest - self.snug.at) * self.direction

    @property
    def most_load(self) -> float:
        """Returns the load that limits are checked against: with no snug point, the worst case.

        A bolt that began loose gains no more than its stiffness times its travel. A resistance
        that is still falling shows that it has no more than the snug force. That is believed only
        while the travel alone cannot mean yield, in case the line is faulty.
        """
        scale = self.scale
        if (past := self.past_snug) is not None:
            return scale.snug_force + scale.stiffness * past
        if self.loaded is not None:
            return self.loaded.load + scale.stiffness * self._travelled
        by_travel = scale.stiffness * abs(self._travelled)
        if (below_snug := self._last_below_snug()) is None:
            return by_travel
        since = max((self.latest - below_snug) * self.direction, 0.0)
        by_resistance = scale.snug_force + scale.stiffness * since
        return max(min(by_travel, by_resistance), by_travel - scale.headroom)

    @property
    def was_tightened_further(self) -> bool:
        return self.scale.share(self._travelled) > 0.02

    def add(self, travel: float, measured: tuple[float, float] | None = None) -> None:
        """Adds a travel. `measured` is any new resistance, as (travel at that moment, ohms)."""
        if measured is not None and self.loaded is not None:
            self._look_for_looseness(measured[1])
        known_loose = self.loaded is None and self.snug is None and self._direction is not None
        if known_loose and (travel - self._start) * self.direction < -STEADY_TRAVEL:
            self._begin(travel)
        self.latest = travel
        self._lowest, self._highest = min(self._lowest, travel), max(self._highest, travel)
        if measured is not None and (not self._lows or measured[1] < self._lows[-1][1]):
            self._lows.append(measured)
        recent = self.points[-_POINTS_AT_REST:]
        at_rest = all(abs(earlier - travel) < STEADY_TRAVEL for earlier, _ in recent)
        if len(recent) < _POINTS_AT_REST or not at_rest:
            if len(self.points) >= _MOST_POINTS:
                del self.points[1::2]
            self.points.append(measured or (travel, math.nan))
            self._unsearched = self._unsearched or measured is not None
        if self.scale.share(self.past_snug or 0.0) > 0.1:
            self._direction = self.direction

    def mark_snug(self, by: SnugBy) -> None:
        self.snug = SnugFacts(by, self.latest)

    def lose_snug(self) -> None:
        """Notes that the bolt has gone past snug, and that nothing showed where."""
        self.loaded, self._direction = Loaded(self.most_load, self.direction), self.direction
        self._begin(self.latest)

    def search(self) -> None:
        """Looks for snug in the resistances, unless the crew has marked it."""
        by_hand = self.snug is not None and self.snug.by is SnugBy.KEY
        if by_hand or self.loaded is not None or not self._unsearched:
            return
        self._unsearched = False
        points = np.array(self.points)
        try:
            found = self._find_snug(TravelCurve(*points[np.isfinite(points[:, 1])].T))
        except UnusableReadingError:
            if self.snug is not None and self.snug.by is SnugBy.RESISTANCE:
                self.snug = None  # what looked level has begun to fall again
        else:
            self.snug = SnugFacts(SnugBy.RESISTANCE, found.at, found.uncertainty)

    def _find_snug(self, curve: TravelCurve) -> Snug:
        try:
            return find_snug(curve)
        except UnusableReadingError:
            narrowest, widest = (share / self.scale.share(1.0) for share in _BRACKET_SHARES)
            return bracket_snug(curve, narrowest, widest)

    @property
    def _travelled(self) -> float:
        return (self.latest - self._start) * self.direction

    def _last_below_snug(self) -> float | None:
        """Returns the last travel at which the resistance was clearly above its level."""
        if not self._lows:
            return None
        level = self._lows[-1][1]
        # An open line reads far too high at first.
        fall = min(self._lows[0][1] - level, 4 * abs(level))
        above = level + _CLEARLY_ABOVE * max(fall, abs(level))
        return next((travel for travel, ohms in reversed(self._lows) if ohms > above), None)

    def _look_for_looseness(self, ohms: float) -> None:
        """Takes the bolt for loose if the resistance follows the nut. Past snug it is level."""
        if not self._lows or abs(self.scale.share(self._travelled)) < 0.02:
            return
        first = self._lows[0][1]
        if ohms > _OPENED * first if self._travelled < 0 else ohms < first / _OPENED:
            self.loaded = None
