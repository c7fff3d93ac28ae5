"""Reasons to ask before saving a reading that is possible, but more likely a slip."""

from collections.abc import Iterator
from datetime import timedelta

from boltwright.core import cautions
from boltwright.core.display import Measure, Units
from boltwright.core.evaluation import BoltStatus
from boltwright.core.judging import judge_load
from boltwright.core.plan import Plan
from boltwright.core.records import BoltState, Observation, Stage
from boltwright.core.text import counted
from boltwright.jobs.feed import Signal

_TEMPERATURE_JUMP = 15.0
# A bolt has been loosened if it has shed this share of the target load.
_LOOSENED_SHARE = 0.25


def about_signal(signal: Signal) -> Iterator[str]:
    if signal is Signal.NOT_MOVED:
        yield "The value is the last bolt's still; move the transducer."
    elif signal is Signal.SETTLING:
        yield "The value is not steady yet; wait and press Enter again."


def about_temperature(typed: float | None, held: float | None, units: Units) -> Iterator[str]:
    if typed is not None and held is not None and abs(typed - held) > _TEMPERATURE_JUMP:
        now, before = (units.show(celsius, Measure.TEMPERATURE) for celsius in (typed, held))
        yield f"The temperature has jumped from {before} to {now}; check its unit."


def about_reading(
    plan: Plan, stage: Stage, status: BoltStatus, seen: Observation, snug: bool
) -> Iterator[str]:
    if seen.echo is not None:
        yield from (c.text for c in cautions.about_echo(seen.echo) if c.code == "other-bolt")
    reference = status.reference.observation if status.reference else None
    if stage is Stage.REFERENCE:
        if not _looks_loose(plan, status, seen):
            yield f"Bolt {status.name} still reads tight; a reference needs it loose."
    elif reference is None and seen.quantity.needs_reference:
        # Its reference may never come, and until then nothing else would check this value.
        yield from (caution.text for caution in cautions.about_length(plan.joint, seen, "reading"))
    elif stage is Stage.TIGHTEN and not snug:
        estimate = judge_load(plan, seen, reference).estimate
        if estimate is not None and estimate.load < estimate.uncertainty:
            yield f"Bolt {status.name} shows no load yet."


def about_repeating(status: BoltStatus) -> list[str]:
    return [f"No bolt is due, so this would be bolt {status.name} again; ← and → choose another."]


def _looks_loose(plan: Plan, status: BoltStatus, seen: Observation) -> bool:
    if status.current is None or status.state is BoltState.LOOSENED:
        return True
    enough = _LOOSENED_SHARE * plan.band.target
    if status.reference is not None or not seen.quantity.needs_reference:
        remaining = judge_load(
            plan, seen, status.reference.observation if status.reference else None
        ).estimate
        return remaining is not None and remaining.load < enough
    shed = judge_load(plan, status.current.seen, seen).estimate
    return shed is not None and shed.load > enough


def about_clock(behind: timedelta) -> list[str]:
    if behind < timedelta(minutes=10):
        return []
    days, minutes = round(behind / timedelta(days=1)), round(behind / timedelta(minutes=1))
    lag = counted(days, "day") if behind.days else counted(minutes, "minute")
    return [f"The clock is {lag} behind this group's last record. Order is kept; check the date."]
