"""The two-wave method."""

from collections.abc import Iterable

from boltwright.core.methods.method import Measurement, Steps
from boltwright.core.methods.two_wave import two_times
from boltwright.core.methods.two_wave.fits import UNLOADED_RATIO
from boltwright.core.methods.ultrasonic.calibrators import TWO_SPECIMENS
from boltwright.core.methods.ultrasonic.findings import about_pair
from boltwright.core.methods.ultrasonic.method import SoundMethod
from boltwright.core.methods.ultrasonic.working import reading_steps
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity


class TwoWave(SoundMethod):
    name = "two-wave"
    label = "two waves"
    quantities = (Quantity.TWO_WAVES,)
    coefficients = two_times.WaveCoefficients
    calibrators = (UNLOADED_RATIO, TWO_SPECIMENS)
    opens_at_audit = True

    def estimate(self, plan: Plan, seen: Observation, reference: Observation | None) -> Estimate:
        return two_times.estimate_load(plan, seen, reference)

    def expected_at_target(self, plan: Plan) -> Estimate:
        return self.estimate(plan, two_times.times_at(plan, plan.band.target), None)

    def working(self, measurement: Measurement, estimate: Estimate | None, units: Units) -> Steps:
        if estimate is None:
            return reading_steps("Reading", measurement.plan.bolt, measurement.seen, None, units)
        return _load_steps(measurement, estimate, units)

    def findings(self, measurement: Measurement, estimate: Estimate) -> Iterable[Finding]:
        plan, seen, reference = measurement
        yield from super().findings(measurement, estimate)
        if reference is not None:
            yield from about_pair(plan.bolt, seen, reference)

    def urgent_findings(self, measurement: Measurement) -> Iterable[Finding]:
        plan, seen, reference = measurement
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


def _load_steps(measurement: Measurement, estimate: Estimate, units: Units) -> Steps:
    plan, seen, reference = measurement
    waves, bolt, show = two_times.waves_of(plan), plan.bolt, units.show
    long, shear = two_times.standard_times(plan, seen)
    yield "At 20 °C", f"longitudinal {show(long, Measure.TIME)}, shear {show(shear, Measure.TIME)}"
    betas = f"βL {waves.beta_long * 1e6:.4g}, βT {waves.beta_shear * 1e6:.4g} /MPa"
    yield "Using", f"K {waves.shape_factor:.4g}, {betas}"
    stress = show(estimate.load / bolt.shank_area, Measure.STRESS)
    if reference is not None and reference.shear is not None:
        changes = two_times.changes_since(plan, seen, reference)
        yield "Changes", f"rL {changes.long * 100:.4f} %, rT {changes.shear * 100:.4f} %"
        yield "Shank", f"K · (rL − rT) ÷ (βL − βT) = {stress}"
        stretch = units.number(changes.permanent_strain * bolt.length, Measure.FINE_LENGTH)
        uncertainty = show(2 * changes.uncertainty * bolt.length, Measure.FINE_LENGTH)
        yield "Permanent", f"{stretch} ± {uncertainty}"
    elif waves.unloaded_ratio is not None:
        yield "Ratio", f"p {shear / long:.5f}, against m0 {waves.unloaded_ratio[0]:.5f} unloaded"
        yield "Shank", f"K · (m0 − p) ÷ (βL · p − βT · m0) = {stress}"
    area = show(bolt.shank_area, Measure.AREA)
    yield "Load", f"{stress} × {area} = {show(estimate.load, Measure.LOAD)}"
