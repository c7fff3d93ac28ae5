"""Reading numbers and quantities the way people write them."""

import re
import unicodedata
from typing import NamedTuple

from boltwright.core.errors import InputError
from boltwright.core.text import quoted
from boltwright.core.units.definitions import Dimension, Unit, require_unit, symbols


class NoUnitError(InputError):
    """A number was written without a unit, and nothing else says what its unit is."""


# Above these, "81,494" cannot mean thousands in bolting work, so the comma is a decimal one.
_LARGEST = {
    Dimension.LENGTH: 20.0,
    Dimension.AREA: 0.1,
    Dimension.TIME: 7e-3,
    Dimension.FORCE: 5e7,
    Dimension.STRESS: 5e11,
    Dimension.TORQUE: 2e5,
    Dimension.ANGLE: 2e4,
}

_QUANTITY = re.compile(
    r"""(?P<sign>[+-]?)\s*
    (?: (?:(?P<whole>\d+)[\s-]+)? (?P<top>\d+)/(?P<bottom>\d+)
      | (?P<decimal>(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d|[.,]\d)[\d.,]*(?:e[+-]?\d+)?) )
    \s*(?P<unit>.*)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_VULGAR_FRACTION = re.compile("([¼½¾⅛⅜⅝⅞])")
_ONE_COMMA_GROUP = re.compile(r"[1-9]\d{0,2},\d{3}")
_COMMA_GROUPS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINT_GROUPS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?")


def _decimal(digits: str, in_unit: Unit | None, decimal_mark: str | None) -> float:
    digits = re.sub("[ '’]", "", digits)
    if decimal_mark is None and in_unit is not None and _ONE_COMMA_GROUP.fullmatch(digits):
        as_thousands = digits.replace(",", "")
        if in_unit.counted_in_thousands:
            return float(as_thousands)
        if in_unit.to_si(float(as_thousands)) <= _LARGEST.get(in_unit.dimension, 0.0):
            raise InputError(
                f"{quoted(digits)} can be read two ways: "
                f"write {as_thousands} or {digits.replace(',', '.')}."
            )
    marks = digits.count(",") + digits.count(".")
    if _COMMA_GROUPS.fullmatch(digits) and (marks > 1 or decimal_mark == "."):
        return float(digits.replace(",", ""))
    if _POINT_GROUPS.fullmatch(digits) and (marks > 1 or decimal_mark == ","):
        digits = digits.replace(".", "")
    return float(digits.replace(",", "."))


def _match(text: str) -> re.Match[str]:
    spaced = _VULGAR_FRACTION.sub(r" \1", text[:200].replace("º", "°").replace("″", '"'))
    plain = unicodedata.normalize("NFKC", spaced).translate({0x2212: "-", 0x2013: "-", 0x2044: "/"})
    match = _QUANTITY.fullmatch(plain.strip())
    if match is None:
        raise InputError(f"{quoted(text)} is not a number.")
    return match


def _number(match: re.Match[str], in_unit: Unit | None, decimal_mark: str | None) -> float:
    try:
        if match["decimal"]:
            number = _decimal(match["decimal"], in_unit, decimal_mark)
        else:
            number = int(match["whole"] or 0) + int(match["top"]) / int(match["bottom"])
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{quoted(match.string)} is not a number.") from None
    if number > 1e15:
        raise InputError(f"{quoted(match.string)} is too large.")
    return -number if match["sign"] == "-" else number


def parse_number(text: str) -> float:
    """Returns a number that is written with a decimal point, a comma or a fraction, and no unit."""
    match = _match(text)
    if match["unit"]:
        raise InputError(f"{quoted(text)} should be a plain number.")
    return _number(match, None, None)


def parse_count(text: str) -> int:
    number = parse_number(text)
    if not number.is_integer():
        raise InputError(f"{quoted(text)} should be a whole number.")
    return int(number)


class ParsedQuantity(NamedTuple):
    value: float
    unit: Unit


def parse_any(
    text: str,
    dimensions: tuple[Dimension, ...],
    default: Unit | None = None,
    decimal_mark: str | None = None,
) -> ParsedQuantity:
    """Returns the SI value of `text` and the unit it was written in.

    A bare number is in `default`, and refused without one. `decimal_mark` settles "1,250"
    where the rest of a file has shown which mark it uses.
    """
    match = _match(text)
    if match["unit"]:
        written_in = require_unit(match["unit"], *dimensions)
    elif default is not None:
        written_in = default
    else:
        example = f"{match.string}{symbols(dimensions[0])[0]}"
        raise NoUnitError(f"{quoted(text)} has no unit; write it like {example}.")
    return ParsedQuantity(written_in.to_si(_number(match, written_in, decimal_mark)), written_in)


def parse_quantity(text: str, dimension: Dimension, default: Unit | None = None) -> float:
    """Returns the SI value of text such as `7.5in`, `1 1/8"` or `190,5 mm`."""
    return parse_any(text, (dimension,), default).value
