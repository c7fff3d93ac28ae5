"""The feed for each method. Those that need numpy are imported only when a group uses them."""

from boltwright.core.coefficients import Method
from boltwright.core.plan import Plan
from boltwright.jobs.feed import Context, Feed
from boltwright.jobs.gauge_feed import GaugeFeed
from boltwright.jobs.station import Station


def feed_for(station: Station, plan: Plan) -> Feed:
    feed: Feed
    if plan.method is Method.TORQUE_ANGLE:
        from boltwright.jobs.curve_feed import CurveFeed

        feed = CurveFeed(station, plan)
    elif plan.method is Method.DISPLACEMENT:
        from boltwright.jobs.travel_feed import TravelFeed

        feed = TravelFeed(station, plan)
    else:
        feed = GaugeFeed(station, plan)
    feed.restart(plan, 0, Context())
    return feed
