"""The steps from two times to the load, as a person would write them out."""

from boltwright.core.methods.method import Steps
from boltwright.core.methods.two_wave import two_times
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.uncertainty import Estimate
from boltwright.core.units.display import Measure, Units


def two_wave_steps(
    plan: Plan, seen: Observation, reference: Observation | None, estimate: Estimate, units: Units
) -> Steps:
    waves, show, (long, shear) = (
        two_times.waves_of(plan),
        units.show,
        two_times.standard_times(plan, seen),
    )
    yield "At 20 °C", f"longitudinal {show(long, Measure.TIME)}, shear {show(shear, Measure.TIME)}"
    betas = f"βL {waves.beta_long * 1e6:.4g}, βT {waves.beta_shear * 1e6:.4g} /MPa"
    yield "Using", f"K {waves.shape_factor:.4g}, {betas}"
    stress = show(estimate.load / plan.bolt.shank_area, Measure.STRESS)
    if reference is not None and reference.shear is not None:
        changes = two_times.changes_since(plan, seen, reference)
        yield "Changes", f"rL {changes.long * 100:.4f} %, rT {changes.shear * 100:.4f} %"
        yield "Shank", f"K · (rL − rT) ÷ (βL − βT) = {stress}"
        stretch, doubt = (
            share * plan.bolt.length for share in (changes.permanent_strain, 2 * changes.doubt)
        )
        yield (
            "Permanent",
            f"{units.number(stretch, Measure.FINE_LENGTH)} ± {show(doubt, Measure.FINE_LENGTH)}",
        )
    elif waves.unloaded_ratio is not None:
        yield "Ratio", f"p {shear / long:.5f}, against m0 {waves.unloaded_ratio[0]:.5f} unloaded"
        yield "Shank", f"K · (m0 − p) ÷ (βL · p − βT · m0) = {stress}"
    yield (
        "Load",
        f"{stress} × {show(plan.bolt.shank_area, Measure.AREA)} "
        f"= {show(estimate.load, Measure.LOAD)}",
    )
