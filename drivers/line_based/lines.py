"""Cutting a byte stream into text lines, for the drivers of instruments that send them."""

import re
import time
from abc import abstractmethod
from collections.abc import Iterator
from enum import Enum, auto

from boltwright.core.text import quoted
from boltwright.drivers.base import Driver
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample

LONGEST_LINE = 64 * 1024
# Bytes this soon after opening a serial port may be the tail of a line begun before.
_JOINING_SECONDS = 0.04
_BROKEN_OFF_SECONDS = 0.9
_LINE_END = re.compile(rb"[\r\n]")
_CLEAR_TEXT = re.compile(r"[ -~\t\x02\x03°µμ·Ω]{2,}")
_OVERLONG = Notice(
    f"A line of over {LONGEST_LINE // 1024} kB was dropped. "
    "Check the baud rate and the instrument's line ending.",
    garbled=True,
)


class LineFramer:
    """Cuts bytes into lines, which end in CR, LF or both.

    An overlong line is dropped whole, in constant memory.
    """

    def __init__(self) -> None:
        self._pending = b""
        self._skipping = False

    def drop_unfinished(self) -> bool:
        """Drops the line that has not ended yet, and returns whether there was one."""
        pending, self._pending = self._pending, b""
        return bool(pending.strip(b"\x00"))

    def skip_to_next_line(self) -> None:
        self._pending, self._skipping = b"", True

    def cut(self, data: bytes) -> Iterator[bytes | Notice]:
        """Yields each line that this data completes, and a Notice for an overlong one."""
        *ended, rest = _LINE_END.split(data)
        for piece in ended:
            line, skipped = self._pending + piece, self._skipping
            self._pending, self._skipping = b"", False
            if len(line) > LONGEST_LINE:
                yield _OVERLONG
            elif line.strip() and not skipped:
                yield line
        if not self._skipping:
            self._pending += rest
        if len(self._pending) > LONGEST_LINE:
            self.skip_to_next_line()
            yield _OVERLONG


def line_text(line: bytes) -> str:
    try:
        return line.decode().strip()
    except UnicodeDecodeError:
        return line.decode("latin-1").strip()


def not_understood(line: bytes) -> Notice:
    text = line_text(line)
    # A wrong baud rate does not give clear text.
    if _CLEAR_TEXT.fullmatch(text):
        advice = "The driver does not know this line. Check the instrument's mode, and the driver."
    else:
        advice = "That is not text. Check the baud rate, the line format and the cable."
    return Notice(f"Cannot read {quoted(text)}. {advice}", line[:200], garbled=True)


class LineStart(Enum):
    """Says what is known of where the line being decoded began."""

    SEEN = auto()
    # The first on a link, which behind a serial-to-network box may have been under way.
    UNSEEN = auto()
    # The first after an unfinished line was dropped, so it may be the rest of that one.
    AFTER_BREAK = auto()


class LineDriver(Driver):
    """Reads an instrument that sends a line of text for each sample."""

    line_start = LineStart.SEEN

    def start(self, link: Link) -> None:
        self._framer = LineFramer()
        self._heard_at = time.monotonic()
        self.line_start = LineStart.SEEN if link.joins_mid_message else LineStart.UNSEEN
        deadline = time.monotonic() + _JOINING_SECONDS
        while link.joins_mid_message and time.monotonic() < deadline:
            if early := link.read():
                self._framer = LineFramer()
                if not early.endswith((b"\r", b"\n")):
                    self._framer.skip_to_next_line()

    @property
    def quiet_seconds(self) -> float:
        """Returns how long ago the last byte came."""
        return time.monotonic() - self._heard_at

    def poll(self, link: Link) -> Iterator[Sample]:
        if not (data := link.read()):
            return
        # The head of a line that was cut off would join the next and make a wrong figure.
        if self.quiet_seconds > _BROKEN_OFF_SECONDS and self._framer.drop_unfinished():
            self.line_start = LineStart.AFTER_BREAK
        self._heard_at = time.monotonic()
        for line in self._framer.cut(data):
            sample = line if isinstance(line, Notice) else self.decode(line.strip(b"\x00"))
            self.line_start = LineStart.SEEN
            if sample is not None:
                yield sample

    @abstractmethod
    def decode(self, line: bytes) -> Sample | None:
        """Returns the sample in one whole line, or None if the line needs no attention."""


class PollingDriver(LineDriver):
    """Asks the instrument for each reading, if the driver has a `request`."""

    request = b""
    # With no reply in this time, the request is sent again.
    reply_seconds = 1.0

    def start(self, link: Link) -> None:
        super().start(link)
        self._ask_at = 0.0
        self._answered = True

    @property
    def awaits_reply(self) -> bool:
        return not self._answered and time.monotonic() < self._ask_at

    def poll(self, link: Link) -> Iterator[Sample]:
        now = time.monotonic()
        if self.request and now >= self._ask_at:
            link.write(self.request)
            # Requests must not pile up at a slow instrument, or its replies would lag the bolt.
            self._asked_at, self._ask_at = now, now + self.interval + self.reply_seconds
            self._answered = False
        for sample in super().poll(link):
            if self.request:
                self._ask_at, self._answered = self._asked_at + self.interval, True
            yield sample
