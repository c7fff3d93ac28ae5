"""A joint's nut factor, learned from its measured bolts, and the torque to set next."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median, stdev

from boltwright.core.plans.plan import Plan
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.results.summary import Summary
from boltwright.core.uncertainty import COVERAGE_FACTOR, small_sample_factor
from boltwright.core.units.quantities import Quantity

# Standard deviations of the nut factor's logarithm: between bolts until a joint shows its own, the
# least that a few bolts may promise, and of one bolt from pull to pull. All are assumed.
_USUAL_SCATTER = 0.15
_LEAST_SCATTER = 0.05
_REPEATABILITY = 0.04
# Within ±25 %, one bolt can have as little as this share of another's friction.
_SLIPPERIEST = 0.6
# A bolt this many times off the median may be odd, and surely is.
_ODD_RATIOS = 1.5, 2.0


@dataclass(frozen=True, slots=True)
class Friction:
    nut_factor: float
    # For one more bolt of this joint, as a share.
    scatter: float
    # The loads' own uncertainty, as a share: a scale error passes into the nut factor.
    scale_uncertainty: float
    own: Mapping[int, float]
    odd: frozenset[int]
    diameter: float

    def factor(self, position: int) -> float:
        """An odd bolt's own is not trusted: a galled thread may free itself at any moment."""
        own = self.own.get(position, self.nut_factor)
        return min(own, self.nut_factor) if position in self.odd else own

    def torque_for(self, position: int, load: float, yield_load: float) -> tuple[float, bool]:
        """And whether it was held down so as not to risk yield."""
        factor, known = self.factor(position), position in self.own and position not in self.odd
        margin = (
            3 * _REPEATABILITY
            if known
            else max(-math.log(_SLIPPERIEST), COVERAGE_FACTOR * self.scatter)
        )
        slipperiest = factor * math.exp(
            -math.hypot(margin, COVERAGE_FACTOR * self.scale_uncertainty)
        )
        wanted, most = factor * load, slipperiest * yield_load
        return min(wanted, most) * self.diameter, wanted > most

    def oddity(self, position: int) -> str:
        ratio = self.own[position] / self.nut_factor
        cause = "galled, dry or cross-threaded" if ratio > 1 else "lubricated differently"
        return f"its friction is {ratio:.1f} times the others'. It may be {cause}."

    def estimate(self, status: BoltStatus) -> tuple[float, float] | None:
        """The load of a bolt that was set by torque, with its expanded uncertainty."""
        if status.current is None or status.current.seen.quantity is not Quantity.TORQUE:
            return None
        return self.load_at(status.current.seen.value)

    def load_at(self, torque: float) -> tuple[float, float]:
        load = torque / (self.nut_factor * self.diameter)
        return load, COVERAGE_FACTOR * math.hypot(self.scatter, self.scale_uncertainty) * load


def fit_friction(
    pulls: Mapping[int, tuple[float, float]], diameter: float, scale_uncertainty: float = 0.0
) -> Friction | None:
    """`pulls` holds a torque and the load it gave, by bolt."""
    if not pulls:
        return None
    logs = {at: math.log(torque / (load * diameter)) for at, (torque, load) in pulls.items()}
    middle = median(logs.values())
    usual = 1.4826 * median(abs(value - middle) for value in logs.values())
    least, most = map(math.log, _ODD_RATIOS)
    limit = min(max(3.5 * usual, least), most) if len(logs) >= 4 else math.inf
    odd = frozenset(at for at, value in logs.items() if abs(value - middle) > limit)
    if 2 * len(odd) >= len(logs):
        # With no majority there is no telling which are odd, so all count towards the scatter.
        odd = frozenset()
    sound = [value for at, value in logs.items() if at not in odd]
    count, scatter = len(sound), _USUAL_SCATTER
    if count >= 3:
        scatter = max(stdev(sound) * small_sample_factor(count - 1), _LEAST_SCATTER)
    own = {at: math.exp(value) for at, value in logs.items()}
    widened = scatter * math.sqrt(1 + 1 / count)
    return Friction(math.exp(fmean(sound)), widened, scale_uncertainty, own, odd, diameter)


def learn(plan: Plan, bolts: Sequence[Summary]) -> Friction | None:
    """From each bolt's last measured pull that reached a fair load."""
    pulls = {bolt.position: bolt.pull for bolt in bolts if bolt.pull is not None}
    doubt = max((pull[2] for pull in pulls.values()), default=0.0)
    return fit_friction({at: p[:2] for at, p in pulls.items()}, plan.bolt.thread.diameter, doubt)
