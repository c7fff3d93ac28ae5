"""Finding a driver by its name, or by the path of a profile."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.base import Driver
from boltwright.drivers.line_based.profile import load_profile
from boltwright.drivers.line_based.profiled import ProfiledDriver

_SHIPPED_PROFILES = Path(__file__).with_name("profiles")
# Module and class. They are imported when used, because some need numpy or pymodbus.
_CODED = {
    "keysight": ("waveforms.oscilloscopes", "Keysight"),
    "modbus-temperature": ("modbus", "ModbusThermometer"),
    "open-protocol": ("open_protocol.driver", "OpenProtocol"),
    "pic0rick": ("waveforms.pic0rick", "Pic0rick"),
    "rigol": ("waveforms.oscilloscopes", "Rigol"),
    "sim-scan": ("waveforms.sim_scan", "SimScan"),
}


def driver_names() -> list[str]:
    return sorted([*_CODED, *(path.stem for path in _SHIPPED_PROFILES.glob("*.toml"))])


def make_driver(name: str, settings: Mapping[str, str] | None = None) -> Driver:
    """Returns the driver with this name or profile path, configured with the settings."""
    driver = _find(name.strip())
    given = {key: value.strip() for key, value in (settings or {}).items() if value.strip()}
    options = {option.key: option for option in driver.options}
    for key, value in given.items():
        if key not in options:
            known = ", ".join(options)
            raise InputError(f"{driver.name} has no setting {quoted(key)}; it has {known}.")
        choices = options[key].choices
        # A unit has many spellings, so its driver checks it.
        if choices and key != "unit" and value.lower() not in choices:
            raise InputError(f"The {key} must be one of {', '.join(choices)}.", key)
    driver.configure(given)
    return driver


def _find(name: str) -> Driver:
    key = name.lower()
    if key in _CODED:
        module, kind = _CODED[key]
        driver: Driver = getattr(import_module(f"boltwright.drivers.{module}"), kind)()
        return driver
    if key in driver_names():
        return ProfiledDriver(load_profile(_SHIPPED_PROFILES / f"{key}.toml"))
    path = Path(name)
    if key.endswith(".toml") or path.is_file():
        return ProfiledDriver(load_profile(path))
    raise InputError(
        f"There is no driver {quoted(name)}. Use {', '.join(driver_names())}, "
        "or the path of a profile file."
    )
