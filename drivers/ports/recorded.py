"""Logging an instrument's raw traffic, and playing a log back as if it were a port."""

import json
import queue
import threading
import time
from collections import deque
from contextlib import suppress
from pathlib import Path

from boltwright.core.bounds import LARGEST_FILE
from boltwright.core.errors import InputError
from boltwright.drivers.files.text import read_text
from boltwright.drivers.link import READ_SECONDS, FinalLinkError, Link

REPLAY = "replay:"
_LONGEST_PAUSE = 0.2
_WAIT_FOR_REQUEST = 1.5
_CLOSING_SECONDS = 5.0


class EndOfRecordingError(FinalLinkError):
    """A log has been played to its end."""


class LoggedLink(Link):
    """Appends a JSON line for each chunk, with one character a byte, until the file's limit.

    A thread of its own writes them, so that a stalled disk never holds up an alarm.
    """

    def __init__(self, link: Link, path: Path) -> None:
        super().__init__(link.port)
        self.is_serial, self.joins_mid_message = link.is_serial, link.joins_mid_message
        self._link = link
        self._began = time.monotonic()
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("a", encoding="ascii", buffering=1)
        except OSError as error:
            link.close()
            raise InputError(f"The log {path} cannot be written: {error.strerror}.") from None
        self._room = LARGEST_FILE - self._file.tell()
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write_lines, name="log", daemon=True)
        self._writer.start()
        self._note("opened", b"serial" if link.is_serial else b"socket")

    def read(self) -> bytes:
        if data := self._link.read():
            self._note("received", data)
        return data

    def write(self, data: bytes) -> None:
        self._link.write(data)
        self._note("sent", data)

    def close(self) -> None:
        self._link.close()
        self._lines.put(None)
        self._writer.join(_CLOSING_SECONDS)

    def _note(self, kind: str, data: bytes) -> None:
        entry = {"seconds": round(time.monotonic() - self._began, 3), kind: data.decode("latin-1")}
        line = json.dumps(entry) + "\n"
        self._room -= len(line)
        if self._room > 0:
            self._lines.put(line)

    def _write_lines(self) -> None:
        # A full disk ends the log, not the measuring.
        for line in iter(self._lines.get, None):
            with suppress(OSError):
                self._file.write(line)
        with suppress(OSError):
            self._file.close()


class ReplayLink(Link):
    """Plays a log back, each reply once the driver has asked, with long pauses cut short."""

    def __init__(self, port: str) -> None:
        super().__init__(port)
        path = Path(port.removeprefix(REPLAY).removeprefix("//"))
        self._entries: deque[tuple[float, str, bytes]] = deque()
        try:
            lines = read_text(path).text.split("\n")
        except InputError as error:
            raise FinalLinkError(str(error)) from None
        for number, line in enumerate(lines, 1):
            if line.strip():
                try:
                    entry = json.loads(line)
                    seconds = float(entry.pop("seconds"))
                    ((kind, data),) = entry.items()
                    self._entries.append((seconds, kind.lower(), data.encode("latin-1")))
                except (ValueError, KeyError, TypeError, AttributeError):
                    raise FinalLinkError(f"{path.name}, line {number}: not a log entry.") from None
        self.is_serial = any(entry[1:] == ("opened", b"serial") for entry in self._entries)
        self._requests = 0
        self._recorded_at, self._played_at = 0.0, time.monotonic()

    def read(self) -> bytes:
        if not self._entries:
            raise EndOfRecordingError(f"{self.port} has been played to its end.")
        seconds, kind, data = self._entries[0]
        waited = time.monotonic() - self._played_at
        if kind == "sent":
            ready = self._requests > 0 or waited > _WAIT_FOR_REQUEST
            self._requests = max(self._requests - 1, 0)
        else:
            ready = not waited < min(seconds - self._recorded_at, _LONGEST_PAUSE)
        if not ready:
            time.sleep(READ_SECONDS)
            return b""
        self._entries.popleft()
        self._recorded_at, self._played_at = seconds, time.monotonic()
        return data if kind == "received" else b""

    def write(self, data: bytes) -> None:
        self._requests += 1

    def close(self) -> None:
        self._entries.clear()
