"""The unit systems a job can be shown in."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from boltwright.core.units.definitions import Unit, unit


class Measure(Enum):
    """A measure is a kind of figure on a screen or report, with its own unit and decimals."""

    LENGTH = auto()
    FINE_LENGTH = auto()
    TRAVEL = auto()
    RESISTANCE = auto()
    AREA = auto()
    TIME = auto()
    TEMPERATURE = auto()
    LOAD = auto()
    STRESS = auto()
    MODULUS = auto()
    VELOCITY = auto()
    TORQUE = auto()
    ANGLE = auto()
    FINE_ANGLE = auto()
    PER_DEGREE = auto()
    SENSITIVITY = auto()
    COMPLIANCE = auto()
    RATIO = auto()
    PERCENT = auto()
    TEMPERATURE_FACTOR = auto()
    LOAD_FACTOR = auto()
    GAUGE_LOAD_FACTOR = auto()


@dataclass(frozen=True, slots=True)
class _Style:
    unit: Unit
    decimals: int


def _styles(**chosen: tuple[str, int]) -> dict[Measure, _Style]:
    return {Measure[name]: _Style(unit(sym), places) for name, (sym, places) in chosen.items()}


_METRIC = _styles(
    LENGTH=("mm", 1),
    FINE_LENGTH=("mm", 4),
    TRAVEL=("µm", 1),
    RESISTANCE=("Ω", 3),
    AREA=("mm²", 1),
    TIME=("µs", 4),
    TEMPERATURE=("°C", 1),
    LOAD=("kN", 1),
    STRESS=("MPa", 0),
    MODULUS=("GPa", 0),
    VELOCITY=("m/s", 0),
    TORQUE=("N·m", 1),
    ANGLE=("°", 0),
    FINE_ANGLE=("°", 1),
    PER_DEGREE=("kN/deg", 3),
    SENSITIVITY=("kN/µm", 4),
    COMPLIANCE=("µm/kN", 3),
    RATIO=("1", 5),
    PERCENT=("%", 0),
    TEMPERATURE_FACTOR=("ppm/°C", 0),
    LOAD_FACTOR=("kN/mm", 2),
    GAUGE_LOAD_FACTOR=("N/0.1mm", 0),
)
_METRIC_KGF = _METRIC | _styles(
    LOAD=("kgf", 0),
    STRESS=("kgf/mm²", 1),
    MODULUS=("kgf/mm²", 0),
    TORQUE=("kgf·m", 2),
    PER_DEGREE=("kgf/deg", 1),
    LOAD_FACTOR=("kgf/mm", 0),
)
_IMPERIAL = _METRIC | _styles(
    LENGTH=("in", 3),
    FINE_LENGTH=("in", 5),
    TRAVEL=("thou", 2),
    AREA=("in²", 4),
    TEMPERATURE=("°F", 1),
    LOAD=("lbf", 0),
    STRESS=("ksi", 1),
    MODULUS=("Mpsi", 1),
    VELOCITY=("in/µs", 4),
    TORQUE=("lbf·ft", 1),
    PER_DEGREE=("lbf/deg", 0),
    SENSITIVITY=("lbf/thou", 0),
    COMPLIANCE=("thou/kip", 4),
    TEMPERATURE_FACTOR=("ppm/°F", 0),
    LOAD_FACTOR=("lbf/in", 0),
    GAUGE_LOAD_FACTOR=("lbf/in", 0),
)
_BY_SYSTEM = {"metric": _METRIC, "metric-kgf": _METRIC_KGF, "imperial": _IMPERIAL}


class Units(StrEnum):
    METRIC = "metric"
    METRIC_KGF = "metric-kgf"
    IMPERIAL = "imperial"

    @property
    def label(self) -> str:
        shown = (Measure.LENGTH, Measure.LOAD, Measure.STRESS)
        return f"{self.replace('-', ' with ')} ({', '.join(self.unit(m).symbol for m in shown)})"

    def unit(self, measure: Measure) -> Unit:
        return _BY_SYSTEM[self][measure].unit

    def number(self, value: float, measure: Measure, signed: bool = False) -> str:
        """Returns an SI value as a figure in this system, without the unit's symbol."""
        style = _BY_SYSTEM[self][measure]
        sign = "+" if signed else ""
        return f"{style.unit.from_si(value):{sign}z.{style.decimals}f}"

    def show(self, value: float, measure: Measure, signed: bool = False) -> str:
        """Returns an SI value as a figure in this system, with the unit's symbol."""
        symbol = self.unit(measure).symbol
        return self.number(value, measure, signed) + {"°": "°", "1": ""}.get(symbol, f" {symbol}")

    def show_load(self, load: float, uncertainty: float) -> str:
        return f"{self.number(load, Measure.LOAD)} ± {self.show(uncertainty, Measure.LOAD)}"

    def editable(self, value: float, measure: Measure) -> str:
        """Returns a figure for a form field, with enough digits to read back as the same value."""
        in_unit = self.unit(measure)
        return f"{in_unit.from_si(value):.7g} {in_unit.symbol}"
