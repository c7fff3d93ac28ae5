"""The feed for each method. Those that need numpy are imported only when a group uses them."""

from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.jobs.instruments.connected import Station
from boltwright.jobs.methods.live_source import Context, Feed
from boltwright.jobs.methods.ultrasonic.gauge_source import GaugeFeed


def feed_for(station: Station, plan: Plan) -> Feed:
    feed: Feed
    if plan.method is Method.TORQUE_ANGLE:
        from boltwright.jobs.methods.torque_angle.curve_source import CurveFeed

        feed = CurveFeed(station, plan)
    elif plan.method is Method.DISPLACEMENT:
        from boltwright.jobs.methods.displacement.travel_source import TravelFeed

        feed = TravelFeed(station, plan)
    else:
        feed = GaugeFeed(station, plan)
    feed.restart(plan, 0, Context())
    return feed
