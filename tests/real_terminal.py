"""A program in a process of its own, on a pty that is read as a terminal would read it."""

import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import termios
import threading
import time
from pathlib import Path

import pyte

from support import ATTEMPTS, PATIENCE, is_unsettled, wait_for

PROGRAM = str(Path(sys.executable).with_name("boltwright"))
# The kitty keyboard protocol, which pyte would print.
_UNKNOWN = re.compile(rb"\x1b\[[<>]\d*u|\x1b\[\?\d+\$p")
_TAKE_TERMINAL = (
    "import os, sys; os.close(os.open(os.ttyname(0), os.O_RDWR)); "
    "os.execvp(sys.argv[1], sys.argv[1:])"
)


class RealTerminal:
    def __init__(self, *command, size=(80, 24), controlling=True, **environment):
        self._near, self.far = os.openpty()
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self._lock = threading.Lock()
        # When each chunk came, and its bytes. They are drawn only when the screen is asked for.
        self.chunks = []
        self._drawn = 0
        self._closing = threading.Event()
        self.resize(*size)
        self.modes_before = termios.tcgetattr(self.far)
        usual = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"}
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "NO_COLOR")
        }
        self.began = time.perf_counter()
        self.process = self.start(
            list(map(str, command)), controlling, inherited | usual | environment
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def start(self, command, controlling, environment):
        return subprocess.Popen(
            [*[sys.executable, "-SIc", _TAKE_TERMINAL] * controlling, *command],
            stdin=self.far,
            stdout=self.far,
            stderr=self.far,
            start_new_session=True,
            env=environment,
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        self.process.wait()
        self.hang_up()

    def hang_up(self):
        if not self._closing.is_set():
            self._closing.set()
            self._reader.join()
            os.close(self._near)
            os.close(self.far)

    def _read(self):
        while select.select([self._near], [], [], 0.02)[0] or not self._closing.is_set():
            if select.select([self._near], [], [], 0)[0]:
                data = os.read(self._near, 65536)
                self.chunks.append((time.perf_counter(), data))

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self._near, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def send(self, keys):
        os.write(self._near, keys if isinstance(keys, bytes) else keys.encode())

    @property
    def output(self):
        return b"".join(data for _, data in self.chunks)

    @property
    def text(self):
        with self._lock:
            new = self.chunks[self._drawn :]
            self._drawn += len(new)
            self._stream.feed(_UNKNOWN.sub(b"", b"".join(data for _, data in new)))
            return "\n".join(self.screen.display)

    @property
    def prose(self):
        return " ".join(re.sub("[│|]", " ", self.text).split())

    def see(self, *phrases):
        deadline = time.monotonic() + PATIENCE
        while not all(phrase in self.prose for phrase in phrases):
            assert time.monotonic() < deadline, f"{phrases} not on screen:\n{self.text}"
            time.sleep(0.02)

    def press(self, keys, *then):
        self.send(keys)
        self.see(*then)

    def save_when_steady(self, saved):
        """Presses Enter as a crew does: again, if a stall of the computer unsettled the value."""
        for _ in range(ATTEMPTS):
            self.see("● steady")
            self.send("\r")
            wait_for(lambda: saved in self.prose or is_unsettled(self.prose))
            if saved in self.prose:
                return
            # A key that does nothing but take the message away.
            self.press("t", "Esc cancel")
            self.press("\x1b", "Enter capture")
        raise AssertionError(f"never steady:\n{self.text}")

    def draw_until(self, phrase):
        """Draws a chunk at a time. Returns when the one came that showed the phrase, if any has."""
        with self._lock:
            for at, data in self.chunks[self._drawn :]:
                self._drawn += 1
                self._stream.feed(_UNKNOWN.sub(b"", data))
                if any(phrase in line for line in self.screen.display):
                    return at
        return None

    def arrival(self, marker, since):
        """When these bytes first came after `since`."""
        deadline = time.monotonic() + PATIENCE
        while True:
            seen = b""
            for at, data in [chunk for chunk in self.chunks[-400:] if chunk[0] > since]:
                if marker in (seen := seen + data):
                    return at
            assert time.monotonic() < deadline, f"{marker} never came:\n{self.text}"
            time.sleep(0.02)

    @property
    def restored(self):
        """Whether a shell could go on in it."""
        output = self.output
        return (
            termios.tcgetattr(self.far) == self.modes_before
            and output.rfind(b"\x1b[?1049l") > output.rfind(b"\x1b[?1049h")
            and output.rfind(b"\x1b[?25h") > output.rfind(b"\x1b[?25l")
        )
