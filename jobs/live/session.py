"""What all work with live instruments shares: listening to them, and saving only what was seen."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from boltwright.core.errors import UnusableReadingError
from boltwright.core.observation import Observation
from boltwright.drivers.samples import Sample
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live.dialogue import Dialogue
from boltwright.jobs.methods.signal import Signal

NOT_STEADY = "The value is not steady yet; wait and press Enter again."
_NOT_SHOWN = "The value had not been shown yet. Look at it, and press Enter again."


@dataclass(frozen=True, slots=True)
class ShownValue:
    """Holds the live value as a screen showed it, and the bolt that it was shown for."""

    subject: object
    value: Observation | None

    def check(
        self, subject: object, still_shows: Callable[[Observation], bool], signal: Signal
    ) -> None:
        """Refuses to save a live value that is not this one, which the crew saw at their key."""
        if self.subject == subject and self.value is not None and still_shows(self.value):
            return
        why = NOT_STEADY if signal is Signal.SETTLING else _NOT_SHOWN
        raise UnusableReadingError(f"Not saved. {why}")


class LiveSession(ABC):
    """A session is the logic behind a live screen. Instrument threads call it too."""

    def __init__(self, instruments: ConnectedInstruments) -> None:
        self._instruments = instruments
        self.dialogue = Dialogue(instruments.clock)
        # Called on instrument threads after each sample, so it must not block.
        self.on_change: Callable[[], None] = lambda: None

    @property
    def selected(self) -> tuple[str, int] | None:
        """Returns the group and bolt that a wrench's pull belongs to."""
        return None

    def listen(self) -> None:
        if self._instruments.listener is not self:
            self._instruments.alarm.clear()
        self._instruments.listener = self

    def close(self) -> None:
        if self._instruments.listener is self:
            self._instruments.listener = None
            self._instruments.alarm.clear()

    def on_sample(self, instrument: Instrument, sample: Sample) -> None:
        self._take(instrument, sample)
        # Looked at with every sample, so that a value that leaves and comes back is asked anew.
        self.dialogue.open_question()
        self.on_change()

    @abstractmethod
    def shown_value(self) -> ShownValue:
        """Returns what a screen that is drawn now shows."""

    @abstractmethod
    def _take(self, instrument: Instrument, sample: Sample) -> None: ...
