"""Making a profile from the lines that an unknown instrument sends."""

import re
import threading
import time
from collections import deque
from contextlib import closing
from typing import NamedTuple

from boltwright.core.errors import BoltwrightError
from boltwright.core.units.definitions import Dimension, find_unit
from boltwright.drivers.line_based.lines import LineFramer, line_text
from boltwright.drivers.link import PortSettings, open_link

# The commonest first.
BAUD_RATES = (9600, 115200, 19200, 4800, 2400, 38400, 57600, 1200)
_TRY_SECONDS = 1.3
_ASK_SECONDS = 0.3
_SELECTOR = re.compile(r"(?i)(?<![a-z])(ch|chn|chan|channel|mode|gate|echo|probe)[ =:#]*$")
_WITH_POINT = r"\d+(?:\.\d+)?(?:[eE][+-]\d+)?"
_WITH_COMMA = r"\d+(?:,\d+)?"


class NumberInLine(NamedTuple):
    start: int
    end: int
    text: str


class HeardText(NamedTuple):
    settings: PortSettings
    text: bytes


def _digits(line: str) -> str:
    """Returns the pattern for the numbers of this line.

    Commas are decimal marks in a line that has no decimal point and no list of numbers.
    """
    listed = re.search(r"\d\.\d|\d,\d+,\d", line)
    return _WITH_POINT if listed or not re.search(r"\d,\d", line) else _WITH_COMMA


def numbers_in(line: str) -> list[NumberInLine]:
    # A dash between digits, as in a date, is no sign.
    found = re.finditer(rf"(?:(?<![\dA-Za-z])[+-] *|\+)?{_digits(line)}", line)
    return [NumberInLine(match.start(), match.end(), match[0]) for match in found]


def unit_after(line: str, index: int, dimension: Dimension) -> str:
    """Returns the symbol of the unit that the line writes after one of its numbers, or ""."""
    for number in numbers_in(line)[index : index + 1]:
        written = re.match(r" ?([^\s\d,;:|]+)", line[number.end :])
        if written and (unit := find_unit(written[1])) and unit.dimension is dimension:
            return unit.symbol
    return ""


def pattern_for(line: str, named: dict[int, str]) -> str:
    """Returns a pattern for lines like this one, with the numbers at these indexes as groups.

    The words stay as they are, and so does the number of a channel or mode, so a line in another
    does not match. A chosen number keeps its count of decimals, so a line that was cut off does not
    match either.
    """
    parts, at = [], 0
    for index, number in enumerate(numbers_in(line)):
        parts.append(" *".join(map(re.escape, re.split(r"\s+", line[at : number.start]))))
        if index in named:
            fraction = re.search(r"([.,])(\d+)", number.text)
            digits = rf"\d+{re.escape(fraction[1])}\d{{{len(fraction[2])}}}" if fraction else r"\d+"
            exponent = r"[eE][+-]\d+" if "e" in number.text.lower() else ""
            parts.append(rf"\s*(?P<{named[index]}>(?:[+-] *)?{digits}{exponent})")
        elif _SELECTOR.search(line[: number.start]):
            parts.append(re.escape(number.text))
        else:
            parts.append(rf"\s*[+-]? *{_digits(line)}")
        at = number.end
    parts.append(" *".join(map(re.escape, re.split(r"\s+", line[at:]))))
    return "".join(parts).replace(r" *\s*", r"\s*").replace(" *", r"\s*")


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
        self._lines: deque[tuple[float, str]] = deque(maxlen=12)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sniffer", daemon=True)
        self._thread.start()

    @property
    def lines(self) -> list[str]:
        return [line for _, line in self._lines.copy()]

    @property
    def interval(self) -> float | None:
        """Returns the mean seconds between lines, or None until there are three."""
        times = [at for at, _ in self._lines.copy()]
        return (times[-1] - times[0]) / (len(times) - 1) if len(times) > 2 else None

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
                self._lines.append((time.monotonic(), line_text(line)[:200]))
