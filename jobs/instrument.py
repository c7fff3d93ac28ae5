"""One instrument, read on a thread of its own that never waits for the screen."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from boltwright.core.errors import BoltwrightError
from boltwright.drivers.base import Driver, Role
from boltwright.drivers.samples import Notice, Sample, Value
from boltwright.drivers.session import Session

_RETRY_SECONDS = 1.0
_STALE_SECONDS = 1.5
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Assignment:
    """Which driver and port serve a role."""

    driver: str
    port: str


class Instrument:
    """Keeps its port open, reconnecting by itself. A lost port reaches `receive` as a Notice."""

    def __init__(
        self, role: Role, driver: Driver, port: str, receive: Callable[["Instrument", Sample], None]
    ) -> None:
        self.role = role
        self.driver = driver
        self.port = port
        self.connected = False
        # What is wrong, until the next good sample.
        self.problem = ""
        self._latest: tuple[float, Value] | None = None
        self._receive = receive
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=driver.name, daemon=True)

    @property
    def label(self) -> str:
        """As it is stored with a reading."""
        return self.driver.name

    def is_overdue(self, arrived: float) -> bool:
        """Whether a value that came at this monotonic time has gone stale."""
        return time.monotonic() - arrived > max(_STALE_SECONDS, 3 * self.driver.interval)

    @property
    def fresh_value(self) -> float | None:
        latest = self._latest
        return None if latest is None or self.is_overdue(latest[0]) else latest[1].value

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._listen()
            except BoltwrightError as error:
                self._deliver(Notice(str(error)))
            except Exception as error:  # noqa: BLE001 - one driver's bug must not end the job
                _log.exception("%s failed", self.driver.name)
                self._deliver(Notice(f"The {self.driver.name} driver failed: {error!r}."))
            self._stopping.wait(_RETRY_SECONDS)

    def _listen(self) -> None:
        try:
            with Session(self.driver, self.port) as session:
                self.connected, self.problem = True, ""
                while not self._stopping.is_set():
                    for sample in session.poll():
                        self._deliver(sample)
        finally:
            self.connected = False

    def _deliver(self, sample: Sample) -> None:
        self.problem = sample.text if isinstance(sample, Notice) else ""
        self._latest = (time.monotonic(), sample) if isinstance(sample, Value) else None
        self._receive(self, sample)
