"""One bolt's loads as they were found in each audit, and the trend through them."""

import math
from datetime import datetime, timedelta
from itertools import pairwise

from boltwright.core.audits.relaxation import Outlook, fit_outlook
from boltwright.core.audits.rounds import SHIFT
from boltwright.core.history.dates import is_ahead
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.results.bolt_status import AssessedReading, BoltStatus

_DAY = timedelta(days=1)


def audits_since_tightening(status: BoltStatus) -> list[AssessedReading]:
    """Returns the bolt's first reading in each round since it was last turned.

    A reading that was held and then taken again gives way to the later one.
    """
    later = (e for e in status.standing if e.reading.stamp.order > status.turned_at)
    audited = [e for e in later if e.reading.stage is Stage.AUDIT and e.result.estimate]
    # One dated long after the last audit has a wrong date, which would flatten the trend.
    believed = [e for e in audited if not is_ahead(_time(e), _time(audited[-1]))]
    found = believed[:1]
    for before, entry in pairwise(believed):
        if abs(_time(entry) - _time(before)) > SHIFT:
            found.append(entry)
        elif len(entry.result.holds) < len(found[-1].result.holds):
            found[-1] = entry
    return found


def outlook(plan: Plan, status: BoltStatus) -> Outlook | None:
    """Returns a bolt's trend, or None if it has too few rounds or no tightening on record."""
    if (turn := status.last_turn) is None:
        return None
    audits = [entry for entry in audits_since_tightening(status) if _time(entry) > _time(turn)]
    found = [entry.result.estimate for entry in audits if entry.result.estimate]
    noise = max((estimate.noise for estimate in found), default=0.0)
    if status.reference is not None:
        # Half of that variance is the reference's, which every round shares.
        noise /= math.sqrt(2)
    days = [(_time(entry) - _time(turn)) / _DAY for entry in audits]
    return fit_outlook(days, [estimate.load for estimate in found], noise, plan.band.low)


def _time(entry: AssessedReading) -> datetime:
    return entry.reading.stamp.time
