"""Profiles: TOML files that describe an instrument which sends lines of text."""

import re
import tomllib
from pathlib import Path
from typing import Annotated

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.quantities import Quantity
from boltwright.core.units import Dimension, require_unit
from boltwright.drivers.files.text import read_text
from boltwright.drivers.link import PortSettings

FORMAT = 1
_LARGEST_FILE = 64 * 1024


class Profile(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """docs/instruments.md describes each key."""

    name: str
    quantity: Quantity
    pattern: str
    format: int = FORMAT
    unit: str = ""
    temperature_unit: str = ""
    request: str = ""
    interval: Annotated[float, msgspec.Meta(ge=0.01, le=60)] = 0.1
    sends_on_key: bool = False
    ignore: str = ""
    errors: dict[str, str] = {}
    simulated: bool = False
    port: PortSettings = PortSettings()

    def __post_init__(self) -> None:
        groups = _compiled("pattern", self.pattern).groupindex
        _compiled("ignore", self.ignore)
        for pattern in self.errors:
            _compiled("errors", pattern)
        if "value" not in groups:
            raise InputError("Its pattern needs a group named value: (?P<value>...).")
        if self.unit:
            require_unit(self.unit, self.quantity.dimension)
        elif "unit" not in groups:
            raise InputError("It needs a unit, or a group named unit in its pattern.")
        if "temperature" in groups and not self.temperature_unit:
            raise InputError("Its pattern reads a temperature, so it needs a temperature_unit.")
        if self.temperature_unit:
            require_unit(self.temperature_unit, Dimension.TEMPERATURE)
        if max(self.request, default="") > "\xff":
            raise InputError("Its request may hold only characters up to \\u00FF, one a byte.")


def _compiled(key: str, pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except re.error as error:
        raise InputError(f"Its {key} is not a valid regular expression: {error}.") from None


def load_profile(path: Path) -> Profile:
    text = read_text(path, largest=_LARGEST_FILE).text
    try:
        table = tomllib.loads(text)
        version = table.get("format", FORMAT)
        if isinstance(version, int) and version > FORMAT:
            raise InputError("It was saved by a newer Boltwright; upgrade to use it.")
        return msgspec.convert(table, Profile, strict=False)
    except (tomllib.TOMLDecodeError, msgspec.ValidationError) as error:
        raise InputError(f"The profile {path} cannot be used: {error}.") from None
    except InputError as error:
        raise InputError(f"The profile {path} cannot be used. {error}") from None
