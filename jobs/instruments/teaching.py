"""Teaching Boltwright the line of a gauge that it has no driver for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.text import clean_name, counted
from boltwright.core.units.definitions import unit
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.base import Role
from boltwright.drivers.line_based.heard import HeardLines
from boltwright.drivers.line_based.profile import Profile, profile_text
from boltwright.drivers.line_based.profiled import ProfiledDriver
from boltwright.drivers.line_based.shapes import Meanings
from boltwright.drivers.line_based.shapes import shape_of as shape_of
from boltwright.drivers.line_based.sniffer import BAUD_RATES as BAUD_RATES
from boltwright.drivers.line_based.sniffer import Sniffer
from boltwright.drivers.line_based.teaching import Lesson, OtherLine
from boltwright.drivers.samples import Notice, Torque, Value
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.output.writing import write_whole
from boltwright.jobs.workspace import Workspace

_MIXED_CHANNELS = (
    "These lines hold the values of several channels. Say which number must not change, "
    "or set the gauge to send one channel."
)


@dataclass(frozen=True, slots=True)
class TaughtFormat:
    """Holds what the user says about a gauge's line. Its numbers are counted from 1."""

    name: str
    number: int
    quantity: Quantity
    unit: str
    temperature_number: int | None
    temperature_unit: str
    on_key: bool
    # An example of the line that holds the reading.
    line: str = ""
    bolt_number: int | None = None
    # These must stay as they are in the example, as the number of a channel must.
    fixed_numbers: frozenset[int] = frozenset()
    # What each other kind of line is, by its pattern.
    uses: Mapping[str, str] = field(default_factory=dict)


class _Listening(NamedTuple):
    port: str
    baud: int | None
    request: str


class Teaching:
    """Listens to a port. While it does, any instrument that was on that port is let go."""

    def __init__(self, workspace: Workspace, instruments: ConnectedInstruments) -> None:
        self._workspace, self._instruments = workspace, instruments
        self._sniffer: Sniffer | None = None
        self._listening: _Listening | None = None
        self._released: set[Role] = set()
        # A screen that is closing may still ask to listen, which would take the port back.
        self._ended = False

    @property
    def status(self) -> str:
        return self._sniffer.status if self._sniffer else "Choose the port, and press Enter."

    @property
    def lines(self) -> list[str]:
        return [line.shape.line for line in self._heard.recent]

    @property
    def candidates(self) -> list[str]:
        """Returns an example of each kind of line that could hold the reading."""
        return [shape.line for shape in self._heard.candidates()]

    def has_heard(self, line: str) -> bool:
        return any(shape.line == line for shape in self._heard.shapes)

    def likely_fixed(self, line: str) -> set[int]:
        """Returns the numbers of a line that may be a channel or a state."""
        return {index + 1 for index in self._heard.likely_fixed(shape_of(line))}

    def other_lines(self, taught: TaughtFormat) -> list[OtherLine]:
        return self._lesson(taught).others

    def newest_reading(self, taught: TaughtFormat) -> str:
        """Returns the newest line that is like the one picked."""
        readings = self._lesson(taught).readings
        return readings[-1].shape.line if readings else taught.line

    def listen(self, port: str, baud: int | None, request: str) -> None:
        """Starts to listen to a port. `request` may hold escapes such as \\r."""
        wanted = _Listening(port, baud, _unescaped(request))
        if self._ended or wanted == self._listening:
            return
        self._stop_listening()
        for role in self._roles_on(port):
            self._instruments.release(role)
            self._released.add(role)
        self._listening = wanted
        self._sniffer = Sniffer(port, baud, wanted.request.encode("latin-1")) if port else None

    def try_out(self, taught: TaughtFormat) -> str:
        """Returns what the newest line would be read as, or raises why it is no good reading."""
        driver = ProfiledDriver(self._profile(taught))
        heeded = (line for line in reversed(self.lines) if driver.decode(line.encode()))
        line = next(heeded, taught.line)
        return _as_on_the_gauge(_read(driver, line), taught, line)

    def finish(self, taught: TaughtFormat) -> Role:
        """Saves the profile, connects the instrument, and returns its role."""
        profile = self._profile(taught)
        _read(ProfiledDriver(profile), taught.line)
        assert self._listening is not None
        port, folder = self._listening.port, self._workspace.folder("profiles")
        stem = re.sub(r"\W+", "-", clean_name(taught.name, "instrument").lower()).strip("-")
        path = folder / f"{stem[:60] or 'gauge'}.toml"
        if path.exists():
            why = f"There is already a profile {path.name}. Choose another name."
            raise InputError(why, "name")
        write_whole(path, profile_text(profile).encode(), make_folder=True)
        self._ended = True
        self._stop_listening()
        for displaced in self._roles_on(port):
            self._instruments.assign(displaced, None)
        role = ProfiledDriver(profile).roles[0]
        self._instruments.assign(role, Assignment(str(path), port))
        return role

    def close(self) -> None:
        self._ended = True
        self._stop_listening()
        for role in self._released:
            if role in self._instruments.assignments and role not in self._instruments.by_role:
                self._instruments.assign(role, self._instruments.assignments[role])
        self._released.clear()

    def _roles_on(self, port: str) -> list[Role]:
        return [role for role, one in self._instruments.assignments.items() if one.port == port]

    def _stop_listening(self) -> None:
        if self._sniffer is not None:
            self._sniffer.stop()
        self._sniffer = self._listening = None

    @property
    def _heard(self) -> HeardLines:
        return self._sniffer.heard if self._sniffer else HeardLines()

    def _lesson(self, taught: TaughtFormat) -> Lesson:
        if not taught.line:
            if self.candidates:
                raise InputError("Choose the line that holds the reading.", "line")
            raise InputError("No line with a number has arrived yet.", "port")
        picked = shape_of(taught.line)
        count = len(picked.numbers)
        if taught.number > count:
            raise InputError(f"The line has {counted(count, 'number')}.", "number")
        if (other := taught.temperature_number) and (other == taught.number or other > count):
            raise InputError("Choose another of the line's numbers.", "temperature")
        numbers = (taught.number, taught.temperature_number, taught.bolt_number)
        value, temperature, bolt = (number - 1 if number else None for number in numbers)
        fixed = frozenset(number - 1 for number in taught.fixed_numbers)
        return Lesson(self._heard, picked, Meanings(value, temperature, bolt, fixed), taught.uses)

    def _profile(self, taught: TaughtFormat) -> Profile:
        lesson = self._lesson(taught)
        sniffer, listening = self._sniffer, self._listening
        if sniffer is None or sniffer.settings is None or listening is None:
            raise InputError("No line has arrived yet.", "port")
        request = listening.request
        on_key = taught.on_key and not request
        if lesson.mixes_channels(on_key):
            raise InputError(_MIXED_CHANNELS, "number")
        pace = 0.1 if request or on_key else min(max(lesson.interval or 1.0, 0.1), 60)
        return msgspec.structs.replace(
            lesson.profile(
                taught.name or "gauge", taught.quantity, taught.unit, taught.temperature_unit
            ),
            request=request,
            interval=round(pace, 2),
            sends_on_key=on_key,
            record_seconds=lesson.record_seconds(on_key),
            port=sniffer.settings,
        )


def _read(driver: ProfiledDriver, line: str) -> Value | Torque:
    """Returns the reading in a line, or raises why it is no good one."""
    sample = driver.decode(line.encode())
    if not isinstance(sample, Value | Torque):
        why = sample.text if isinstance(sample, Notice) else "This line would be passed over."
        raise InputError(why, "number")
    if sample.doubt:
        raise InputError(sample.doubt, "number")
    return sample


def _as_on_the_gauge(sample: Value | Torque, taught: TaughtFormat, line: str) -> str:
    """Returns what was read, in the gauge's own units and with the decimals that it sent."""
    numbers = shape_of(line).numbers

    def shown(value: float, symbol: str, number: int) -> str:
        figure = unit(symbol).from_si(value)
        plain = [one for one in numbers[number - 1 : number] if "e" not in one.text.lower()]
        return f"{figure:z.{plain[0].decimals}f} {symbol}" if plain else f"{figure:.9g} {symbol}"

    if isinstance(sample, Torque):
        return shown(sample.torque, taught.unit, taught.number)
    words = shown(sample.value, taught.unit, taught.number)
    if sample.temperature is not None and (number := taught.temperature_number):
        words += f" at {shown(sample.temperature, taught.temperature_unit, number)}"
    return words if sample.bolt is None else f"{words}, bolt {sample.bolt}"


def _unescaped(request: str) -> str:
    try:
        text = request.encode("latin-1").decode("unicode_escape")
        # This refuses an escape for a character that is no single byte.
        return text.encode("latin-1").decode("latin-1")
    except UnicodeError:
        raise InputError("Write special characters like \\r, \\n or \\x05.", "request") from None
