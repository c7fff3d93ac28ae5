"""What any work with live instruments shares: a lock, a message, and the station's samples."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import TypeVar

from boltwright.core.errors import BoltwrightError
from boltwright.core.plan import Plan
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, Kind
from boltwright.drivers.samples import Sample
from boltwright.jobs.feed import Feed
from boltwright.jobs.feeds import feed_for
from boltwright.jobs.instrument import Instrument
from boltwright.jobs.station import Station

F = TypeVar("F", bound=Feed)


class Tone(Enum):
    DONE = auto()
    WARNING = auto()
    REFUSED = auto()
    QUESTION = auto()


@dataclass(frozen=True, slots=True)
class Message:
    text: str
    tone: Tone


class Desk(ABC):
    """Called from the screen and from instrument threads. Refusals become its `message`."""

    def __init__(self, station: Station, plan: Plan) -> None:
        self._station = station
        self._feed = feed_for(station, plan)
        self._lock = threading.RLock()
        self._if_confirmed: Callable[[], None] | None = None
        self.message: Message | None = None
        # Called on instrument threads after each sample, so it must not block.
        self.on_change: Callable[[], None] = lambda: None

    @property
    def selected(self) -> tuple[str, int] | None:
        """The group and bolt that a wrench's pull belongs to."""
        return None

    def listen(self) -> None:
        self._station.listener = self

    def close(self) -> None:
        if self._station.listener is self:
            self._station.listener = None

    def confirm(self) -> None:
        """Go ahead with what was questioned."""
        with self._lock:
            action = self._if_confirmed
            with self._acting():
                if action is not None:
                    action()

    def adjust(self, kind: type[F], change: Callable[[F], None]) -> None:
        """Do something that only one method's feed can, if that is the one in use."""
        with self._acting():
            if isinstance(self._feed, kind):
                change(self._feed)

    @property
    def curve_kind(self) -> Kind | None:
        return self._feed.FILE_KIND

    def read_curve(self, path: Path, choices: Choices = AS_WRITTEN) -> str:
        with self._lock:
            self._feed.read_file(path, choices)
            return f"Read {path.name}. Enter saves it."

    def dismiss(self) -> None:
        with self._acting():
            pass

    def on_sample(self, instrument: Instrument, sample: Sample) -> None:
        with self._lock:
            self._take(instrument, sample)
        self.on_change()

    @abstractmethod
    def _take(self, instrument: Instrument, sample: Sample) -> None: ...

    @contextmanager
    def _acting(self) -> Iterator[None]:
        with self._lock:
            self.message = self._if_confirmed = None
            try:
                yield
            except BoltwrightError as refusal:
                self.message = Message(str(refusal), Tone.REFUSED)

    def _unless_doubted(self, doubts: list[str], action: Callable[[], None]) -> None:
        if doubts:
            self._if_confirmed = action
            self.message = Message(f"Not saved. {doubts[0]} y saves it anyway.", Tone.QUESTION)
        else:
            action()
