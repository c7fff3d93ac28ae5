"""Setting up torque-angle, and leading a crew through it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.torque_angle.angle_to_load import load_per_degree
from boltwright.core.methods.torque_angle.method import TORQUE_ANGLE
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.units.display import Measure, Units
from boltwright.jobs.forms.plan_field import Flag, ReportLine, Topic
from boltwright.jobs.methods.clamped_parts import CLAMPED_FIELDS, clamped_figures
from boltwright.jobs.methods.guide import OR_CALIBRATE, Advice, Figures, Guide, coefficient_field
from boltwright.jobs.methods.signal import Signal

if TYPE_CHECKING:
    from boltwright.jobs.instruments.connected import ConnectedInstruments
    from boltwright.jobs.methods.live_source import LiveSource


class TorqueAngleGuide(Guide):
    method = TORQUE_ANGLE
    fields = (
        coefficient_field(
            "coefficient",
            "Coefficient",
            f"Load for each degree of clamp angle. {OR_CALIBRATE} With none, bolts are ranked.",
            measure=Measure.PER_DEGREE,
            flag=Flag("Torque-angle: like 2.9kN/deg.", "C"),
        ),
        coefficient_field(
            "prevailing_torque",
            "Lock nut",
            "The torque that a lock nut takes with no load on it. An audit cannot see it.",
            measure=Measure.TORQUE,
            flag=Flag("Torque-angle: what a lock nut takes with no load.", "T"),
            line=ReportLine(Topic.METHOD, "Prevailing torque"),
        ),
        *CLAMPED_FIELDS,
    )
    advice: Mapping[Procedure, Advice] = {
        Procedure.ANGLE_COEFFICIENT: Advice(
            "Turns clamp angles into loads, and narrows the ±25 % of an uncalibrated joint.",
            "Tighten three or more bolts in this joint, each with a load cell. Or use an "
            "ultrasonic gauge: z reads the loose bolt first.",
        ),
    }
    sensor = "wrench"
    demo_drivers: Mapping[str, str] = {"wrench": "open-protocol"}
    typed_with_temperature = False

    def live_source(self, instruments: "ConnectedInstruments", plan: Plan) -> "LiveSource[Any]":
        from boltwright.jobs.methods.torque_angle.curve_source import CurveSource

        return CurveSource(instruments, plan)

    def setup_figures(self, plan: Plan, units: Units) -> Figures:
        yield from clamped_figures(plan, units)
        if rate := load_per_degree(plan):
            angle = plan.band.target / rate.value
            yield "Clamp angle", f"{angle:.0f}° at {units.show(rate.value, Measure.PER_DEGREE)}"

    def report_facts(self, plan: Plan, units: Units) -> Figures:
        if rate := load_per_degree(plan):
            yield "Coefficient", f"{units.show(rate.value, Measure.PER_DEGREE)} ({rate.origin})"

    def instruction(self, bolt: str, stage: Stage, signal: Signal, take: str) -> str:
        pull = "5 to 10° in one smooth pull" if stage is Stage.AUDIT else "in one smooth pull"
        if not signal.streaming:
            return f"Turn {bolt} {pull}. f reads its curve from a file; or type its clamp angle."
        return f"Turn {bolt} {pull}, check the curve (a), and press Enter."
