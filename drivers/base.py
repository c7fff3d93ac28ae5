"""What every driver offers."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units.parsing import parse_count
from boltwright.drivers.link import Link, PortSettings
from boltwright.drivers.samples import Sample


class Role(StrEnum):
    GAUGE = "gauge"
    WRENCH = "wrench"
    THERMOMETER = "thermometer"
    LOAD_CELL = "load cell"
    INDICATOR = "indicator"
    OHMMETER = "ohmmeter"


@dataclass(frozen=True, slots=True)
class Option:
    """An option is a setting that the user may give. If it is left empty, the default holds."""

    key: str
    label: str
    hint: str
    choices: Sequence[str] = ()
    # True where the driver can give no reading without it.
    needed: bool = False


PORT_OPTIONS = (
    Option("baud", "Baud rate", "Only if the instrument is not set as the driver expects."),
    Option("line", "Line format", "Data bits, parity and stop bits, like 8N1 or 7E2."),
)


class Driver(ABC):
    """A driver speaks one instrument's protocol.

    It outlives its links, so it can pick up after a reconnect.
    """

    name: str
    # What it can serve as.
    roles: tuple[Role, ...]
    port_settings = PortSettings()
    options: Sequence[Option] = PORT_OPTIONS
    # Anything a user should know before relying on it.
    note = ""
    # True where samples keep coming by themselves, so that silence is a fault.
    continuous = True
    # Seconds between samples, where they keep coming.
    interval = 0.1
    simulated = False

    @property
    def ready(self) -> bool:
        """Returns False while the instrument has yet to agree to talk, if it has to agree."""
        return True

    @property
    def must_finish(self) -> bool:
        """Returns True while it has to be polled again before it may be stopped."""
        return False

    @property
    def why_silent(self) -> str:
        """Returns the reason that no sample has come, if the driver knows it."""
        return ""

    def configure(self, settings: Mapping[str, str]) -> None:
        """Takes the options that were given. A refusal names the option as its field."""
        changes: dict[str, object] = {}
        if "baud" in settings:
            changes["baud"] = whole_number(settings, "baud", 50, 12_000_000, 0)
        if "line" in settings:
            line = re.fullmatch(r"([5-8])\W?([NEO])\W?([12])", settings["line"].upper())
            if line is None:
                raise InputError(f"{quoted(settings['line'])} is not a format like 8N1.", "line")
            changes |= {"data_bits": int(line[1]), "parity": line[2], "stop_bits": int(line[3])}
        self.port_settings = msgspec.structs.replace(self.port_settings, **changes)

    @abstractmethod
    def start(self, link: Link) -> None:
        """Begins the conversation on a newly opened link."""

    @abstractmethod
    def poll(self, link: Link) -> Iterator[Sample]:
        """Talks to the instrument for a moment, and yields what it sent.

        The caller has finished with a sample, and stored it if need be, before it asks for the
        next. Whatever the bytes, only `BoltwrightError` may be raised.
        """

    def stop(self, link: Link) -> None:  # noqa: B027
        """Ends the conversation before the link is closed, if the protocol asks for that."""

    def remember(self, results: Mapping[str, bool]) -> None:  # noqa: B027
        """Takes the keys of stored results, oldest first, and whether each was recovered."""

    def hold_back(self) -> None:  # noqa: B027
        """Keeps the result just given from being acknowledged, because it is not stored yet."""

    @property
    def holds_lock(self) -> bool:
        """Returns whether this driver has asked to lock the tool, and has not freed it since."""
        return False

    def set_locked(self, locked: bool) -> bool:
        """Asks for the tool to be locked or freed, and returns False if it will not be.

        Any thread may call it.
        """
        return False


def whole_number(settings: Mapping[str, str], key: str, least: int, most: int, default: int) -> int:
    """Returns a setting as a whole number. It may be written in hexadecimal, like 0x6B."""
    if key not in settings:
        return default
    text = settings[key].lower()
    try:
        number = int(text, 16) if re.fullmatch(r"0x[0-9a-f]{1,8}", text) else parse_count(text)
    except InputError as error:
        raise InputError(str(error), key) from None
    if not least <= number <= most:
        raise InputError(f"The {key} must be from {least} to {most}.", key)
    return number
