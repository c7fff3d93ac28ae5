"""The simulator of each driver."""

from importlib import import_module

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import Device

DEVICES = {
    "and": "line_devices.WeighingIndicator",
    "cdi": "line_devices.Cdi",
    "digimatic": "line_devices.Digimatic",
    "keysight": "wave_devices.SimulatedKeysight",
    "mark10": "line_devices.Mark10Torque",
    "mark10-force": "line_devices.Mark10Force",
    "modbus-temperature": "modbus_device.Thermometer",
    "nortronic": "line_devices.NorTronic",
    "open-protocol": "controller.Controller",
    "pic0rick": "wave_devices.Pic0rickText",
    "pic0rick-binary": "wave_devices.Pic0rickBinary",
    "rigol": "wave_devices.SimulatedRigol",
    "scpi-resistance": "line_devices.Ohmmeter",
    "sim-gauge": "line_devices.Gauge",
    "sim-load-cell": "line_devices.LoadCell",
    "sim-scan": "line_devices.Scanner",
    "sim-two-wave": "line_devices.TwoWaveGauge",
    "sylvac": "line_devices.Sylvac",
    "tohnichi-m3": "line_devices.Tohnichi",
}


def make_device(driver: str, rig: Rig) -> Device:
    if (path := DEVICES.get(driver.strip().lower())) is None:
        raise InputError(f"There is no simulator {quoted(driver)}. Use {', '.join(DEVICES)}.")
    module, kind = path.split(".")
    device: Device = getattr(import_module(f"boltwright.drivers.sim.{module}"), kind)(rig)
    return device
