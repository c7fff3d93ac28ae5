"""Serving a simulated instrument on a loopback socket or a pty."""

import os
import select
import socket
import sys
import threading
from abc import ABC, abstractmethod
from contextlib import AbstractContextManager, suppress

from boltwright.core.errors import BoltwrightError

_TICK_SECONDS = 0.02


class Device(ABC):
    """A device is the instrument's side of a protocol."""

    def connected(self) -> None:  # noqa: B027
        """Prepares for a new client that has taken the line."""

    @abstractmethod
    def exchange(self, received: bytes) -> bytes:
        """Takes what has arrived, which may be nothing, and returns what to send."""


class Server(AbstractContextManager["Server"]):
    """Runs a device on its own thread. `port` is what a driver should open."""

    port: str

    def __init__(self, device: Device) -> None:
        self.device = device
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="simulator", daemon=True)
        self._thread.start()

    @abstractmethod
    def _serve(self) -> None: ...

    def close(self) -> None:
        self._stopping.set()
        self._thread.join()

    def __exit__(self, *error: object) -> None:
        self.close()


class SocketServer(Server):
    """Serves one client at a time, on the loopback interface only."""

    def __init__(self, device: Device, number: int = 0) -> None:
        try:
            self._listener = socket.create_server(("127.0.0.1", number))
        except OSError as error:
            raise BoltwrightError(f"Cannot listen on port {number}: {error.strerror}.") from error
        self.number = self._listener.getsockname()[1]
        self.port = f"socket://127.0.0.1:{self.number}"
        super().__init__(device)

    def _serve(self) -> None:
        with self._listener:
            while not self._stopping.is_set():
                if select.select([self._listener], [], [], _TICK_SECONDS)[0]:
                    with suppress(OSError), self._listener.accept()[0] as client:
                        self._talk(client)

    def _talk(self, client: socket.socket) -> None:
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.settimeout(2.0)
        self.device.connected()
        while not self._stopping.is_set():
            received = b""
            if select.select([client], [], [], _TICK_SECONDS)[0]:
                received = client.recv(65536)
                if not received:
                    return
            if reply := self.device.exchange(received):
                client.sendall(reply)


class PtyServer(Server):
    _near: int
    _far: int

    def __init__(self, device: Device) -> None:
        if sys.platform == "win32":
            raise BoltwrightError("Windows has no ptys; serve the simulator on a socket.")
        import tty

        # The far end stays open here too, so that clients can come and go.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.port = os.ttyname(self._far)
        super().__init__(device)

    def _serve(self) -> None:
        self.device.connected()
        while not self._stopping.is_set():
            ready = select.select([self._near], [], [], _TICK_SECONDS)[0]
            reply = self.device.exchange(os.read(self._near, 65536) if ready else b"")
            # What nobody reads is lost, as on a real line.
            while reply and select.select([], [self._near], [], 0.2)[1]:
                with suppress(BlockingIOError):
                    reply = reply[os.write(self._near, reply) :]
        os.close(self._near)
        os.close(self._far)
