"""What a new reference says, when it is compared with a bolt's earlier ones."""

import math
from collections.abc import Callable, Sequence

from boltwright.core.assessment.reading import circumstances_of
from boltwright.core.assessment.rounding import with_rounding
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.method import Measurement, ReferenceChange
from boltwright.core.methods.registry import method_for
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Reading
from boltwright.core.results.bolt_status import LastingFinding
from boltwright.core.results.result import ALWAYS_HOLDS, Finding
from boltwright.core.uncertainty import SURE, Estimate

# Times the first reading's waveform against the second's, or raises UnusableReadingError.
Retime = Callable[[Reading, Reading], Observation]
# While one of these holds is open, the next thing to do is to take the reference again.
TAKE_IT_AGAIN = ("reference-grew", "references-differ", "reference-not-loose")
_MOST_COMPARED = 6


def retimed(reading: Reading, reference: Reading | None, retime: Retime) -> Observation | None:
    """Returns the waveform timed against `reference`, or None if there is no need for that."""
    echo = reading.observation.echo
    if reference is None or echo is None or reference.observation.echo is None:
        return None
    return None if echo.against == reference.id else retime(reading, reference)


def change_since(plan: Plan, new: Reading, old: Reading, retime: Retime) -> ReferenceChange | None:
    """Returns how a reference differs from an earlier one, or None if they cannot be compared."""
    try:
        seen = retimed(new, old, retime) or new.observation
        if (method := method_for(seen)) is None:
            return None
        circumstances = circumstances_of(new, old)
        found = method.between_references(Measurement(plan, seen, old.observation, circumstances))
    except UnusableReadingError:
        return None
    if found is None:
        return None
    pair, per_unit = [seen, old.observation], method.load_per_unit(plan, seen)
    rounding = with_rounding(Estimate(0, 0, 0, ()), pair, circumstances.written, per_unit).noise
    return found._replace(noise=math.hypot(found.noise, rounding))


def is_longer(change: ReferenceChange) -> bool:
    return change.yielded or change.load > SURE * change.noise


def about_growth(
    plan: Plan, new: Reading, change: ReferenceChange, overloaded: bool
) -> LastingFinding:
    """Returns the finding on a bolt that reads longer than it did before it was loaded.

    Load that was left in it would be missed in every later reading. After an overload, any growth
    means that it has yielded.
    """
    stretch, uncertainty = change.stretch
    size = f", by {stretch * 1e3:.3f} ± {uncertainty * 1e3:.3f} mm ({stretch / 0.0254:.4f} in)"
    # Two waves tell load from stretch, so there may be no stretch to give.
    size = size if stretch > uncertainty else ""
    finding = Finding(
        "reference-grew",
        f"Unloaded, this bolt reads longer than it did before{size}. It was not loose, or it has "
        "yielded. Loosen it fully and take the reference again. If it stays longer, replace it.",
        ALWAYS_HOLDS if overloaded or change.yielded else change.load,
        new.id,
    )
    return LastingFinding(finding, spoils=change.load > plan.band.target / 2)


def about_agreement(
    plan: Plan, new: Reading, earlier: Sequence[Reading], retime: Retime
) -> LastingFinding | None:
    """Returns a finding unless more of the bolt's references have the new length than any other."""
    compared = (change_since(plan, new, old, retime) for old in earlier[-_MOST_COMPARED:])
    changes = [change for change in compared if change is not None]

    def near(load: float) -> int:
        return sum(abs(change.load - load) <= SURE * change.noise for change in changes)

    others = (change.load for change in changes if abs(change.load) > SURE * change.noise)
    if not (rivals := [abs(load) for load in others if near(load) > near(0.0)]):
        return None
    text = (
        "This bolt's references differ, so the gauge may have skipped a cycle, or the bolt was not "
        "loose. Take the reference once more, or void the wrong one."
    )
    return LastingFinding(Finding("references-differ", text, max(rivals), new.id))
