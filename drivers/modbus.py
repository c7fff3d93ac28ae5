"""A temperature probe on Modbus RTU. pymodbus builds and checks the frames."""

import logging
import time
from collections.abc import Iterator, Mapping

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

from boltwright.core.errors import InputError
from boltwright.core.units.parsing import parse_number
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.drivers.base import PORT_OPTIONS, Driver, Option, Role, whole_number
from boltwright.drivers.link import Link
from boltwright.drivers.samples import Notice, Sample, Value

# The lengths of a reply with one register, and of an exception.
_REPLY_BYTES = (7, 5)
_EXCEPTIONS = {1: "it lacks that function", 2: "it has no such register"}

# pymodbus would otherwise write every damaged frame to the terminal.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
logging.getLogger("pymodbus.logging").setLevel(logging.CRITICAL)


class ModbusThermometer(Driver):
    name = "Modbus temperature probe"
    note = "The defaults are the XY-MD02's, which measures air. Use a probe that touches the bolt."
    roles = (Role.THERMOMETER,)
    interval = 0.5
    options = (
        Option("address", "Address", "On the bus, 1 to 247. Default: 1."),
        Option("register", "Register", "Counted from 0, as on the wire. Default: 1."),
        Option("table", "Register kind", "Default: input (function 4).", ("input", "holding")),
        Option("scale", "Scale", "°C for each count of the signed register. Default: 0.1."),
        *PORT_OPTIONS,
    )

    def __init__(self) -> None:
        self._framer = FramerRTU(DecodePDU(is_server=False))
        self.configure({})

    def configure(self, settings: Mapping[str, str]) -> None:
        super().configure(settings)
        holding = settings.get("table", "").lower() == "holding"
        request_type = ReadHoldingRegistersRequest if holding else ReadInputRegistersRequest
        self._request = request_type(
            dev_id=whole_number(settings, "address", 1, 247, 1),
            address=whole_number(settings, "register", 0, 0xFFFF, 1),
            count=1,
        )
        try:
            self._scale = parse_number(settings.get("scale", "0.1"))
        except InputError as error:
            raise InputError(str(error), "scale") from None
        if not 0 < self._scale <= 1:
            raise InputError("The scale must be above 0 and at most 1.", "scale")

    def start(self, link: Link) -> None:
        self._buffer = b""
        self._ask_at = 0.0

    def poll(self, link: Link) -> Iterator[Sample]:
        if time.monotonic() >= self._ask_at:
            if self._buffer:
                text = "The probe's reply fails its check. Check the baud rate and the wiring."
                yield Notice(text, self._buffer, garbled=True)
            self._buffer = b""
            self._ask_at = time.monotonic() + self.interval
            link.write(self._framer.buildFrame(self._request))
        if not (data := link.read()):
            return
        self._buffer = (self._buffer + data)[-64:]
        # A reply may follow noise, or the adapter's echo of the request.
        for start in range(len(self._buffer)):
            for size in _REPLY_BYTES:
                frame = self._buffer[start : start + size]
                if len(frame) == size and (reply := self._decode(frame)) is not None:
                    self._buffer = b""
                    yield self._sample(reply, frame)
                    return

    def _decode(self, frame: bytes) -> ModbusPDU | None:
        if frame[0] != self._request.dev_id or frame[1] & 0x7F != self._request.function_code:
            return None
        try:
            return self._framer.handleFrame(frame, self._request.dev_id, 0)[1]
        except ModbusException:
            return None

    def _sample(self, reply: ModbusPDU, frame: bytes) -> Sample:
        if reply.isError() or len(reply.registers) != 1:
            reason = _EXCEPTIONS.get(reply.exception_code, f"exception {reply.exception_code}")
            return Notice(f"The probe refused: {reason}. Check the register and its kind.", frame)
        count = int.from_bytes(reply.registers[0].to_bytes(2), signed=True)
        try:
            celsius = checked_temperature(count * self._scale)
        except InputError as error:
            return Notice(str(error), frame)
        return Value(Quantity.TEMPERATURE, celsius, frame)
