"""A byte pipe to an instrument: a serial device, a TCP socket, or any pyserial URL."""

import errno
import os
import select
import socket
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Literal
from urllib.parse import urlsplit

import msgspec
import serial

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import quoted

READ_SECONDS = 0.02
_CHUNK = 65536
_CONNECT_SECONDS = 3.0
# A quiet socket is probed after 5 s and then every 2 s, and is lost after 3 probes with no answer.
# The first setting is called TCP_KEEPALIVE on macOS.
_KEEP_ALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPALIVE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 3}

_PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
if sys.platform != "win32":
    import termios

    _PORT_ERRORS += (termios.error,)
_OPENING_ERRORS: tuple[type[Exception], ...] = (ValueError, *_PORT_ERRORS)


class LinkError(BoltwrightError):
    """The port could not be opened, or was lost."""

    def __init__(self, message: str, retry_after: float = 1.0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class FinalLinkError(LinkError):
    """The link has failed in a way that trying again cannot mend."""


class PortSettings(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    baud: Annotated[int, msgspec.Meta(ge=50, le=12_000_000)] = 9600
    data_bits: Literal[5, 6, 7, 8] = 8
    parity: Literal["N", "E", "O"] = "N"
    stop_bits: Literal[1, 2] = 1
    # Some cables draw their power from these lines.
    dtr: bool | None = None
    rts: bool | None = None


class Link(ABC):
    """A link is an open port that carries bytes to and from an instrument."""

    # Whether opening can land in the middle of a message, as on a serial line.
    joins_mid_message = False
    is_serial = False

    def __init__(self, port: str) -> None:
        self.port = port

    @abstractmethod
    def read(self) -> bytes:
        """Returns what has arrived. If nothing has, it waits a moment first."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def _lost(self) -> LinkError:
        return LinkError(f"The connection to {self.port} was lost. Check the cable and the power.")

    @contextmanager
    def _errors_as_lost(self) -> Iterator[None]:
        try:
            yield
        except _PORT_ERRORS as error:
            raise self._lost() from error


class _SocketLink(Link):
    """Talks over a plain TCP socket.

    pyserial's own socket handler drops bytes that arrive on connecting or before a close.
    """

    def __init__(self, port: str) -> None:
        super().__init__(port)
        try:
            self._socket = socket.create_connection(_host_and_number(port), _CONNECT_SECONDS)
        except ValueError:
            raise _not_an_address(port) from None
        except OSError as error:
            raise LinkError(
                f"Nothing answers at {port} ({error.strerror or error}). Check the address, and "
                "that the instrument is on."
            ) from error
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        _keep_alive(self._socket)

    def read(self) -> bytes:
        with self._errors_as_lost():
            if not select.select([self._socket], [], [], READ_SECONDS)[0]:
                return b""
            data = self._socket.recv(_CHUNK)
        if not data:
            raise self._lost()
        return data

    def write(self, data: bytes) -> None:
        with self._errors_as_lost():
            self._socket.sendall(data)

    def close(self) -> None:
        self._socket.close()


class _SerialLink(Link):
    joins_mid_message = True
    is_serial = True

    def __init__(self, port: str, settings: PortSettings) -> None:
        super().__init__(port)
        is_remote = port.lower().startswith("rfc2217://")
        if is_remote:
            _host_and_number(port)
        try:
            if os.path.realpath(port).startswith("/dev/pts/"):
                # A pty has no line to set up, and refuses seven bits or parity.
                settings = PortSettings(settings.baud)
            self._serial = serial.serial_for_url(
                _with_lower_case_scheme(port),
                baudrate=settings.baud,
                bytesize=settings.data_bits,
                parity=settings.parity,
                stopbits=settings.stop_bits,
                timeout=READ_SECONDS,
                write_timeout=None if is_remote else 2.0,
                exclusive=True,
                do_not_open=True,
            )
            if settings.dtr is not None:
                self._serial.dtr = settings.dtr
            if settings.rts is not None:
                self._serial.rts = settings.rts
            self._serial.open()
            # pyserial keeps the socket of an rfc2217 port to itself.
            if connection := getattr(self._serial, "_socket", None):
                _keep_alive(connection)
        except _OPENING_ERRORS as error:
            raise LinkError(_why_not_open(port, error)) from error
        except Exception as error:
            # pyserial's handlers let out errors of any kind for a URL that they cannot read.
            raise LinkError(f"{port} cannot be opened. Check how it is written.") from error

    def read(self) -> bytes:
        with self._errors_as_lost():
            return self._serial.read(min(self._serial.in_waiting, _CHUNK) or 1)

    def write(self, data: bytes) -> None:
        with self._errors_as_lost():
            self._serial.write(data)

    def close(self) -> None:
        with suppress(*_PORT_ERRORS):
            self._serial.close()


def _keep_alive(connection: socket.socket) -> None:
    """Has the system notice a lost peer. A wrench is silent between pulls, so nothing else can."""
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEP_ALIVE.items():
        # Not every system has each setting.
        with suppress(AttributeError, OSError):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _host_and_number(port: str) -> tuple[str, int]:
    with suppress(ValueError):
        address = urlsplit(port)
        if address.hostname and address.port is not None:
            return address.hostname, address.port
    raise _not_an_address(port)


def _not_an_address(port: str) -> FinalLinkError:
    scheme = port.partition("://")[0].lower()
    return FinalLinkError(f"{quoted(port)} is not an address like {scheme}://HOST:4545.")


def _with_lower_case_scheme(port: str) -> str:
    scheme, mark, rest = port.partition("://")
    return scheme.lower() + mark + rest if mark else port


def _why_not_open(port: str, error: Exception) -> str:
    code, said = getattr(error, "errno", None), str(error)
    # Windows reports its errors only as text, and a port in use as a permission error.
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in said:
        return f"There is no port {port}. Plug the instrument in, and check the port's name."
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in said:
        return f"{port} is in use by another program. Close that program and try again."
    if code in (errno.EACCES, errno.EPERM):
        return (
            f"You have no permission to use {port}. On Linux, join the group that owns it "
            "(usually dialout) and log in again."
        )
    if "Could not configure port" in said or code == errno.EISDIR:
        return f"{port} is not a serial port."
    return f"{port} cannot be opened: {said}."


def open_link(port: str, settings: PortSettings) -> Link:
    if port.lower().startswith("socket://"):
        return _SocketLink(port)
    return _SerialLink(port, settings)
