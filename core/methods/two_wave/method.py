"""The two-wave method."""

from collections.abc import Iterable

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.method import Calibrator, Steps, outside_calibrations
from boltwright.core.methods.two_wave import fits, two_times
from boltwright.core.methods.two_wave.working import two_wave_steps
from boltwright.core.methods.ultrasonic.calibrators import TWO_SPECIMENS
from boltwright.core.methods.ultrasonic.findings import about_pair
from boltwright.core.methods.ultrasonic.method import SoundMethod
from boltwright.core.methods.ultrasonic.working import reading_steps
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Units
from boltwright.core.units.quantities import Quantity


class TwoWave(SoundMethod):
    name = "two-wave"
    label = "two waves"
    quantities = (Quantity.TWO_WAVES,)
    coefficients = two_times.WaveCoefficients
    calibrators = (
        Calibrator(
            Procedure.UNLOADED_RATIO,
            fits.unloaded_ratio,
            lambda found, units: f"{found.value:.5f} ± {found.expanded:.5f}",
            one_point_a_bolt=True,
        ),
        TWO_SPECIMENS,
    )
    opens_at_audit = True

    def estimate(self, plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
        return two_times.estimate_load(plan, seen, reference)

    def expected_at_target(self, plan: Plan) -> Estimate:
        return self.estimate(plan, two_times.times_at(plan, plan.band.target), None)

    def value_at(
        self, plan: Plan, load: float, like: Observation, reference: Observation | None
    ) -> float | None:
        return None

    def working(
        self,
        plan: Plan,
        seen: Observation,
        reference: Observation | None,
        estimate: Estimate | None,
        units: Units,
    ) -> Steps:
        if estimate is None:
            return reading_steps("Reading", plan.bolt, seen, None, units)
        return two_wave_steps(plan, seen, reference, estimate, units)

    def findings(
        self, plan: Plan, estimate: Estimate, seen: Observation, reference: Observation | None
    ) -> Iterable[Finding]:
        yield from outside_calibrations(plan.bolt, None, estimate, seen)
        if reference is not None:
            yield from about_pair(plan.bolt, seen, reference)

    def urgent_findings(
        self, plan: Plan, seen: Observation, reference: Observation | None
    ) -> Iterable[Finding]:
        if reference is None or reference.shear is None:
            return
        changes = two_times.changes_since(plan, seen, reference)
        if changes.yielded:
            stretch = changes.permanent_strain * plan.bolt.length * 1e3
            yield Finding(
                "yielded",
                f"The bolt has yielded: it has stayed about {stretch:.2f} mm "
                f"({stretch / 25.4:.3f} in) longer. Replace it.",
            )
        elif changes.suspect:
            yield Finding(
                "yield-suspect",
                "The two waves' changes are less than 2 to 1, which can mean the start of yield, "
                "though short bolts do it too. Loosen one bolt and check its length.",
            )


TWO_WAVE = TwoWave()
