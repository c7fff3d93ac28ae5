"""The feed for each method. Those that need numpy are imported only when a group uses them."""

from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.methods.live_source import Context, LiveSource
from boltwright.jobs.methods.ultrasonic.gauge_source import GaugeSource


def source_for(instruments: ConnectedInstruments, plan: Plan) -> LiveSource:
    live_source: LiveSource
    if plan.method is Method.TORQUE_ANGLE:
        from boltwright.jobs.methods.torque_angle.curve_source import CurveSource

        live_source = CurveSource(instruments, plan)
    elif plan.method is Method.DISPLACEMENT:
        from boltwright.jobs.methods.displacement.travel_source import TravelSource

        live_source = TravelSource(instruments, plan)
    else:
        live_source = GaugeSource(instruments, plan)
    live_source.restart(plan, 0, Context())
    return live_source
