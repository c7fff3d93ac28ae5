"""Bolting of ASME B16.5 flanges, as the Hydraulic Institute's data library gives it."""

import re
from typing import NamedTuple

from boltwright.core.bolt.threads import UNC_PER_INCH
from boltwright.core.errors import InputError
from boltwright.core.text import fold, quoted
from boltwright.core.units.parsing import parse_number

CLASSES = ("150", "300", "400", "600", "900", "1500", "2500")
# By nominal pipe size: count x diameter in inches, for each class.
_BOLTING = {
    "1/2": "4x1/2 4x1/2 4x1/2 4x1/2 4x3/4 4x3/4 4x3/4",
    "3/4": "4x1/2 4x5/8 4x5/8 4x5/8 4x3/4 4x3/4 4x3/4",
    "1": "4x1/2 4x5/8 4x5/8 4x5/8 4x7/8 4x7/8 4x7/8",
    "1-1/4": "4x1/2 4x5/8 4x5/8 4x5/8 4x7/8 4x7/8 4x1",
    "1-1/2": "4x1/2 4x3/4 4x3/4 4x3/4 4x1 4x1 4x1-1/8",
    "2": "4x5/8 8x5/8 8x5/8 8x5/8 8x7/8 8x7/8 8x1",
    "2-1/2": "4x5/8 8x3/4 8x3/4 8x3/4 8x1 8x1 8x1-1/8",
    "3": "4x5/8 8x3/4 8x3/4 8x3/4 8x7/8 8x1-1/8 8x1-1/4",
    "3-1/2": "8x5/8 8x3/4 8x7/8 8x7/8 - - -",
    "4": "8x5/8 8x3/4 8x7/8 8x7/8 8x1-1/8 8x1-1/4 8x1-1/2",
    "5": "8x3/4 8x3/4 8x7/8 8x1 8x1-1/4 8x1-1/2 8x1-3/4",
    "6": "8x3/4 12x3/4 12x7/8 12x1 12x1-1/8 12x1-3/8 8x2",
    "8": "8x3/4 12x7/8 12x1 12x1-1/8 12x1-3/8 12x1-5/8 12x2",
    "10": "12x7/8 16x1 16x1-1/8 16x1-1/4 16x1-3/8 12x1-7/8 12x2-1/2",
    "12": "12x7/8 16x1-1/8 16x1-1/4 20x1-1/4 20x1-3/8 16x2 12x2-3/4",
    "14": "12x1 20x1-1/8 20x1-1/4 20x1-3/8 20x1-1/2 16x2-1/4 -",
    "16": "16x1 20x1-1/4 20x1-3/8 20x1-1/2 20x1-5/8 16x2-1/2 -",
    "18": "16x1-1/8 24x1-1/4 24x1-3/8 20x1-5/8 20x1-7/8 16x2-3/4 -",
    "20": "20x1-1/8 24x1-1/4 24x1-1/2 24x1-5/8 20x2 16x3 -",
    "22": "20x1-1/4 24x1-1/2 24x1-5/8 24x1-3/4 - - -",
    "24": "20x1-1/4 24x1-1/2 24x1-3/4 24x1-7/8 20x2-1/2 16x3-1/2 -",
}
SIZES = tuple(_BOLTING)
# The DN of each of those sizes, in the same order.
_DN = (
    15, 20, 25, 32, 40, 50, 65, 80, 90, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600,
)  # fmt: skip


class FlangeBolting(NamedTuple):
    name: str
    bolts: int
    thread: str


def flange_bolting(size: str, rating: str) -> FlangeBolting:
    """Returns the bolting for a nominal pipe size and a class, as people write them."""
    if metric := re.fullmatch(r"dn[\s-]*(\d{1,4})|(\d{2,4})\s*mm|(\d{3})\s*nb", fold(size)):
        listed = dict(zip(_DN, SIZES, strict=True)).get(int(metric[metric.lastindex or 1]))
    else:
        inches = parse_number(re.sub(r'(?i)^\s*nps|(nps|inch(es)?|in|"|”)\s*$', "", size).strip())
        listed = next((name for name in SIZES if parse_number(name) == inches), None)
    rating = re.sub(r"ansi|asme|class|cl\.?|lbs?|#|\.0$|(rf|rtj|ff)\b", "", fold(rating)).strip()
    if listed is None:
        raise InputError(f"B16.5 has no size {quoted(size)}; it runs from 1/2 to 24.", "size")
    if rating not in CLASSES:
        raise InputError(f"B16.5 has the classes {', '.join(CLASSES)}.", "class")
    count, _, diameter = _BOLTING[listed].split()[CLASSES.index(rating)].partition("x")
    if not diameter:
        raise InputError(f"B16.5 has no size {listed} in class {rating}.", "class")
    return FlangeBolting(f"NPS {listed} class {rating}", int(count), stud_thread(diameter))


def stud_thread(inches: str) -> str:
    """Returns a flange stud's thread: UNC up to an inch, and eight threads an inch from there."""
    return f"{inches}-{UNC_PER_INCH.get(parse_number(inches), 8)}"
