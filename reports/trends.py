"""A joint's audits and friction in words, for screens and reports alike."""

import math
from datetime import timedelta
from statistics import fmean, stdev

from boltwright.core.audits import trend
from boltwright.core.audits.relaxation import FEWEST_ROUNDS
from boltwright.core.audits.rounds import Round
from boltwright.core.bolt_up.friction import Friction
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure, Units

_FARTHEST_DAYS = 50 * 365


def summary(plan: Plan, loads: dict[int, float], units: Units) -> str:
    if not loads:
        return "no loads"
    lowest = min(loads, key=loads.__getitem__)
    spread = f", s.d. {units.number(stdev(loads.values()), Measure.LOAD)}" if len(loads) > 1 else ""
    return (
        f"{len(loads)} read, mean {units.show(fmean(loads.values()), Measure.LOAD)}{spread}, "
        f"lowest {units.number(loads[lowest], Measure.LOAD)} (bolt {plan.bolt_name(lowest)})"
    )


def round_words(plan: Plan, one: Round, units: Units) -> str:
    """Returns sentences on how an audit found the bolts, and on how it left them."""
    words = f"As found: {summary(plan, one.as_found, units)}"
    if one.failed:
        words += f"; {len(one.failed)} outside the band"
    if one.as_left == one.as_found:
        return f"{words}."
    return f"{words}. As left: {summary(plan, one.as_left, units)}."


def outlook(plan: Plan, status: BoltStatus, units: Units) -> str:
    """Returns words on how fast the bolt loses load, or "" if there is no trend yet."""
    if (found := trend.outlook(plan, status)) is None or status.last_turn is None:
        return ""
    leading, start = found.leading, status.last_turn.reading.stamp.time
    if not leading.significant:
        return "Any loss of load is within the uncertainty."
    period, named = (365, "a year, steadily") if leading.steady else (1, "for each tenfold of time")
    loss = units.show_load(leading.loss * period, COVERAGE_FACTOR * leading.uncertainty * period)
    words = f"Loses {loss} {named}."
    if status.state is BoltState.LOW:
        return f"{words} It is below the lower limit."
    if leading.days[0] > _FARTHEST_DAYS:
        return f"{words} At that rate it stays in its band for 50 years."

    def date(days: float) -> str:
        return (
            f"{start + timedelta(math.ceil(days)):%Y-%m-%d}"
            if days <= _FARTHEST_DAYS
            else "50+ years"
        )

    earliest, likeliest, latest = map(date, leading.days)
    words += f" Reaches the lower limit: {likeliest} ({earliest} to {latest})."
    for other in found.shapes[1:]:
        words += (
            f" If the loss {'is steady' if other.steady else 'slows down'}: {date(other.days[1])}."
        )
    return words


def no_outlook(status: BoltStatus) -> str:
    """Returns the reason why the bolt has no trend yet."""
    if status.last_turn is None:
        return "A trend needs the bolt's tightening on record."
    done = len(trend.audits_since_tightening(status))
    return f"A trend needs {FEWEST_ROUNDS} audits since tightening; this bolt has had {done}."


def nut_factor(friction: Friction) -> str:
    bolts = len(friction.own) - len(friction.odd)
    share = COVERAGE_FACTOR * friction.scatter * 100
    return f"{friction.nut_factor:.3f} ± {share:.0f} % from bolt to bolt, learned on {bolts}"


def estimate(friction: Friction | None, status: BoltStatus, units: Units) -> str:
    """Returns words on the load that the joint's friction suggests, or "" if there is none."""
    found = friction.estimate(status) if friction else None
    return f"estimated {units.show_load(*found)}" if found else ""
