"""The stream of an instrument's values: the latest, and whether it can be trusted."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from boltwright.core.errors import InputError
from boltwright.core.observation import Observation
from boltwright.core.plans.band import Cue
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.sheet import TraceFile
from boltwright.drivers.samples import Sample
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods import steadiness
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

# It is what a source needs to know of a bolt's past, and differs with the method.
Past = TypeVar("Past")

_TYPED_TEMPERATURE_SECONDS = 15 * 60


@dataclass(frozen=True, slots=True)
class LiveValue:
    signal: Signal
    # None where there is nothing that may be saved; `problem` may then say why.
    capture: Capture | None = None
    problem: str = ""
    # What the crew should do although no load can be given.
    cue: Cue | None = None


class LiveSource(ABC, Generic[Past]):
    """Holds what the instruments say about the bolt in hand, by one method.

    It is not thread-safe: its owner holds a lock around every call.
    """

    def __init__(self, instruments: ConnectedInstruments, plan: Plan) -> None:
        self._instruments, self._plan, self._clock = instruments, plan, instruments.clock
        self._typed_temperature: tuple[float, float] | None = None
        self.restart(plan, 0, None)

    @abstractmethod
    def restart(self, plan: Plan, position: int, past: Past | None) -> None:
        """Turns to another bolt, or to the same one afresh."""

    @abstractmethod
    def add(self, instrument: Instrument, sample: Sample) -> Capture | None:
        """Takes a sample, and returns the reading that it gives for the bolt in hand, if any."""

    @abstractmethod
    def now(self) -> LiveValue: ...

    @property
    def picture(self) -> object | None:
        """Returns the waveform or curve behind the value, for the method's panel to draw."""
        return None

    def recall(
        self, workspace: Workspace, group: Group, status: BoltStatus, stage: Stage
    ) -> Past | None:
        """Fetches the bolt's past for `restart`. It may use the disk, so no lock is held."""
        return None

    def past_from(self, capture: Capture) -> Past | None:
        """Returns a past for a bolt that has no stored readings, as in a calibration."""
        return None

    def notes(self) -> Callable[[], None]:
        """Returns the step that saves what must outlast a restart. That step runs with no lock."""
        return lambda: None

    def park(self, seen: Observation) -> None:
        """Notes that this value has just been saved."""

    def mark_loose(self) -> None:
        """Notes that the crew says the bolt is loose."""

    def forget(self, position: int) -> None:
        """Forgets what was seen of a bolt that has been replaced."""

    @property
    def on_another_bolt(self) -> bool:
        """Returns whether the instrument still reads the bolt that was in hand before."""
        return False

    @property
    def most_load(self) -> float | None:
        """Returns the most that the bolt may carry, where that is known while its load is not."""
        return None

    def allowed_spread(self, seen: Observation) -> float:
        """Returns how far values like this one may lie apart and still count as steady."""
        return 0.0

    def still_shows(self, seen: Observation) -> bool:
        """Returns whether the live value is this one still, apart from its noise."""
        capture = self.now().capture
        if capture is None or capture.observation.quantity is not seen.quantity:
            return False
        now, spread = capture.observation, self.allowed_spread(seen)
        return steadiness.is_same(seen.value, now.value, spread, min(seen.scatter, now.scatter))

    def _settled(self, latest: Capture, run: Sequence[tuple[float, float]]) -> LiveValue:
        """Returns the latest of a run of (time, value) samples, with its scatter and steadiness."""
        seen = latest.observation
        judged = steadiness.assess(run, self.allowed_spread(seen), self._clock())
        capture = replace(latest, observation=replace(seen, scatter=judged.scatter))
        return LiveValue(Signal.STEADY if judged.steady else Signal.SETTLING, capture)

    @property
    def trace_file(self) -> TraceFile | None:
        """Returns the kind of file that `read_file` reads."""
        return None

    def read_file(self, path: Path, choices: Choices) -> Callable[[], None]:
        """Reads a trace, which needs no lock. Returns the step that takes it in, which does."""
        raise InputError("Readings of this method are imported as a table: m in the job.", "file")

    @property
    def held_temperature(self) -> float | None:
        """Returns a probe's temperature, or else the last one typed while that is recent."""
        if (probed := self._instruments.fresh_value(Role.THERMOMETER)) is not None:
            return probed
        if self._typed_temperature is None:
            return None
        typed_at, celsius = self._typed_temperature
        return celsius if self._clock() - typed_at < _TYPED_TEMPERATURE_SECONDS else None

    def hold_temperature(self, celsius: float | None) -> None:
        self._typed_temperature = None if celsius is None else (self._clock(), celsius)

    @property
    def transducer(self) -> str:
        """Returns the name of the transducer that readings are taken with, if there is one."""
        return ""

    def observe(
        self, quantity: Quantity, value: float, temperature: float | None, shear: float | None
    ) -> Observation:
        """Returns a value as an observation, with the held temperature if it has none."""
        celsius = self.held_temperature if temperature is None else temperature
        return Observation(quantity, value, celsius, transducer=self.transducer, shear=shear)
