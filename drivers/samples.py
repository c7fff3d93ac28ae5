"""What drivers make of an instrument's bytes. Values are SI; `raw` is what came down the wire."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from boltwright.core.units.quantities import Quantity

if TYPE_CHECKING:
    from boltwright.core.methods.ultrasonic.echo.trace import Trace


@dataclass(frozen=True, slots=True)
class Value:
    quantity: Quantity
    value: float
    raw: bytes
    temperature: float | None = None
    # With two waves, the shear round trip.
    shear: float | None = None
    # The number of the bolt that the gauge says it is on.
    bolt: int | None = None
    # Why the crew must look at the gauge before this value is saved, if they must.
    doubt: str = ""


@dataclass(frozen=True, slots=True)
class Waveform:
    trace: "Trace"
    temperature: float | None = None


@dataclass(frozen=True, slots=True)
class ToolResult:
    """Holds what a controller says about a result besides its figures."""

    # The same for a repeat of this result, and for no other.
    key: str
    tightening_id: int | None
    # By the controller's clock.
    time: str
    # Fetched afterwards, so nothing says which bolt it belongs to.
    recovered: bool = False
    remarks: tuple[str, ...] = ()
    # Revisions 1 and 2 name no unit; it is taken as in other results, or else as N·m.
    unit_assumed: bool = False


@dataclass(frozen=True, slots=True)
class Torque:
    """Holds a wrench's torque: a live one during a pull, or the `final` one as its result."""

    torque: float
    angle: float | None
    raw: bytes
    final: bool = True
    loosening: bool = False
    result: ToolResult | None = None
    # What a wrench that sends lines says of this pull, such as its own verdict.
    remark: str = ""
    doubt: str = ""

    @property
    def suspect(self) -> bool:
        """Returns whether this is a result of zero, as a controller with no licence reports."""
        return self.final and self.torque == 0


@dataclass(frozen=True, slots=True)
class Curve:
    """Holds torque against angle for the tightening whose result has this `key`."""

    key: str
    angles: Sequence[float]
    torques: Sequence[float]


@dataclass(frozen=True, slots=True)
class Notice:
    """A notice tells of something that is no reading. If `garbled`, it was not understood."""

    text: str
    raw: bytes = b""
    garbled: bool = False
    # The figure on a line that would be a reading if its unit were known.
    bare_number: float | None = None
    # Whether it spoils all that a press of the send key has sent.
    spoils_press: bool = False


Sample = Value | Waveform | Torque | Curve | Notice
