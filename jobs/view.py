"""What a bench hands to its screens."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from boltwright.core.evaluation import BoltStatus
from boltwright.core.records import Stage
from boltwright.jobs.desk import Message
from boltwright.jobs.live import Live
from boltwright.jobs.route import Route
from boltwright.jobs.task import Task

if TYPE_CHECKING:
    from boltwright.jobs.curve_feed import CurveView
    from boltwright.jobs.echo_tracker import Scope
    from boltwright.jobs.travel_feed import TravelView


@dataclass(frozen=True, slots=True)
class View:
    """Everything a screen shows, taken at one moment."""

    stage: Stage
    status: BoltStatus
    route: Route
    task: Task
    live: Live
    trail: tuple[tuple[float, float], ...]
    shows_load: bool
    scope: "Scope | None"
    curve: "CurveView | None"
    travel: "TravelView | None"
    torque: float | None
    angle: float | None
    held_temperature: float | None
    message: Message | None
    # The time of the view, by the clock of the trail.
    now: float
    instruction: str
    # A typed or sent value that a question is about. It is shown in place of the live one.
    offered: Live | None
