"""What the lines above an instrument's samples say about their times."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from boltwright.core.units.definitions import Dimension, Unit, find_unit, unit
from boltwright.drivers.files.rows import Row
from boltwright.drivers.files.scopes.figures import NUMBER
from boltwright.drivers.files.titles import splits, title_key

_STEP = re.compile(
    r"(sampl(e|ing)|time|x|t|horizontal)(interval|period|step|inc|incr|increment)"
    r"|increment|interval|hresolution|dt|deltat|abtastintervall"
)
_RATE = re.compile(r"sampl(e|ing)(rate|frequency)(sas|ss|hz)?|fs|abtastrate")
_START = re.compile(r"t0|x0|hoffset|[xt](start|zero|origin|org)")
# Beside one of those, this may be the number of the first sample.
_PLAIN_START = re.compile(r"start|starttime")
_RANGE = re.compile(r"(x|xaxis|time)range")
_LENGTH = re.compile(r"(axis|record|memory)length|points|samples")
_TIME_UNIT = re.compile(r"(horizontal|time|x|h)units?")
# A value may begin with the channel that it is for, as in "CH1:0.00000002".
_VALUE = re.compile(rf"(?:[^\W\d]\w*:)?\s*({NUMBER})(?:\s+({NUMBER}))?\s*([^\s\d:.,/-][^\s\d]*)?")
_AFTER_LABEL = re.compile(r"\s*[:=]|\s+(?=[+-]?\.?\d)")
_RATE_UNIT = re.compile(r"(?i)([kmg]?)(sa?/s|sps|hz)")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
# A bare step below this can only be in seconds, whatever unit the screen was set to.
SURELY_SECONDS = 1e-6


class StatedTimes(NamedTuple):
    """Holds the times that a preamble states, in seconds, and any unit that it names for times."""

    step: float | None = None
    start: float = 0.0
    unit: Unit | None = None


class _Setting(NamedTuple):
    key: str
    text: str
    # The unit that stands in the label.
    unit_text: str


def read_preamble(rows: Sequence[Row]) -> StatedTimes:
    settings = list(_settings(rows))

    def figures(label: re.Pattern[str]) -> tuple[list[float], str]:
        for setting in settings:
            if label.fullmatch(setting.key) and (found := _VALUE.fullmatch(setting.text)):
                numbers = [float(text.replace(",", ".")) for text in found.group(1, 2) if text]
                return numbers, found[3] or setting.unit_text
        return [], ""

    named = (time_unit(one.text) for one in settings if _TIME_UNIT.fullmatch(one.key))
    stated = next(filter(None, named), None)
    steps, step_unit = figures(_STEP)
    (rates, rate_unit), (span, span_unit) = figures(_RATE), figures(_RANGE)
    lengths, _ = figures(_LENGTH)
    step, start, bare = None, 0.0, unit("s")
    if steps and steps[0] > 0:
        usual = bare if steps[0] < SURELY_SECONDS else stated
        if written_in := time_unit(step_unit) or usual:
            step, bare = written_in.to_si(steps[0]), written_in
    elif rates and rates[0] > 0 and (prefix := _RATE_UNIT.fullmatch(rate_unit or "Hz")):
        step = 1 / (rates[0] * _PREFIXES[prefix[1].casefold()])
    elif len(span) == 2 and lengths and lengths[0] > 0 and (own := time_unit(span_unit) or stated):
        step, start = own.to_si(span[1] - span[0]) / lengths[0], own.to_si(span[0])
    starts, start_unit = max(figures(_START), figures(_PLAIN_START), key=lambda one: bool(one[0]))
    if starts:
        start = (time_unit(start_unit) or bare).to_si(starts[0])
    return StatedTimes(step, start, stated)


def time_unit(text: str) -> Unit | None:
    found = find_unit(text.strip(" ()[]"))
    return found if found is not None and found.dimension is Dimension.TIME else None


def _settings(rows: Sequence[Row]) -> Iterator[_Setting]:
    """Yields each cell as a label, with the value in it, beside it or below it."""
    for row, below in pairwise([*rows, Row(0, [])]):
        for at, cell in enumerate(row.cells):
            label, _, own = _AFTER_LABEL.sub("=", cell[:200].lstrip("#"), 1).partition("=")
            if not any(map(str.isalpha, label)):
                continue
            bracketed = re.fullmatch(r"(.+?)[(\[](.+)[)\]]\s*", label)
            name, unit_text = bracketed.groups() if bracketed else splits(label)[0]
            beside = [text.strip() for text in row.cells[at + 1 : at + 3]]
            under = [below.cell(at)] if len(row.filled) > 1 else below.filled
            for text in (own, " ".join(beside), *beside[:1], " ".join(under)):
                yield _Setting(title_key(name), " ".join(text[:200].split()), unit_text)
