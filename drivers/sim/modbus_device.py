"""A simulated XY-MD02 temperature probe."""

from pymodbus.framer import FramerRTU

from boltwright.drivers.sim.rig import Rig
from boltwright.drivers.sim.server import Device

_REQUEST_BYTES = 8


def _with_check(frame: bytes) -> bytes:
    return frame + FramerRTU.compute_CRC(frame).to_bytes(2, "big")


class Thermometer(Device):
    def __init__(self, rig: Rig) -> None:
        self._rig, self._heard = rig, b""

    def exchange(self, received: bytes) -> bytes:
        self._heard = request = (self._heard + received)[-_REQUEST_BYTES:]
        if len(request) < _REQUEST_BYTES or request[0] != 1 or request != _with_check(request[:-2]):
            return b""
        self._heard = b""
        if request[1:6] != bytes([4, 0, 1, 0, 1]):
            return _with_check(bytes([1, request[1] | 0x80, 2 if request[1] == 4 else 1]))
        tenths = round(10 * self._rig.joint.measured_temperature())
        return _with_check(bytes([1, 4, 2]) + tenths.to_bytes(2, "big", signed=True))
