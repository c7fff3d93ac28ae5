"""Choosing instruments: the drivers and ports on offer, and a sample in words."""

from boltwright.core.errors import InputError
from boltwright.core.units.display import Measure, Units
from boltwright.drivers.base import Driver as Driver
from boltwright.drivers.base import Option as Option
from boltwright.drivers.ports.address import find_ports as find_ports
from boltwright.drivers.registry import driver_names, make_driver
from boltwright.drivers.samples import Notice, Sample, Torque, Value, Waveform
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.workspace import Workspace


def drivers_for(workspace: Workspace, role: Role) -> dict[str, Driver]:
    """Returns the drivers by the name to assign: taught profiles first, then shipped ones."""
    found = {}
    for name in [*map(str, sorted(workspace.folder("profiles").glob("*.toml"))), *driver_names()]:
        try:
            driver = make_driver(name)
        except InputError:
            continue  # it says what is wrong when it is chosen by its path
        if role in driver.roles:
            found[name] = driver
    return found


def sample_words(sample: Sample | None, units: Units = Units.METRIC) -> str:
    match sample:
        case Value(quantity=quantity, temperature=celsius):
            warmth = "" if celsius is None else f" at {units.show(celsius, Measure.TEMPERATURE)}"
            return f"{units.show(sample.value, quantity.measure)}{warmth}"
        case Torque():
            return units.show(sample.torque, Measure.TORQUE)
        case Waveform():
            return f"{len(sample.trace.samples):,} samples"
        case Notice():
            return sample.text
    return ""
