"""What drivers make of an instrument's bytes. Values are SI; `raw` is what came down the wire."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from boltwright.core.quantities import Quantity

if TYPE_CHECKING:
    from boltwright.core.echo.trace import Trace


@dataclass(frozen=True, slots=True)
class Value:
    quantity: Quantity
    value: float
    raw: bytes
    temperature: float | None = None


@dataclass(frozen=True, slots=True)
class Waveform:
    trace: "Trace"
    temperature: float | None = None


@dataclass(frozen=True, slots=True)
class Torque:
    """A wrench's torque: live during a pull, or `final` as its result."""

    torque: float
    angle: float | None
    raw: bytes
    final: bool = True
    loosening: bool = False


@dataclass(frozen=True, slots=True)
class Notice:
    """Something arrived that is no reading. `garbled` means it could not be understood at all."""

    text: str
    raw: bytes = b""
    garbled: bool = False


Sample = Value | Waveform | Torque | Notice
