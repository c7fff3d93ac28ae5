"""Which ports there are, and opening the one an instrument is on."""

from pathlib import Path
from typing import NamedTuple

from boltwright.core.text import clean
from boltwright.drivers.link import Link, LinkError, PortSettings, open_link
from boltwright.drivers.ports.recorded import REPLAY, LoggedLink, ReplayLink


class FoundPort(NamedTuple):
    device: str
    description: str
    # Names the adapter wherever it is plugged in; empty if it has no serial number.
    usb_id: str


def find_ports() -> list[FoundPort]:
    """Returns this computer's serial ports, with USB adapters first."""
    from serial.tools import list_ports

    found = []
    for port in sorted(list_ports.comports(), key=lambda port: (port.vid is None, port.device)):
        # One adapter with several ports has one serial number, and an interface for each.
        interface = (port.location or "").partition(":")[2]
        usb_id = f"{port.vid}:{port.pid}:{port.serial_number}:{interface}"
        description = "" if port.description == "n/a" else clean(port.description)
        found.append(FoundPort(port.device, description, usb_id if port.serial_number else ""))
    return found


def usb_id_of(device: str) -> str:
    return next((port.usb_id for port in find_ports() if port.device == device), "")


class Address(NamedTuple):
    """An address says where an instrument is, and where to log its traffic."""

    port: str
    usb_id: str = ""
    log: Path | None = None

    @property
    def is_replay(self) -> bool:
        return self.port.lower().startswith(REPLAY)

    def open(self, settings: PortSettings) -> Link:
        if self.is_replay:
            link: Link = ReplayLink(REPLAY + self.port[len(REPLAY) :])
        else:
            link = open_link(self._device(), settings)
        return LoggedLink(link, self.log) if self.log else link

    def _device(self) -> str:
        """Returns the port that the USB adapter is on at present.

        A name such as ttyUSB0 goes to whatever is plugged in first, so it is not trusted.
        """
        if not self.usb_id:
            return self.port
        devices = [port.device for port in find_ports() if port.usb_id == self.usb_id]
        if not devices:
            raise LinkError(
                f"The USB adapter that was on {self.port} is not plugged in. Plug it in, or "
                "choose another port in Instruments."
            )
        return self.port if self.port in devices else devices[0]
