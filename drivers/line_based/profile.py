"""Profiles: TOML files that describe an instrument which sends lines of text."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.units.definitions import Dimension, require_unit
from boltwright.core.units.quantities import Quantity
from boltwright.drivers.files.text import read_text
from boltwright.drivers.link import PortSettings

FORMAT = 2
_LARGEST_FILE = 64 * 1024


class Profile(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A profile describes an instrument that sends lines. docs/drivers.md explains each key."""

    name: str
    quantity: Quantity
    pattern: str | list[str]
    format: int = FORMAT
    note: str = ""
    unit: str = ""
    # Offered where the line names no unit and the instrument can be set to several.
    unit_choices: list[str] = []
    unit_pattern: str = ""
    units: dict[str, str] = {}
    temperature_unit: str = ""
    live_pattern: str = ""
    greeting: str = ""
    request: str = ""
    farewell: str = ""
    reply_seconds: Annotated[float, msgspec.Meta(ge=0.1, le=10)] = 1.0
    interval: Annotated[float, msgspec.Meta(ge=0.01, le=60)] = 0.1
    sends_on_key: bool = False
    ignore: str = ""
    errors: dict[str, str] = {}
    remarks: dict[str, str] = {}
    # If there are any, a reading whose line fits none of them is in doubt.
    usual: list[str] = []
    # These are for the lines of a record that give its bolt or its temperature.
    record_patterns: list[str] = []
    # Lines with no longer pause between them are one record. With 0, each line stands alone.
    record_seconds: Annotated[float, msgspec.Meta(ge=0, le=2)] = 0.0
    simulated: bool = False
    port: PortSettings = PortSettings()

    @property
    def patterns(self) -> list[str]:
        return [self.pattern] if isinstance(self.pattern, str) else self.pattern

    def __post_init__(self) -> None:
        if self.quantity in (Quantity.CLAMP_ANGLE, Quantity.PAST_SNUG):
            raise InputError(f"A {self.quantity.label} is worked out here, not sent.")
        if not self.name.strip() or not self.patterns:
            raise InputError("It needs a name and a pattern.")
        for pattern in filter(None, (self.live_pattern, *(p or " " for p in self.patterns))):
            self._check_groups(_compiled("pattern", pattern))
        for pattern in (self.ignore, *self.errors):
            _compiled("ignore or errors", pattern)
        for pattern in (*self.usual, *self.remarks):
            _compiled("usual or remarks", pattern)
        unit_groups = _compiled("unit_pattern", self.unit_pattern).groupindex
        if self.unit_pattern and "unit" not in unit_groups:
            raise InputError("Its unit_pattern needs a group named unit.")
        for pattern in self.record_patterns:
            groups = _compiled("record_patterns", pattern).groupindex
            if not self.record_seconds or not groups.keys() & {"bolt", "temperature"}:
                raise InputError(
                    "Its record_patterns need record_seconds, and a group bolt or temperature."
                )
            self._check_temperature(groups)
        for unit in filter(None, (self.unit, *self.unit_choices, *self.units.values())):
            require_unit(unit, self.quantity.dimension)
        if self.temperature_unit:
            require_unit(self.temperature_unit, Dimension.TEMPERATURE)
        if max(self.request + self.greeting + self.farewell, default="") > "\xff":
            raise InputError("What it sends may hold only characters up to \\u00FF, one a byte.")

    def _check_groups(self, pattern: re.Pattern[str]) -> None:
        groups = pattern.groupindex
        if "value" not in groups:
            raise InputError("Its pattern needs a group named value: (?P<value>...).")
        if not (self.unit or self.unit_choices or self.unit_pattern or "unit" in groups):
            raise InputError("It needs a unit, or a group named unit in its pattern.")
        if (self.quantity is Quantity.TWO_WAVES) != ("shear" in groups):
            raise InputError("A group named shear goes with the quantity two-waves, and no other.")
        self._check_temperature(groups)

    def _check_temperature(self, groups: Mapping[str, int]) -> None:
        if "temperature" in groups and not self.temperature_unit:
            raise InputError("Its pattern reads a temperature, so it needs a temperature_unit.")


def _compiled(key: str, pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"Its {key} is not a valid regular expression: {error}.") from None


def load_profile(path: Path) -> Profile:
    text = read_text(path, largest=_LARGEST_FILE).text
    try:
        table = tomllib.loads(text)
        version = table.get("format", FORMAT)
        if isinstance(version, int) and version > FORMAT:
            raise InputError("It was saved by a newer Boltwright; upgrade to use it.")
        return msgspec.convert(table, Profile, strict=False)
    except InputError as error:
        raise InputError(f"The profile {path} cannot be used. {error}") from None
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise InputError(f"The profile {path} cannot be used: {error}.") from None


def profile_text(profile: Profile) -> str:
    import tomli_w

    table = {"format": FORMAT} | msgspec.to_builtins(profile)
    port = table.get("port", {})
    table["port"] = {key: value for key, value in port.items() if value is not None}
    text = tomli_w.dumps(table)
    if len(text.encode()) > _LARGEST_FILE:
        raise InputError("These lines are too long for a profile. Set the gauge to send less.")
    return text
