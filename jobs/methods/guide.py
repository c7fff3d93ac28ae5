"""What a crew needs from every method, beyond its arithmetic."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from boltwright.core.calibration.saved import Procedure
from boltwright.core.methods.method import Method
from boltwright.core.observation import Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.units.display import Units
from boltwright.jobs.forms.plan_field import Part, PlanField
from boltwright.jobs.methods.signal import Signal

if TYPE_CHECKING:
    from boltwright.jobs.instruments.connected import ConnectedInstruments
    from boltwright.jobs.methods.live_source import LiveSource
    from boltwright.jobs.recording import Capture

# Each is a name and its figure, as text.
Figures = Iterator[tuple[str, str]]

OR_CALIBRATE = "Leave it empty to calibrate instead."
# It declares a field whose value is one of the method's coefficients.
coefficient_field = partial(PlanField, part=Part.COEFFICIENTS)


class Advice(NamedTuple):
    """Advice tells an operator what a calibration procedure is for, and how it is done."""

    purpose: str
    steps: str


class Guide(Protocol):
    """A guide sets one method up and leads a crew through it. A part with a body is optional."""

    method: Method
    fields: tuple[PlanField, ...]
    # There is one for each of the method's calibrators.
    advice: Mapping[Procedure, Advice]
    # What the crew moves from bolt to bolt.
    sensor: str
    # By role, the drivers whose simulators the demo connects.
    demo_drivers: Mapping[str, str]
    # A bare number after a typed value is a temperature. Otherwise it is a torque.
    typed_with_temperature: bool

    @abstractmethod
    def live_source(self, instruments: "ConnectedInstruments", plan: Plan) -> "LiveSource[Any]":
        """Returns a new source of live values. It is imported here, so commands load no driver."""

    @abstractmethod
    def setup_figures(self, plan: Plan, units: Units) -> Figures:
        """Yields what Setup shows of the method, beside the form."""

    @abstractmethod
    def report_facts(self, plan: Plan, units: Units) -> Figures:
        """Yields the coefficients in use, so that a reader of the report can check a load."""

    def instruction(self, bolt: str, stage: Stage, signal: Signal, take: str) -> str | None:
        """Returns what to do with the bolt in hand, or None for what the stage usually asks.

        `take` is the end of a sentence, and says how the reading is saved.
        """
        return None

    def questions_on_which_bolt(self, seen: Observation) -> Iterable[str]:
        """Returns what to ask if the value seems to come from another bolt."""
        return ()

    def questions_with_no_reference(
        self, plan: Plan, capture: "Capture", stage: Stage, earlier: Callable[[], list[Observation]]
    ) -> Iterable[str]:
        """Returns what to ask about a value that no reference checks.

        `earlier` fetches the group's last few readings.
        """
        return ()
