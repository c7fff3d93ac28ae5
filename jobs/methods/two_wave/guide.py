"""Setting up two waves, and leading a crew through them."""

import re
from collections.abc import Mapping

from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import UnusableReadingError
from boltwright.core.methods.two_wave.method import TWO_WAVE
from boltwright.core.methods.two_wave.waves import WaveCoefficients, waves_of
from boltwright.core.plans.plan import Plan
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_number
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import Flag, PlanField, plain
from boltwright.jobs.methods.guide import OR_CALIBRATE, Advice, Figures, coefficient_field
from boltwright.jobs.methods.ultrasonic.guide import TWO_SPECIMENS_ADVICE, SoundGuide


def _beta(key: str, label: str, hint: str) -> PlanField:
    """Declares a β, which is written for each MPa."""

    def parse(text: str, fields: Fields) -> float:
        return parse_number(re.sub(r"(?i)\s*/\s*mpa$", "", text)) / 1e6

    def write(plan: Plan, units: Units) -> str:
        beta = getattr(WaveCoefficients.of(plan), key)
        return "" if beta is None else f"{beta * 1e6:.8g}"

    flag = Flag("Two waves: for each MPa.", "N")
    return coefficient_field(key, label, hint, parse=parse, write=write, flag=flag)


def _number(key: str, label: str, hint: str, flag_help: str) -> PlanField:
    flag = Flag(f"Two waves: {flag_help}", "N")
    return coefficient_field(key, label, hint, parse=plain(parse_number), flag=flag)


class TwoWaveGuide(SoundGuide):
    method = TWO_WAVE
    fields = (
        _beta("beta_long", "β long.", f"Change of time for each MPa, like 2.27e-5. {OR_CALIBRATE}"),
        _beta("beta_shear", "β shear", "The same for the shear wave. Both must be of this steel."),
        coefficient_field(
            "shear_temperature_factor",
            "Shear temp.",
            "The shear time's growth with temperature. The longitudinal one is under More.",
            measure=Measure.TEMPERATURE_FACTOR,
            flag=Flag("Two waves: like 140ppm/C.", "TF"),
        ),
        _number(
            "unloaded_ratio",
            "Ratio",
            f"Shear ÷ longitudinal time, loose, at 20 °C. {OR_CALIBRATE}",
            flag_help="shear over longitudinal time.",
        ),
        _number(
            "ratio_spread",
            "Its spread",
            "The ratio's standard deviation over the lot.",
            flag_help="its standard deviation.",
        ),
        _number(
            "shape_factor",
            "Shape K",
            "Leave it empty to take it from the bolt model.",
            flag_help="in place of the bolt model's.",
        ),
    )
    advice: Mapping[Procedure, Advice] = {
        Procedure.UNLOADED_RATIO: Advice(
            "Two waves with no reference rest on this: 0.1 % wrong in it is about 60 MPa.",
            "Read five or more loose bolts of the same lot, each with its temperature.",
        ),
        Procedure.TWO_SPECIMENS: TWO_SPECIMENS_ADVICE,
    }
    demo_drivers: Mapping[str, str] = {"gauge": "sim-two-wave", "wrench": "nortronic"}

    def setup_figures(self, plan: Plan, units: Units) -> Figures:
        yield from super().setup_figures(plan, units)
        factor = WaveCoefficients.of(plan).shape_factor or plan.bolt.shape_factor
        yield "Shape factor K", f"{factor:.3f}"

    def report_facts(self, plan: Plan, units: Units) -> Figures:
        try:
            waves = waves_of(plan)
        except UnusableReadingError:
            return
        yield "β long., shear", f"{waves.beta_long * 1e6:.5g}, {waves.beta_shear * 1e6:.5g} /MPa"
        yield "Shape factor K", f"{waves.shape_factor:.4g}"
        per_degree = WaveCoefficients.of(plan).shear_temperature_factor or 0
        yield "Shear temp. factor", units.show(per_degree, Measure.TEMPERATURE_FACTOR)
        if waves.unloaded_ratio is not None:
            ratio, spread = waves.unloaded_ratio
            yield "Unloaded ratio", f"{ratio:.5f}, spread {spread:.5f}"
