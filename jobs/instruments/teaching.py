"""Teaching Boltwright the line of a gauge that it has no driver for."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import clean_name
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.base import Role
from boltwright.drivers.line_based import teaching
from boltwright.drivers.line_based.profile import Profile, profile_text
from boltwright.drivers.line_based.profiled import ProfiledDriver
from boltwright.drivers.line_based.teaching import BAUD_RATES as BAUD_RATES
from boltwright.drivers.line_based.teaching import Sniffer
from boltwright.drivers.line_based.teaching import numbers_in as numbers_in
from boltwright.drivers.line_based.teaching import unit_after as unit_after
from boltwright.jobs.instruments.choosing import sample_words
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Assignment
from boltwright.jobs.output.writing import write_whole
from boltwright.jobs.workspace import Workspace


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

    @property
    def status(self) -> str:
        return self._sniffer.status if self._sniffer else "Choose the port, and press Enter."

    @property
    def lines(self) -> list[str]:
        return self._sniffer.lines if self._sniffer else []

    def listen(self, port: str, baud: int | None, request: str) -> None:
        """Starts to listen to a port. `request` may hold escapes such as \\r."""
        wanted = _Listening(port, baud, _unescaped(request))
        if wanted == self._listening:
            return
        self._stop_listening()
        for role in self._roles_on(port):
            self._instruments.release(role)
            self._released.add(role)
        self._listening = wanted
        self._sniffer = Sniffer(port, baud, wanted.request.encode("latin-1")) if port else None

    def try_out(self, taught: TaughtFormat) -> str:
        """Returns what the newest line would be read as, in words."""
        sample = ProfiledDriver(self._profile(taught)).decode(self.lines[-1].encode())
        return sample_words(sample)

    def finish(self, taught: TaughtFormat) -> Role:
        """Saves the profile, connects the instrument, and returns its role."""
        profile = self._profile(taught)
        assert self._listening is not None
        port, folder = self._listening.port, self._workspace.folder("profiles")
        stem = re.sub(r"\W+", "-", clean_name(taught.name, "instrument").lower()).strip("-")
        path = folder / f"{stem[:60] or 'gauge'}.toml"
        if path.exists():
            why = f"There is already a profile {path.name}. Choose another name."
            raise InputError(why, "name")
        write_whole(path, profile_text(profile).encode(), make_folder=True)
        self._stop_listening()
        for displaced in self._roles_on(port):
            self._instruments.assign(displaced, None)
        role = ProfiledDriver(profile).roles[0]
        self._instruments.assign(role, Assignment(str(path), port))
        return role

    def close(self) -> None:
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

    def _profile(self, taught: TaughtFormat) -> Profile:
        sniffer, lines = self._sniffer, self.lines
        if sniffer is None or sniffer.settings is None or self._listening is None or not lines:
            raise InputError("No line has arrived yet.", "port")
        count = len(numbers_in(lines[-1]))
        named = {taught.number - 1: "value"}
        if taught.number > count:
            raise InputError(f"The last line has {count} numbers.", "number")
        if (other := taught.temperature_number) is not None:
            if other == taught.number or other > count:
                raise InputError("Choose another of the line's numbers.", "temperature")
            named[other - 1] = "temperature"
        request = self._listening.request
        pace = 0.1 if request or taught.on_key else min(max(sniffer.interval or 1.0, 0.1), 60)
        return Profile(
            taught.name or "gauge",
            taught.quantity,
            teaching.pattern_for(lines[-1], named),
            unit=taught.unit,
            temperature_unit=taught.temperature_unit if other else "",
            request=request,
            interval=round(pace, 2),
            sends_on_key=taught.on_key and not request,
            port=sniffer.settings,
        )


def _unescaped(request: str) -> str:
    try:
        text = request.encode("latin-1").decode("unicode_escape")
        # This refuses an escape for a character that is no single byte.
        return text.encode("latin-1").decode("latin-1")
    except UnicodeError:
        raise InputError("Write special characters like \\r, \\n or \\x05.", "request") from None
