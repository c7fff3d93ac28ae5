"""What every driver offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import StrEnum

from boltwright.drivers.link import Link, PortSettings
from boltwright.drivers.samples import Sample


class Role(StrEnum):
    GAUGE = "gauge"
    WRENCH = "wrench"
    THERMOMETER = "thermometer"
    LOAD_CELL = "load cell"


class Driver(ABC):
    """One instrument's protocol. It outlives its links, so it can pick up after a reconnect."""

    name: str
    # What it can serve as.
    roles: tuple[Role, ...]
    port_settings = PortSettings()
    # True where samples keep coming by themselves, so that silence is a fault.
    continuous = True
    # Seconds between samples, where they keep coming.
    interval = 0.1
    simulated = False

    @abstractmethod
    def start(self, link: Link) -> None:
        """Begin on a newly opened link."""

    @abstractmethod
    def poll(self, link: Link) -> Iterator[Sample]:
        """Talk to the instrument for a moment, and yield what it sent.

        The caller has finished with a sample, and stored it if need be, before it asks for the
        next. Whatever the bytes, only `BoltwrightError` may be raised.
        """

    def stop(self, link: Link) -> None:  # noqa: B027
        """Take leave before the link is closed, where the protocol asks for that."""
