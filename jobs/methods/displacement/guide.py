"""Setting up displacement, and leading a crew through it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.displacement import travel_to_load
from boltwright.core.methods.displacement.method import DISPLACEMENT
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.forms.plan_field import Flag
from boltwright.jobs.methods.clamped_parts import CLAMPED_FIELDS, clamped_figures
from boltwright.jobs.methods.guide import OR_CALIBRATE, Advice, Figures, Guide, coefficient_field
from boltwright.jobs.methods.signal import Signal

if TYPE_CHECKING:
    from boltwright.jobs.instruments.connected import ConnectedInstruments
    from boltwright.jobs.methods.live_source import LiveSource


class DisplacementGuide(Guide):
    method = DISPLACEMENT
    fields = (
        coefficient_field(
            "snug_force",
            "Snug force",
            f"The load at snug. {OR_CALIBRATE}",
            measure=Measure.LOAD,
            flag=Flag("Displacement: the load at snug.", "F"),
        ),
        coefficient_field(
            "sensitivity",
            "Sensitivity",
            "Load for each unit of travel past snug. Leave it empty to calibrate or calculate it.",
            measure=Measure.SENSITIVITY,
            flag=Flag("Displacement: like 0.662kN/um.", "S"),
        ),
        coefficient_field(
            "snug_torque",
            "Snug torque",
            "Marks snug where no resistance is measured.",
            measure=Measure.TORQUE,
        ),
        *CLAMPED_FIELDS,
    )
    advice: Mapping[Procedure, Advice] = {
        Procedure.TRAVEL: Advice(
            "Finds the load at snug, and the load for each unit of travel past it.",
            "Tighten three bolts on a load cell, and add three or more points past snug on each.",
        ),
    }
    sensor = "indicator"
    demo_drivers: Mapping[str, str] = {"indicator": "cdi", "ohmmeter": "scpi-resistance"}
    typed_with_temperature = False

    def live_source(self, instruments: "ConnectedInstruments", plan: Plan) -> "LiveSource[Any]":
        from boltwright.jobs.methods.displacement.travel_source import TravelSource

        return TravelSource(instruments, plan)

    def setup_figures(self, plan: Plan, units: Units) -> Figures:
        yield from clamped_figures(plan, units)
        if rate := travel_to_load.sensitivity(plan):
            yield "Sensitivity", units.show(rate.value, Measure.SENSITIVITY)

    def report_facts(self, plan: Plan, units: Units) -> Figures:
        if rate := travel_to_load.sensitivity(plan):
            yield "Sensitivity", f"{units.show(rate.value, Measure.SENSITIVITY)} ({rate.origin})"
        if force := travel_to_load.snug_force(plan):
            yield "Snug force", units.show(force, Measure.LOAD)

    def instruction(self, bolt: str, stage: Stage, signal: Signal, take: str) -> str:
        if signal is Signal.UNKNOWN:
            return f"Do not tighten {bolt} now. Its load is not known."
        if not signal.streaming:
            return f"Tighten {bolt}, and type its travel past snug. f reads a curve from a file."
        return f"Put the indicator on {bolt} while it is loose, tighten until STOP, and {take}."
