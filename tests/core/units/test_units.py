import random

import pytest

from boltwright.core.errors import InputError
from boltwright.core.text import clean
from boltwright.core.units.definitions import Dimension, unit
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.parsing import parse_quantity


# Conversion factors: NIST SP 811, appendix B.
@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("180mm", Dimension.LENGTH, 0.18),
        ("7.5in", Dimension.LENGTH, 0.1905),
        ('1 1/8"', Dimension.LENGTH, 0.028575),
        ("1-1/8 in", Dimension.LENGTH, 0.028575),
        ("1⅛″", Dimension.LENGTH, 0.028575),
        ("190,5 mm", Dimension.LENGTH, 0.1905),
        ("240,125 mm", Dimension.LENGTH, 0.240125),
        (".5IN", Dimension.LENGTH, 0.0127),
        ("81.494us", Dimension.TIME, 81.494e-6),
        ("81,494 µs", Dimension.TIME, 81.494e-6),
        ("81,494 ns", Dimension.TIME, 81.494e-6),
        ("8.1494E-5 s", Dimension.TIME, 81.494e-6),
        ("23C", Dimension.TEMPERATURE, 23),
        ("−40 °F", Dimension.TEMPERATURE, -40),
        ("73.4ºF", Dimension.TEMPERATURE, 23),
        ("296.15K", Dimension.TEMPERATURE, 23),
        ("25,000 lbf", Dimension.FORCE, 25000 * 4.448222),
        ("12 237 kgf", Dimension.FORCE, 12237 * 9.80665),
        ("1.234,5 kN", Dimension.FORCE, 1234.5e3),
        ("1,234.5 kN", Dimension.FORCE, 1234.5e3),
        ("105ksi", Dimension.STRESS, 105 * 6.894757e6),
        ("205GPa", Dimension.STRESS, 205e9),
        ("245mm2", Dimension.AREA, 245e-6),
        ("245 mm²", Dimension.AREA, 245e-6),
        ("5920m/s", Dimension.VELOCITY, 5920),
        ("100 ft-lb", Dimension.TORQUE, 135.5818),
        ("10%", Dimension.RATIO, 0.1),
    ],
)
def test_quantities_are_read_as_people_write_them(text, dimension, si):
    assert parse_quantity(text, dimension) == pytest.approx(si, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("180", "no unit"),
        ("180kN", "a unit of force, not length"),
        ("180 furlongs", "not a known unit"),
        ("1,250 mm", "two ways: write 1250 or 1.250"),
        ("nan mm", "not a number"),
        ("1e999mm", "too large"),
        ("1/0 in", "not a number"),
        ("1.2.3mm", "not a number"),
        ("", "not a number"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, Dimension.LENGTH)


def test_a_bare_number_takes_the_default_unit():
    assert parse_quantity("2", Dimension.LENGTH, unit("in")) == pytest.approx(0.0508)


def test_whatever_is_shown_for_editing_reads_back():
    rng = random.Random(1)
    for units in Units:
        for measure in Measure:
            for _ in range(20):
                value = units.unit(measure).to_si(10 ** rng.uniform(-3, 6))
                read = parse_quantity(units.editable(value, measure), units.unit(measure).dimension)
                assert read == pytest.approx(value, rel=1e-6)


def test_arbitrary_text_is_a_finite_number_or_a_refusal():
    rng = random.Random(2)
    accepted = 0
    for _ in range(20_000):
        text = "".join(rng.choices("0123456789.,/-+ e'\"mi²½\x00٣", k=rng.randint(0, 7)))
        try:
            value = parse_quantity(text, Dimension.LENGTH, unit("mm"))
        except InputError:
            continue
        accepted += 1
        assert abs(value) < 1e16
    assert accepted > 1000


def test_cleaning_removes_what_could_steer_a_terminal():
    assert clean("A\x1b[2J\u202eB\n\x9b Żółć [/]") == "A [2JB Żółć [/]"
