"""The two-wave method."""

import math
from collections.abc import Iterable
from dataclasses import replace

from boltwright.core.methods.method import Measurement, ReferenceChange, Steps
from boltwright.core.methods.two_wave import findings, two_times
from boltwright.core.methods.two_wave.fits import UNLOADED_RATIO
from boltwright.core.methods.two_wave.ratio_budget import lot_temperature, ratio_noise
from boltwright.core.methods.two_wave.waves import WaveCoefficients, load_per_difference, waves_of
from boltwright.core.methods.ultrasonic.calibrators import TWO_SPECIMENS
from boltwright.core.methods.ultrasonic.findings import about_heat, about_instruments, about_length
from boltwright.core.methods.ultrasonic.method import SoundMethod
from boltwright.core.methods.ultrasonic.working import reading_steps
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.results.result import Finding
from boltwright.core.results.summary import Sign, Witness
from boltwright.core.uncertainty import COVERAGE_FACTOR, Estimate
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity

# Where nobody has measured it, the ratio of loose bolts is taken to scatter by this share.
_USUAL_SPREAD = 0.0005


class TwoWave(SoundMethod):
    name = "two-wave"
    label = "two waves"
    quantities = (Quantity.TWO_WAVES,)
    coefficients = WaveCoefficients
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
        plan, seen, reference, _ = measurement
        yield from super().findings(measurement, estimate)
        yield from findings.about_lot(estimate)
        before, load = lot_temperature(plan), max(abs(estimate.load), plan.band.target)
        if reference is not None and reference.shear is not None:
            before = reference.temperature or 0.0
            yield from self._about_instruments(measurement)
            yield from about_length(plan.bolt, reference, load)
            yield from findings.about_reference(plan, reference)
        yield from about_heat((before, seen.temperature or 0.0), estimate)

    def urgent_findings(self, measurement: Measurement) -> Iterable[Finding]:
        plan, seen, reference, _ = measurement
        if reference is not None and reference.shear is not None:
            yield from findings.about_changes(plan, seen, reference)

    def reference_findings(self, plan: Plan, seen: Observation) -> Iterable[Finding]:
        yield from findings.about_reference(plan, seen)
        yield from super().reference_findings(plan, seen)

    def between_references(self, measurement: Measurement) -> ReferenceChange | None:
        plan, seen, earlier, _ = measurement
        if earlier is None or earlier.shear is None or any(self._about_instruments(measurement)):
            return None
        found, changes = (
            self.estimate(plan, seen, earlier),
            two_times.changes_since(plan, seen, earlier),
        )
        length = plan.bolt.length
        stretch = changes.permanent_strain * length, COVERAGE_FACTOR * changes.uncertainty * length
        return ReferenceChange(found.load, found.noise, stretch, changes.yielded)

    def witnesses(self, plan: Plan, reference: Observation) -> Iterable[Witness]:
        waves = waves_of(plan)
        long, shear = two_times.standard_times(plan, reference)
        least = ratio_noise(plan, reference)
        ratio, spread = waves.unloaded_ratio or (1.0, _USUAL_SPREAD)
        per_unit = load_per_difference(plan, waves)
        usual = math.hypot(spread / ratio, least)
        yield Witness(Sign.WAVE_RATIO, math.log(shear / long), usual, least, per_unit)

    def load_per_unit(self, plan: Plan, seen: Observation) -> float:
        # Both times are rounded, so this is for the same step in each.
        lever = load_per_difference(plan, waves_of(plan))
        return lever * math.hypot(1 / seen.value, 1 / (seen.shear or math.inf))

    def _about_instruments(self, measurement: Measurement) -> Iterable[Finding]:
        plan, seen, reference, circumstances = measurement
        assert reference is not None
        # A zero is for one wave, so it does not tie two probes together here.
        bolt, per_second = replace(plan.bolt, calibrations=()), self.load_per_unit(plan, seen)
        return about_instruments(bolt, seen, reference, circumstances.gauges, per_second)


TWO_WAVE = TwoWave()


def _load_steps(measurement: Measurement, estimate: Estimate, units: Units) -> Steps:
    plan, seen, reference, _ = measurement
    waves, bolt, show = waves_of(plan), plan.bolt, units.show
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
