"""A joint's holds, notes, acceptances and widened bands in words."""

from collections import defaultdict
from collections.abc import Iterator

from boltwright.core.assessment.whole_joint import AssessedJoint, Remark
from boltwright.core.plans.band import Band
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Stamp
from boltwright.core.results.acceptance import Acceptance
from boltwright.core.results.result import Finding
from boltwright.core.units.display import Measure, Units
from boltwright.reports.wording import when


def remark(plan: Plan, said: Remark) -> str:
    if not said.bolts:
        return said.finding.text
    bolts = plan.named(said.bolts)
    return f"{bolts[0].upper()}{bolts[1:]}: {said.finding.text}"


def open_holds(joint: AssessedJoint) -> list[str]:
    return [remark(joint.plan, one) for one in joint.remarks if one.finding.is_hold]


def notes(joint: AssessedJoint) -> list[str]:
    return [remark(joint.plan, one) for one in joint.remarks if not one.finding.is_hold]


def refusals(joint: AssessedJoint) -> list[str]:
    """Returns each reason once why bolts have no load, unless a hold already gives it."""
    bolts: dict[str, list[int]] = defaultdict(list)
    for status in joint.statuses:
        result = status.result
        if result.refusal and not result.holds and status.state is not BoltState.ESTIMATED:
            bolts[result.refusal].append(status.position)
    return [remark(joint.plan, Remark(Finding("", text), tuple(at))) for text, at in bolts.items()]


def acceptance(plan: Plan, stamp: Stamp, given: Acceptance) -> str:
    """Returns who accepted which holds, when, and why."""
    bolts: dict[str, list[int]] = defaultdict(list)
    for hold in given.holds:
        bolts[hold.text] += hold.bolts
    # The first sentence of a hold says what is suspected.
    accepted = (
        f"On {plan.named(sorted(at))}: {text.split('. ')[0]}." for text, at in bolts.items()
    )
    by = (
        given.name
        if given.name == stamp.operator
        else f"{given.name} (entered by {stamp.operator})"
    )
    return (
        f"Accepted by {by}, {when(stamp.time)}. Reason: {_ended(given.reason)} {' '.join(accepted)}"
    )


def acceptances(joint: AssessedJoint) -> list[str]:
    given = joint.record.acceptances.given
    return [acceptance(joint.plan, event.stamp, one) for event, one in given]


def widenings(joint: AssessedJoint, units: Units) -> Iterator[str]:
    """Yields a sentence for each time that the band was opened up after loads were read."""

    def limits(band: Band) -> str:
        guard = " with a guard band" if band.guarded else ""
        low, high = units.number(band.low, Measure.LOAD), units.show(band.high, Measure.LOAD)
        return f"{low} to {high}{guard}"

    for before, after in joint.widenings:
        made, old, new = after.revision, before.plan, after.plan
        reason = f"Reason: {_ended(after.reason)}" if after.reason else "No reason was given."
        yield (
            f"The band was widened after readings by {made.operator}, {when(made.time)}. It was "
            f"{limits(old.band)} (± {old.target.tolerance * 100:g} %), and became "
            f"{limits(new.band)} (± {new.target.tolerance * 100:g} %). {reason}"
        )


def _ended(text: str) -> str:
    return text if text.endswith((".", "!", "?")) else f"{text}."
