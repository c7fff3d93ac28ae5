"""The driver for any instrument that a profile describes."""

import re
from collections.abc import Mapping

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension, Unit, require_unit
from boltwright.core.units.parsing import parse_number
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.drivers.base import PORT_OPTIONS, Option, Role
from boltwright.drivers.line_based.lines import LineStart, PollingDriver, line_text, not_understood
from boltwright.drivers.line_based.profile import Profile
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Torque, Value

# No reading is this long, and a user's pattern may be slow on one that is.
_LONGEST_READING = 512
_ROLES = {
    Quantity.LOAD: (Role.GAUGE, Role.LOAD_CELL),
    Quantity.TEMPERATURE: (Role.THERMOMETER,),
    Quantity.TORQUE: (Role.WRENCH,),
    Quantity.DISPLACEMENT: (Role.INDICATOR,),
    Quantity.RESISTANCE: (Role.OHMMETER,),
}
# Far beyond any instrument, as an overload code such as 9.9E37 is.
_LARGEST = 1e12


class ProfiledDriver(PollingDriver):
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.name, self.note = clean(profile.name), clean(profile.note)
        self.roles = _ROLES.get(profile.quantity, (Role.GAUGE,))
        if profile.simulated and profile.quantity is Quantity.LOAD:
            self.roles = (Role.LOAD_CELL,)
        self.port_settings = profile.port
        self.continuous = not profile.sends_on_key
        self.interval = profile.interval
        self.simulated = profile.simulated
        self.request = profile.request.encode("latin-1")
        # Each pattern, and whether a line that matches it is a finished result.
        self._patterns = [(re.compile(one), profile.sends_on_key) for one in profile.patterns]
        if profile.live_pattern:
            self._patterns.append((re.compile(profile.live_pattern), False))
        self._chosen_unit = profile.unit
        self._announced_unit = ""
        if profile.unit_choices:
            named = any("unit" in pattern.groupindex for pattern, _ in self._patterns)
            hint = "What the instrument's display is set to. Its lines may not say."
            option = Option("unit", "Unit", hint, profile.unit_choices, needed=not named)
            self.options = (option, *PORT_OPTIONS)

    def configure(self, settings: Mapping[str, str]) -> None:
        super().configure(settings)
        if "unit" in settings:
            try:
                self._chosen_unit = self._unit(settings["unit"]).symbol
            except InputError as error:
                raise InputError(str(error), "unit") from None

    def start(self, link: Link) -> None:
        super().start(link)
        # The unit may have been changed while the instrument was away.
        self._announced_unit = ""
        if self.profile.greeting:
            link.write(self.profile.greeting.encode("latin-1"))

    def decode(self, line: bytes) -> Sample | None:
        text, profile = line_text(line), self.profile
        if len(text) > _LONGEST_READING:
            return not_understood(line)
        if profile.unit_pattern and (announced := re.fullmatch(profile.unit_pattern, text)):
            self._announced_unit = announced["unit"]
            return None
        is_echo = text == profile.request.strip()
        if is_echo or (profile.ignore and re.fullmatch(profile.ignore, text)):
            return None
        for pattern, meaning in profile.errors.items():
            if re.fullmatch(pattern, text):
                return Notice(clean(meaning), line)
        # A leading blank can be a sign, and so the only proof that a line is whole.
        spellings = (text, f" {text}") if line.startswith(b" ") else (text,)
        for compiled, final in self._patterns:
            if match := next(filter(None, map(compiled.fullmatch, spellings)), None):
                if not self._is_whole(match):
                    return Notice("A line may have lost its start, and was not used.", line)
                try:
                    return self._reading(match.groupdict(), line, final)
                except InputError as error:
                    return Notice(f"A line was not used: {error}", line)
        return not_understood(line)

    def _is_whole(self, match: re.Match[str]) -> bool:
        """Returns whether the line can be trusted to have kept its start.

        A line that begins with its figure's digits cannot show that none went missing.
        """
        value = match["value"] or ""
        if self.line_start is LineStart.SEEN or match.start("value") > 0 or not value[:1].isdigit():
            return True
        return self.line_start is LineStart.UNSEEN and not value.isdigit()

    def _unit(self, written: str) -> Unit:
        symbol = self.profile.units.get(written.strip(), written.strip())
        return require_unit(symbol, self.profile.quantity.dimension)

    def _reading(self, found: dict[str, str | None], line: bytes, final: bool) -> Sample:
        profile = self.profile
        number = parse_number(found["value"] or "")
        if abs(number) > _LARGEST:
            raise InputError("its figure is out of any range.")
        if not (written := found.get("unit") or self._announced_unit or self._chosen_unit):
            if profile.unit_pattern:
                text = "The instrument has not named its unit yet. Take the reading again."
                return Notice(text, line)
            text = "The line has no unit, so one has to be chosen."
            return Notice(text, line, bare_number=number)
        unit = self._unit(written)
        value = unit.to_si(number)
        if profile.quantity is Quantity.TORQUE:
            angle = parse_number(angle_text) if (angle_text := found.get("angle")) else None
            return Torque(value, angle, line, final, value < 0 or bool(found.get("reverse")))
        if profile.quantity is Quantity.TEMPERATURE:
            checked_temperature(value)
        temperature = None
        if temperature_text := found.get("temperature"):
            scale = require_unit(profile.temperature_unit, Dimension.TEMPERATURE)
            temperature = checked_temperature(scale.to_si(parse_number(temperature_text)))
        shear = unit.to_si(parse_number(shear_text)) if (shear_text := found.get("shear")) else None
        return Value(profile.quantity, value, line, temperature, shear)
