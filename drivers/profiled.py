"""The driver for any instrument that a profile describes."""

import re

from boltwright.core.errors import InputError
from boltwright.core.quantities import Quantity, checked_temperature
from boltwright.core.text import clean
from boltwright.core.units import Dimension, parse_number, require_unit
from boltwright.drivers.base import Role
from boltwright.drivers.lines import PollingDriver, line_text, not_understood
from boltwright.drivers.link import Link
from boltwright.drivers.profile import Profile
from boltwright.drivers.samples import Notice, Sample, Value

# No reading is this long, and a user's pattern may be slow on one that is.
_LONGEST_READING = 512
_ROLES = {
    Quantity.LOAD: (Role.GAUGE, Role.LOAD_CELL),
    Quantity.TEMPERATURE: (Role.THERMOMETER,),
}


class ProfiledDriver(PollingDriver):
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.name = clean(profile.name)
        self.port_settings = profile.port
        self.continuous = not profile.sends_on_key
        self.interval = profile.interval
        self.simulated = profile.simulated
        self._pattern = re.compile(profile.pattern)
        self.request = profile.request.encode("latin-1")
        self.roles = _ROLES.get(profile.quantity, (Role.GAUGE,))

    def decode(self, line: bytes, link: Link) -> Sample | None:
        text, profile = line_text(line), self.profile
        if len(text) > _LONGEST_READING:
            return not_understood(line)
        echoed = text == profile.request.strip()
        if echoed or (profile.ignore and re.fullmatch(profile.ignore, text)):
            return None
        for pattern, meaning in profile.errors.items():
            if re.fullmatch(pattern, text):
                return Notice(meaning, line)
        if (match := self._pattern.fullmatch(text)) is None:
            return not_understood(line)
        try:
            return self._reading(match.groupdict(), line)
        except InputError as error:
            return Notice(f"A line was not used: {error}", line)

    def _reading(self, found: dict[str, str | None], line: bytes) -> Value:
        profile = self.profile
        sent_in = require_unit(found.get("unit") or profile.unit, profile.quantity.dimension)
        temperature = None
        if written := found.get("temperature"):
            scale = require_unit(profile.temperature_unit, Dimension.TEMPERATURE)
            temperature = checked_temperature(scale.to_si(parse_number(written)))
        value = sent_in.to_si(parse_number(found["value"] or ""))
        return Value(profile.quantity, value, line, temperature)
