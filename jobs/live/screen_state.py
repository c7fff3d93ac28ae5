"""What the work on a group hands to its screens."""

from dataclasses import dataclass

from boltwright.core.records import Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.jobs.live.aim import Aim
from boltwright.jobs.live.bolt_queue import BoltQueue
from boltwright.jobs.live.dialogue import Feedback
from boltwright.jobs.live.limits import LiveResult


@dataclass(frozen=True, slots=True)
class ScreenState:
    """Holds everything that a screen shows, taken at one moment."""

    stage: Stage
    status: BoltStatus
    queue: BoltQueue
    aim: Aim
    live: LiveResult
    trail: tuple[tuple[float, float], ...]
    shows_load: bool
    # The waveform or curve behind the value, of a type that only its method's panel knows.
    picture: object | None
    torque: float | None
    angle: float | None
    held_temperature: float | None
    feedback: Feedback | None
    # The time of the view, by the clock of the trail.
    now: float
    instruction: str
    # A typed or sent value that a question is about. It is shown in place of the live one.
    questioned: LiveResult | None
