"""What any work with live instruments shares: a lock, a message, and questions before saving."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto

from boltwright.core.errors import BoltwrightError, InputError, UnusableReadingError
from boltwright.core.observation import Observation
from boltwright.drivers.samples import Sample
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods.live_source import LiveValue, Signal

_OFFER_SECONDS = 60.0
_MOST_DOUBTS = 2


class Tone(Enum):
    DONE = auto()
    WARNING = auto()
    REFUSED = auto()
    QUESTION = auto()


@dataclass(frozen=True, slots=True)
class Feedback:
    text: str
    tone: Tone


@dataclass(frozen=True, slots=True)
class ShownValue:
    """The live value as a screen showed it, and the bolt that it was shown for."""

    subject: object
    value: Observation | None


@dataclass(slots=True)
class Question:
    """Something that was questioned, and that y would go ahead with."""

    action: Callable[[], None]
    made_at: float
    # It says whether the screen still shows what the question was about.
    stands: Callable[[], bool]
    # The value, where that is not the live one.
    value: Observation | None
    lapsed: bool = False


_LAPSED = Feedback("Not saved. The question is out of date, so y does nothing now.", Tone.REFUSED)


class LiveSession(ABC):
    """Called from the screen and from instrument threads. Refusals become its `message`."""

    def __init__(self, instruments: ConnectedInstruments) -> None:
        self._instruments = instruments
        # It is held during an action, and so may cover the disk. Limits are checked without it.
        self._lock = threading.RLock()
        self._offer: Question | None = None
        self._message: Feedback | None = None
        # Called on instrument threads after each sample, so it must not block.
        self.on_change: Callable[[], None] = lambda: None

    @property
    def selected(self) -> tuple[str, int] | None:
        """The group and bolt that a wrench's pull belongs to."""
        return None

    @property
    def message(self) -> Feedback | None:
        lapsed = self._offer is not None and self._standing_offer() is None
        return _LAPSED if lapsed else self._message

    def listen(self) -> None:
        if self._instruments.listener is not self:
            self._instruments.alarm.clear()
        self._instruments.listener = self

    def close(self) -> None:
        if self._instruments.listener is self:
            self._instruments.listener = None
            self._instruments.alarm.clear()

    def confirm(self) -> None:
        """Go ahead with what was questioned."""
        with self._lock:
            asked, offer = self._offer is not None, self._standing_offer()
            with self._acting():
                if offer is None:
                    raise InputError(_LAPSED.text if asked else "There is no question to answer.")
                offer.action()

    def tell(self, message: Feedback) -> None:
        with self._acting():
            self._message = message

    def dismiss(self) -> None:
        with self._acting():
            pass

    def on_sample(self, instrument: Instrument, sample: Sample) -> None:
        self._take(instrument, sample)
        # Looked at with every sample, so that a value that leaves and comes back is asked anew.
        self._standing_offer()
        self.on_change()

    @abstractmethod
    def sight(self) -> ShownValue:
        """Returns what a screen that is drawn now shows."""

    @abstractmethod
    def _still_shows(self, seen: Observation) -> bool: ...

    @abstractmethod
    def _take(self, instrument: Instrument, sample: Sample) -> None: ...

    @contextmanager
    def _acting(self) -> Iterator[None]:
        with self._lock:
            self._message = self._offer = None
            try:
                yield
            except BoltwrightError as refusal:
                self._message = Feedback(str(refusal), Tone.REFUSED)

    def _check_sight(self, shown: ShownValue | None, now: LiveValue) -> None:
        """Refuses a live value that is not the one that the crew saw as they pressed the key."""
        if shown is None:
            return
        same_bolt = shown.subject == self.sight().subject
        if same_bolt and shown.value is not None and self._still_shows(shown.value):
            return
        if now.signal is Signal.SETTLING:
            why = "The value is not steady yet; wait and press Enter again."
        else:
            why = "The value had not been shown yet. Look at it, and press Enter again."
        raise UnusableReadingError(f"Not saved. {why}")

    def _unless_doubted(
        self,
        doubts: Sequence[str],
        action: Callable[[], None],
        stands: Callable[[], bool] = lambda: True,
        value: Observation | None = None,
    ) -> None:
        if doubts:
            said = " ".join(doubts[:_MOST_DOUBTS])
            self._ask(f"Not saved. {said} y saves it anyway.", action, stands, value)
        else:
            action()

    def _ask(
        self,
        question: str,
        action: Callable[[], None],
        stands: Callable[[], bool] = lambda: True,
        value: Observation | None = None,
    ) -> None:
        self._message = Feedback(question, Tone.QUESTION)
        self._offer = Question(action, self._instruments.clock(), stands, value)

    def _standing_offer(self) -> Question | None:
        if (offer := self._offer) is None or offer.lapsed:
            return None
        if self._instruments.clock() - offer.made_at > _OFFER_SECONDS or not offer.stands():
            offer.lapsed = True
            return None
        return offer
