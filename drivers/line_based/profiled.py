"""The driver for any instrument that a profile describes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from boltwright.core.errors import InputError
from boltwright.core.text import clean, quoted
from boltwright.core.units.definitions import Dimension, Unit, require_unit
from boltwright.core.units.parsing import parse_number
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.drivers.base import PORT_OPTIONS, Option, Role
from boltwright.drivers.line_based.lines import LineStart, PollingDriver, line_text, not_understood
from boltwright.drivers.line_based.profile import Profile
from boltwright.drivers.line_based.records import RecordFacts, RecordJoiner
from boltwright.drivers.line_based.shapes import shape_of
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Torque, Value

# No reading is this long, and a user's pattern may be slow on one that is.
LONGEST_READING = 512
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
        self.reply_seconds = profile.reply_seconds
        # Each pattern, and whether a line that matches it is a finished result.
        self._patterns = [(re.compile(one), profile.sends_on_key) for one in profile.patterns]
        if profile.live_pattern:
            self._patterns.append((re.compile(profile.live_pattern), False))
        self._chosen_unit = profile.unit
        self._announced_unit = ""
        # The first of the lines that were passed over since the last one that was not.
        self._passed_over = ""
        self._records = RecordJoiner(waits=profile.sends_on_key)
        named = any("unit" in pattern.groupindex for pattern, _ in self._patterns)
        self._has_one_unit = not (named or profile.unit_pattern or profile.unit_choices)
        if profile.unit_choices:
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
        self._announced_unit = self._passed_over = ""
        self._records = RecordJoiner(waits=self.profile.sends_on_key)
        if self.profile.greeting:
            link.write(self.profile.greeting.encode("latin-1"))

    def poll(self, link: Link) -> Iterator[Sample]:
        if not self.profile.record_seconds:
            yield from super().poll(link)
            return
        for sample in super().poll(link):
            yield from self._records.add(sample)
        if self.quiet_seconds > self.profile.record_seconds:
            yield from self._records.end()

    @property
    def must_finish(self) -> bool:
        # The farewell is a command too, so it waits for the last reply.
        return bool(self.profile.farewell) and self.awaits_reply

    def stop(self, link: Link) -> None:
        if self.profile.farewell:
            link.write(self.profile.farewell.encode("latin-1"))

    @property
    def why_silent(self) -> str:
        if not self._passed_over or self.quiet_seconds > self.interval + self.reply_seconds + 1:
            return ""
        if self._passed_over == self.profile.request.strip():
            return "Only the request comes back. Check that the instrument is on and plugged in."
        return (
            f"Only lines like {quoted(self._passed_over)} arrive, and they are not the reading. "
            "Check what the instrument is set to send."
        )

    def decode(self, line: bytes) -> Sample | None:
        text, profile = line_text(line), self.profile
        passed_over, self._passed_over = self._passed_over, ""
        if len(text) > LONGEST_READING:
            return not_understood(line)
        if profile.unit_pattern and (announced := re.fullmatch(profile.unit_pattern, text)):
            self._announced_unit = announced["unit"]
            return None
        for pattern in profile.record_patterns:
            if match := re.fullmatch(pattern, text):
                try:
                    self._records.note(self._facts(match.groupdict()))
                except InputError as error:
                    return Notice(f"A line was not used: {error}", line)
                return None
        is_echo = text == profile.request.strip()
        if is_echo or (profile.ignore and re.fullmatch(profile.ignore, text)):
            # An echo says the least, so any other line takes its place.
            keep = passed_over not in ("", profile.request.strip())
            self._passed_over = passed_over if keep else text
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
                    sample = self._reading(match.groupdict(), line, final)
                except InputError as error:
                    return Notice(f"A line was not used: {error}", line)
                return sample if isinstance(sample, Notice) else self._judged(sample, text)
        return self._changed_unit(line, is_matched=False) or not_understood(line)

    def _judged(self, sample: Value | Torque, text: str) -> Sample:
        """Adds what the rest of the line says about its reading."""
        profile = self.profile
        if isinstance(sample, Torque):
            said = (words for key, words in profile.remarks.items() if re.fullmatch(key, text))
            sample = replace(sample, remark=clean(" ".join(said)))
        if not profile.usual or any(re.fullmatch(usual, text) for usual in profile.usual):
            return sample
        doubt = f"{quoted(text)} is not as it was taught. Check the signal, channel and unit."
        return self._changed_unit(sample.raw, is_matched=True) or replace(sample, doubt=doubt)

    def _changed_unit(self, line: bytes, is_matched: bool) -> Notice | None:
        """Returns a notice if the line names another unit in place of one of the profile's."""
        if not self._has_one_unit:
            return None
        written = shape_of(line_text(line)).units
        for symbol in filter(None, (self.profile.unit, self.profile.temperature_unit)):
            wanted = require_unit(symbol, *Dimension)
            # A gauge that showed a time may now show a length, but neither is its temperature.
            is_heat = wanted.dimension is Dimension.TEMPERATURE
            others = [u for u in written if (u.dimension is Dimension.TEMPERATURE) == is_heat]
            alike = [unit for unit in others if unit.dimension is wanted.dimension]
            others = alike or ([] if is_matched else others)
            if others and wanted not in others:
                text = (
                    f"The unit has changed from '{wanted.symbol}' to '{others[0].symbol}'. "
                    "Set the instrument back, or teach it again."
                )
                return Notice(text, line, garbled=True)
        return None

    def _is_whole(self, match: re.Match[str]) -> bool:
        """Returns whether the line can be trusted to have kept its start.

        A line that begins with its figure's digits cannot show that none went missing.
        """
        value = match["value"] or ""
        if self.line_start is LineStart.SEEN or match.start("value") > 0:
            return True
        if not value[:1].isdigit():
            return not value.startswith((".", ","))
        return self.line_start is LineStart.UNSEEN and not value.isdigit()

    def _unit(self, written: str) -> Unit:
        symbol = self.profile.units.get(written.strip(), written.strip())
        return require_unit(symbol, self.profile.quantity.dimension)

    def _reading(
        self, found: dict[str, str | None], line: bytes, final: bool
    ) -> Value | Torque | Notice:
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
        bolt, temperature = self._facts(found)
        shear = unit.to_si(parse_number(shear_text)) if (shear_text := found.get("shear")) else None
        return Value(profile.quantity, value, line, temperature, shear, bolt)

    def _facts(self, found: Mapping[str, str | None]) -> RecordFacts:
        profile, temperature = self.profile, None
        if temperature_text := found.get("temperature"):
            scale = require_unit(profile.temperature_unit, Dimension.TEMPERATURE)
            temperature = checked_temperature(scale.to_si(parse_number(temperature_text)))
        # In format 1 a group with this name had no meaning.
        bolt_text = (found.get("bolt") or "").strip() if profile.format > 1 else ""
        return RecordFacts(int(bolt_text) if bolt_text.isdecimal() else None, temperature)
