import threading

import pytest

from boltwright.drivers.sim.devices import DEVICES, make_device
from boltwright.drivers.sim.joint import SimulatedJoint
from boltwright.drivers.sim.rig import Rig, sample_bolt, work_unattended
from boltwright.drivers.sim.server import SocketServer
from support import Scripted, json_lines

KEYS = {
    "tof_us": "sim-gauge",
    "tof_long_us": "sim-two-wave",
    "torque_nm": "mark10 nortronic tohnichi-m3",
    "tightening_id": "open-protocol",
    "displacement_um": "cdi digimatic sylvac",
    "load_kn": "and mark10-force sim-load-cell",
    "resistance_ohm": "scpi-resistance",
    "temperature_c": "modbus-temperature",
    "amplitude": "keysight pic0rick pic0rick-binary rigol sim-scan",
}
UNITS = {"digimatic": "mm", "sylvac": "mm", "tohnichi-m3": "Nm"}


@pytest.mark.parametrize("name", DEVICES)
def test_every_driver_works_with_listen(run, name):
    rig, stop = Rig(SimulatedJoint(sample_bolt(), 8)), threading.Event()
    threading.Thread(target=work_unattended, args=(rig, stop)).start()
    unit = ["--unit", UNITS[name]] if name in UNITS else []
    try:
        with SocketServer(make_device(name, rig)) as server:
            result = run(
                "listen", name.removesuffix("-binary"), server.port, "--count", 1, "--json", *unit
            )
    finally:
        stop.set()
    (sample,) = json_lines(result)
    assert next(key for key, names in KEYS.items() if name in names.split()) in sample


def test_a_bare_number_is_shown_as_one_and_a_log_replays_with_its_unit(run):
    with SocketServer(Scripted(b"911\r01A+001.2340\r")) as server:
        result = run(
            "listen", "digimatic", server.port, "--count", 1, "--json", "--log", "raw.jsonl"
        )
    assert json_lines(result) == [{"value": 1.234, "unit": None}]
    assert "sent no data" in result.stderr
    assert "--unit" in result.stderr
    replayed = run("listen", "digimatic", "replay:raw.jsonl", "--unit", "mm", "--json")
    assert json_lines(replayed) == [{"displacement_um": 1234}]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--set", "colour=red"], "no setting 'colour'"),
        (["--set", "address=900"], "from 1 to 247"),
        (["--set", "line=9X9"], "like 8N1"),
        (["--set", "x"], "KEY=VALUE"),
    ],
)
def test_a_bad_setting_is_named(run, flags, cause):
    assert cause in run("listen", "modbus-temperature", "loop://", *flags).stderr
