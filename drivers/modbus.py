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
_EXCEPTIONS = {
    1: "it lacks that function. Check the register's kind",
    2: "it has no such register. Check the register and its kind",
    3: "it does not take that request. Check the register and its kind",
    4: "it has a fault of its own. Check its sensor",
    6: "it is busy",
    10: "the gateway has no way to it. Check the gateway's settings",
    11: "it does not answer the gateway. Check its address, its power and its wires",
}
# One reply may be missed on any bus, so only this many in a row are a fault.
_MOST_UNANSWERED = 3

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
        self._asked = self._framer.buildFrame(self._request)
        try:
            self._scale = parse_number(settings.get("scale", "0.1"))
        except InputError as error:
            raise InputError(str(error), "scale") from None
        if not 0 < self._scale <= 1:
            raise InputError("The scale must be above 0 and at most 1.", "scale")

    def start(self, link: Link) -> None:
        self._buffer = b""
        self._ask_at = 0.0
        self._unanswered = 0

    def poll(self, link: Link) -> Iterator[Sample]:
        if time.monotonic() >= self._ask_at:
            if problem := self._problem():
                yield Notice(problem, self._buffer, garbled=True)
            self._buffer = b""
            self._unanswered += 1
            self._ask_at = time.monotonic() + self.interval
            link.write(self._asked)
        if not (data := link.read()):
            return
        self._buffer = (self._buffer + data)[-64:]
        for frame in self._frames():
            if (reply := self._decode(frame)) is not None:
                self._buffer, self._unanswered = b"", 0
                yield self._sample(reply, frame)
                return

    def _frames(self) -> Iterator[bytes]:
        """Yields each run of bytes that passes a reply's check. It may follow noise or an echo."""
        heard = self._buffer.replace(self._asked, b"")
        for start in range(len(heard)):
            for size in _REPLY_BYTES:
                frame = heard[start : start + size]
                # For some registers, the start of the echo passes for a reply.
                if len(frame) < size or self._asked.startswith(frame):
                    continue
                if FramerRTU.check_CRC(frame[:-2], int.from_bytes(frame[-2:])):
                    yield frame

    def _problem(self) -> str:
        """Returns why the last request brought no reply, or nothing if there is no fault."""
        address = self._request.dev_id
        heard = self._buffer.replace(self._asked, b"")
        if not self._unanswered or (not heard and self._unanswered < _MOST_UNANSWERED):
            return ""
        if not heard:
            echo = "The adapter only echoes the request. " if self._buffer else ""
            advice = "Check its power, its A and B wires, its address and its baud rate."
            return f"{echo}No probe answers at address {address}. {advice}"
        if other := next(self._frames(), None):
            sender = f"address {other[0]} with function {other[1] & 0x7F}"
            return f"The reply is from {sender}, which was not asked. Is another master on the bus?"
        if len(heard) < max(_REPLY_BYTES) and heard[0] == address:
            return "The probe's reply is cut short. Check its wires."
        return "The probe's reply fails its check. Check the baud rate, the parity and the wires."

    def _decode(self, frame: bytes) -> ModbusPDU | None:
        if frame[0] != self._request.dev_id or frame[1] & 0x7F != self._request.function_code:
            return None
        try:
            return self._framer.handleFrame(frame, self._request.dev_id, 0)[1]
        except ModbusException:
            return None

    def _sample(self, reply: ModbusPDU, frame: bytes) -> Sample:
        if reply.isError():
            reason = _EXCEPTIONS.get(reply.exception_code, f"exception {reply.exception_code}")
            return Notice(f"The probe refused: {reason}.", frame)
        if len(reply.registers) != 1:
            return Notice("The probe's reply holds no register.", frame, garbled=True)
        count = int.from_bytes(reply.registers[0].to_bytes(2), signed=True)
        try:
            celsius = checked_temperature(count * self._scale)
        except InputError:
            problem = f"The probe gives {count * self._scale:.0f} °C, which no bolt can have."
            return Notice(f"{problem} Check its sensor, the register and the scale.", frame)
        return Value(Quantity.TEMPERATURE, celsius, frame)
