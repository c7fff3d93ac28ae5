"""Finding a driver by its name, or by the path of a profile."""

from importlib import import_module
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.base import Driver
from boltwright.drivers.profile import load_profile
from boltwright.drivers.profiled import ProfiledDriver

_SHIPPED_PROFILES = Path(__file__).with_name("profiles")
# Module and class. They are imported when used, because some need numpy.
_CODED = {"nortronic": ("nortronic", "NorTronic"), "sim-scan": ("sim_scan", "SimScan")}


def driver_names() -> list[str]:
    return sorted([*_CODED, *(path.stem for path in _SHIPPED_PROFILES.glob("*.toml"))])


def make_driver(name: str) -> Driver:
    key = name.strip().lower()
    if key in _CODED:
        module, kind = _CODED[key]
        driver: Driver = getattr(import_module(f"boltwright.drivers.{module}"), kind)()
        return driver
    if key in driver_names():
        return ProfiledDriver(load_profile(_SHIPPED_PROFILES / f"{key}.toml"))
    path = Path(name.strip()).expanduser()
    if key.endswith(".toml") or path.is_file():
        return ProfiledDriver(load_profile(path))
    raise InputError(
        f"There is no driver {quoted(name)}. Use {', '.join(driver_names())}, "
        "or the path of a profile file."
    )
