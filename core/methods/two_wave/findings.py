"""What the second wave says about the first, and about the reference."""

import math
from collections.abc import Iterator

from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.two_wave.waves import waves_of
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import ALWAYS_HOLDS, THE_REFERENCE, Finding
from boltwright.core.uncertainty import SURE, Cause, Estimate


def about_changes(plan: Plan, seen: Observation, reference: Observation) -> Iterator[Finding]:
    """Yields a finding if the two times have not changed as an elastic load changes them."""
    changes = two_times.changes_since(plan, seen, reference)
    if changes.yielded:
        stretch = changes.permanent_strain * plan.bolt.length * 1e3
        yield Finding(
            "yielded",
            f"The bolt has yielded: it has stayed about {stretch:.2f} mm "
            f"({stretch / 25.4:.3f} in) longer. Read it again, and replace it if that is so.",
            ALWAYS_HOLDS,
        )
    elif changes.shrank:
        waves = waves_of(plan)
        # This is how far the load is from the one that the longitudinal wave gives alone.
        stress = waves.shape_factor * changes.permanent_strain / waves.beta_long
        yield Finding(
            "waves-disagree",
            "The two waves disagree, so one time is wrong here or in the reference. Read it "
            "again. If they still disagree, loosen the bolt and take a new reference.",
            abs(stress) * plan.bolt.shank_area,
        )
    elif changes.suspect:
        yield Finding(
            "yield-suspect",
            "The two waves' changes are less than 2 to 1, which can mean the start of yield, "
            "though short bolts do it too. Loosen one bolt and check its length.",
        )


def about_reference(plan: Plan, reference: Observation) -> Iterator[Finding]:
    """Yields a finding if a reference shows load against the ratio of the lot's loose bolts."""
    try:
        shown = two_times.estimate_load(plan, reference, None)
    except UnusableReadingError:
        return
    if abs(shown.load) > SURE * math.hypot(
        shown.noise, shown.part(Cause.LOT, Cause.PROBE_DELAY) / 2
    ):
        yield Finding(
            "reference-not-loose",
            "The two times of the reference are unlike those of a loose bolt of this lot. "
            "Loosen the bolt fully, and take the reference again.",
            abs(shown.load),
            THE_REFERENCE,
        )


def about_lot(estimate: Estimate) -> Iterator[Finding]:
    if shift := estimate.part(Cause.PROBE_DELAY):
        yield Finding(
            "ratio-of-other-length",
            "The unloaded ratio was calibrated on bolts of another length, so the probe's delay "
            "shows as load. Calibrate it on loose bolts of this length.",
            shift,
            counted=True,
        )
