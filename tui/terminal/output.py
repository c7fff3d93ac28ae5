"""The last step to the terminal, at which an alarm goes before the frames that are queued."""

import sys
import threading
import time
from contextlib import suppress
from typing import Self, TextIO

# A write that takes longer than this has met a stalled terminal.
_STALL_SECONDS = 0.5
# Keys pressed during a stall may arrive only as it ends.
_CATCHING_UP_SECONDS = 0.3


def key_time() -> float:
    """Returns the time by the clock with which Textual stamps a key."""
    return time.perf_counter() if sys.platform == "win32" else time.monotonic()


class Output:
    """Stands in for the terminal's file. Until it is given one, it drops what is urgent."""

    def __init__(self) -> None:
        self._file: TextIO | None = None
        self._writing = threading.Lock()
        self._urgent: list[str] = []
        # When the write under way began, and when the last stall began and ended.
        self._began: float | None = None
        self._stall = 0.0, 0.0

    def wrapping(self, file: TextIO) -> Self:
        self._file = file
        return self

    def interrupt(self, text: str) -> None:
        """Sends the text next, even if the screen's loop is frozen. It never waits."""
        if self._file is not None:
            self._urgent.append(text)
            threading.Thread(target=self._send_urgent, name="alarm", daemon=True).start()

    def seen_until(self, pressed: float) -> float:
        """Returns the last moment whose drawing had gone out when a key was pressed."""
        (began, ended), under_way = self._stall, self._began
        if under_way is not None and pressed - under_way > _STALL_SECONDS:
            return under_way
        return began if began < pressed < ended + _CATCHING_UP_SECONDS else pressed

    def write(self, text: str) -> None:
        assert self._file is not None
        with self._writing:
            while self._urgent:
                self._send(self._file, self._urgent.pop(0))
            self._send(self._file, text)

    def flush(self) -> None:
        """Does nothing: every write is flushed, so no text waits where an alarm cannot pass it."""

    def fileno(self) -> int:
        assert self._file is not None
        return self._file.fileno()

    def _send_urgent(self) -> None:
        with suppress(OSError, ValueError):
            self.write("")

    def _send(self, file: TextIO, text: str) -> None:
        self._began = began = key_time()
        try:
            file.write(text)
            file.flush()
        finally:
            if (ended := key_time()) - began > _STALL_SECONDS:
                self._stall = began, ended
            self._began = None
