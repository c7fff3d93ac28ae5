import pytest

from boltwright.core.errors import InputError
from boltwright.core.units.display import Units
from boltwright.core.units.quantities import Quantity
from boltwright.jobs.forms.typed_reading import parse_typed


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("82.1", (82.1e-6, None, None, None)),
        ("82,100 23,5", (82.1e-6, 23.5, None, None)),
        ("82.1, -5", (82.1e-6, -5, None, None)),
        ("82100 ns 73.4 F 410 60", (82.1e-6, 23, 410, 60)),
        ("82.1 60deg 410Nm", (82.1e-6, None, 410, 60)),
    ],
)
def test_typed_lines(line, expected):
    typed = parse_typed(line, Quantity.ROUND_TRIP, Units.METRIC, with_temperature=True)
    assert (typed.value, typed.temperature, typed.torque, typed.angle) == pytest.approx(expected)


@pytest.mark.parametrize("line", ["", "118kN", "82.1 23 23C", "82.1 900", "1 2 3 4 5"])
def test_typed_lines_that_are_refused(line):
    with pytest.raises(InputError):
        parse_typed(line, Quantity.ROUND_TRIP, Units.METRIC, with_temperature=True)
