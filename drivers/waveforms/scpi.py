"""Commands and queries to an oscilloscope, one at a time."""

import math
import re
import time
from collections.abc import Callable, Generator
from typing import TypeVar

from boltwright.core.errors import BoltwrightError
from boltwright.core.text import quoted
from boltwright.drivers.line_based.lines import line_text
from boltwright.drivers.link import Link

T = TypeVar("T")
# A step yields None each time it has to wait, so that the driver's `poll` can return meanwhile.
Waiting = Generator[None, None, T]

# This is shorter than the silence after which the port itself is blamed.
_REPLY_SECONDS = 2.5
_LONGEST_REPLY = 1024
# "#", the number of digits in the length, and then the length.
_BLOCK_HEADER = re.compile(b"|".join(rb"#%d(\d{%d})" % (n, n) for n in range(1, 10)))


class ScopeError(BoltwrightError):
    """The oscilloscope cannot give a waveform as it is now. The text says why."""


def finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(text)
    return number


def positive(text: str) -> float:
    if (number := finite(text)) <= 0:
        raise ValueError(text)
    return number


class ScpiPort:
    """Waits for each reply before it sends more, as a busy oscilloscope may drop commands."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._buffer = b""

    def send(self, command: str) -> None:
        # Whatever has come before a command is no reply to it.
        self._buffer = b""
        self._link.write(f"{command}\n".encode())

    def tell(self, command: str) -> Waiting[None]:
        """Sends a command, and waits until the oscilloscope has carried it out."""
        self.send(command)
        self.send("*OPC?")
        yield from self._reply(f"*OPC? after {command}", ("1", "+1").index)

    def ask(self, query: str, read: Callable[[str], T]) -> Waiting[T]:
        """Returns what `read` makes of the reply. It raises ValueError for a line that is none."""
        self.send(query)
        return (yield from self._reply(query, read))

    def block(self, query: str, size: int) -> Waiting[bytes]:
        """Returns a block of `size` bytes. It is cut by its length, as it may hold line ends."""
        self.send(query)
        deadline = time.monotonic() + _REPLY_SECONDS
        while (header := _BLOCK_HEADER.search(self._buffer)) is None:
            self._buffer = self._buffer[-_LONGEST_REPLY:]
            if not (yield from self._read_until(deadline)):
                break
        stated = int(header[0][2:]) if header else 0
        if header is None or stated == 0:
            raise ScopeError(
                "The oscilloscope sends no waveform. Check that the channel is switched on, and "
                "check the pulser and the trigger."
            )
        if stated != size:
            raise ScopeError(
                f"The oscilloscope sends {stated:,} points in place of {size:,}. Set a fixed "
                "memory depth, and check the trigger."
            )
        self._buffer = self._buffer[header.end() :]
        while (got := len(self._buffer)) < size:
            if not (yield from self._read_until(deadline)):
                raise ScopeError(f"The waveform broke off after {got:,} of {size:,} points.")
            if len(self._buffer) > got:
                deadline = time.monotonic() + _REPLY_SECONDS
        return self._buffer[:size]

    def pause(self, seconds: float) -> Waiting[None]:
        """Waits, and throws away what is left of earlier replies."""
        deadline = time.monotonic() + seconds
        while (yield from self._read_until(deadline)):
            self._buffer = b""

    def _reply(self, query: str, read: Callable[[str], T]) -> Waiting[T]:
        deadline, stray = time.monotonic() + _REPLY_SECONDS, ""
        while (yield from self._read_until(deadline)):
            *lines, rest = self._buffer.split(b"\n")
            self._buffer = rest[: _LONGEST_REPLY + 1]
            for text in filter(None, map(line_text, lines)):
                try:
                    return read(text if len(text) <= _LONGEST_REPLY else "")
                except ValueError:
                    stray = text
        if stray := stray or line_text(self._buffer):
            problem = f"The oscilloscope answers {quoted(stray)} to {query}, which cannot be read."
            raise ScopeError(f"{problem} Check that the driver is the one for this model.")
        raise ScopeError(
            f"The oscilloscope does not answer {query}. Check the port's number, and that no "
            "other program is using it."
        )

    def _read_until(self, deadline: float) -> Waiting[bool]:
        """Reads once, or returns False if the time is up."""
        if time.monotonic() >= deadline:
            return False
        # The read comes last, so that a reply is still taken after a stall of this computer.
        yield
        self._buffer += self._link.read()
        return True
