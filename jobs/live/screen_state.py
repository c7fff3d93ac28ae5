"""What a bench hands to its screens."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from boltwright.core.records import Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.live.aim import Aim
from boltwright.jobs.live.bolt_queue import BoltQueue
from boltwright.jobs.live.limits import LiveResult
from boltwright.jobs.live.session import Feedback

if TYPE_CHECKING:
    from boltwright.jobs.methods.displacement.travel_source import TravelView
    from boltwright.jobs.methods.torque_angle.curve_source import CurveView
    from boltwright.jobs.methods.ultrasonic.echo_tracker import Scope


@dataclass(frozen=True, slots=True)
class ScreenState:
    """Everything a screen shows, taken at one moment."""

    stage: Stage
    status: BoltStatus
    queue: BoltQueue
    aim: Aim
    live: LiveResult
    trail: tuple[tuple[float, float], ...]
    shows_load: bool
    scope: "Scope | None"
    curve: "CurveView | None"
    travel: "TravelView | None"
    torque: float | None
    angle: float | None
    held_temperature: float | None
    message: Feedback | None
    # The time of the view, by the clock of the trail.
    now: float
    instruction: str
    # A typed or sent value that a question is about. It is shown in place of the live one.
    offered: LiveResult | None
