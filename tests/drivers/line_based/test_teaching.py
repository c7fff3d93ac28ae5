import re

import pytest

from boltwright.core.units.parsing import parse_number
from boltwright.drivers.line_based.teaching import judge_bytes, numbers_in, pattern_for


@pytest.mark.parametrize(
    ("taught", "index", "later", "value", "other"),
    [
        ("B01 T= 81.494us 20.0C", 1, "B12 T=181.500us -3.5C", 181.5, "B01 T= 81.494ns 20.0C"),
        ("3,81.494,20.0", 1, "14,82.100,23.5", 82.1, "3,81.4"),
        ("0,471 mm;20,0", 0, "-0,002 mm;19,5", -0.002, "0,471 in;20,0"),
        ("2026-03-14 [+0.4712]", 3, "2026-03-15 [-0.0010]", -0.001, "2026-03-14 [+0.47"),
        ("L(1) 1.2E+02 *", 1, "L(2) 9.9E-01 *", 0.99, "L(1) ERR *"),
        ("\x02  81494", 0, "\x02 182100", 182100, "E 81494"),
    ],
)
def test_a_taught_pattern_takes_lines_like_it_and_no_others(taught, index, later, value, other):
    pattern = re.compile(pattern_for(taught, {index: "value"}))
    assert pattern.fullmatch(taught)["value"].strip() == numbers_in(taught)[index].text
    assert parse_number(pattern.fullmatch(later)["value"]) == value
    assert pattern.fullmatch(other) is None


def test_seven_bits_with_parity_are_recognised_and_garbage_is_not():
    line = b"+012.345 mm\r\n"
    even = bytes(byte | (byte.bit_count() % 2) << 7 for byte in line)
    settings, text = judge_bytes(even, 4800)
    assert (settings.data_bits, settings.parity, text) == (7, "E", line)
    assert judge_bytes(line, 4800).settings.data_bits == 8
    assert judge_bytes(b"\xf8\x80\x00\xfe\x98\xe6\r", 4800) is None
