"""Listening to an unknown instrument: finding its baud rate, and keeping its lines."""

import re
import threading
import time
from contextlib import closing
from typing import NamedTuple

from boltwright.core.errors import BoltwrightError
from boltwright.drivers.line_based.heard import HeardLines
from boltwright.drivers.line_based.lines import LineFramer, line_text
from boltwright.drivers.link import PortSettings, open_link

# The commonest first.
BAUD_RATES = (9600, 115200, 19200, 4800, 2400, 38400, 57600, 1200)
_TRY_SECONDS = 1.3
_ASK_SECONDS = 0.3
# Bytes this soon after opening a serial port may be the tail of a line begun before.
_JOINING_SECONDS = 0.1


class HeardText(NamedTuple):
    settings: PortSettings
    text: bytes


def judge_bytes(data: bytes, baud: int) -> HeardText | None:
    """Returns the port's settings and the text, if bytes read as 8N1 are lines of text."""
    if len(data) < 4:
        return None
    odd = {byte.bit_count() % 2 for byte in data}
    # Seven bits with parity arrive with the parity as their eighth bit.
    seven = len(odd) == 1 and any(byte > 127 for byte in data)
    text = bytes(byte & 127 for byte in data) if seven else data
    readable = sum(32 <= byte < 127 or byte in b"\r\n\t" for byte in text)
    if readable < 0.85 * len(text) or not re.search(rb"\d[^\r\n]*[\r\n]", text):
        return None
    if seven:
        return HeardText(PortSettings(baud, 7, "O" if 1 in odd else "E"), text)
    return HeardText(PortSettings(baud), text)


class Sniffer:
    """Listens on a thread of its own, trying baud rates until text arrives."""

    def __init__(self, port: str, baud: int | None, request: bytes) -> None:
        self._port, self._request = port, request
        self._rates = (baud,) if baud else BAUD_RATES
        self.settings: PortSettings | None = None
        self.status = "Opening the port."
        self.heard = HeardLines()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sniffer", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _run(self) -> None:
        attempt, garbled = 0, False
        while not self._stopping.is_set():
            baud = self._rates[attempt % len(self._rates)]
            try:
                heard = self._listen(self.settings or PortSettings(baud), garbled)
            except BoltwrightError as error:
                self.status = str(error)
                self._stopping.wait(1.0)
                continue
            garbled |= heard
            # A gauge that sends only on its key is silent at every rate, so silence alone moves
            # on only where the gauge is being asked.
            if self.settings is None and (heard or self._request):
                attempt += 1

    def _listen(self, settings: PortSettings, garbled: bool) -> bool:
        """Listens for as long as the settings are right, and returns whether anything arrived."""
        framer = LineFramer()
        data = b""
        with closing(open_link(self._port, settings)) as link:
            asked_at, began = 0.0, time.monotonic()
            joining_until = began + _JOINING_SECONDS
            joining = link.joins_mid_message and not self._request
            while not self._stopping.is_set():
                if self.settings is None:
                    advice = "That was not text; send again" if garbled else "Make the gauge send"
                    self.status = f"Trying {settings.baud} baud. {advice}."
                    if time.monotonic() - began > _TRY_SECONDS and (data or self._request):
                        break
                if self._request and time.monotonic() - asked_at > _ASK_SECONDS:
                    asked_at = time.monotonic()
                    link.write(self._request)
                chunk = link.read()
                if chunk and joining:
                    joining = False
                    if time.monotonic() < joining_until:
                        framer.skip_to_next_line()
                if self.settings is None:
                    began = began if data or self._request else time.monotonic()
                    data = (data + chunk)[-4096:]
                    if not chunk or (judged := judge_bytes(data, settings.baud)) is None:
                        continue
                    self.settings, chunk = judged
                    line = f"{self.settings.data_bits}{self.settings.parity}1"
                    self.status = f"Reading at {settings.baud} baud, {line}."
                self._keep(framer, chunk)
                if self.settings != settings:
                    break
        return bool(data)

    def _keep(self, framer: LineFramer, chunk: bytes) -> None:
        assert self.settings is not None
        if self.settings.data_bits == 7:
            chunk = bytes(byte & 127 for byte in chunk)
        for line in framer.cut(chunk):
            if isinstance(line, bytes) and line.strip() != self._request.strip():
                self.heard.add(line_text(line.strip(b"\x00")), time.monotonic())
