"""Torque-angle and displacement curves saved as files."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from boltwright.core.errors import OpenQuestion, OpenQuestionsError
from boltwright.core.methods.displacement.snug import TravelCurve
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.units.definitions import Dimension
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.columns import needs_both, number_columns
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.rexroth import spindles_in
from boltwright.drivers.files.sheet import open_sheet
from boltwright.drivers.files.text import decode_text, read_bytes
from boltwright.drivers.files.titles import Field, Vocabulary

_JSON_START = re.compile(rb"[\xef\xbb\xbf\xff\xfe\s]*(\[\s*)?\{")
_TORQUE_FIELDS = (
    Field("angle", ("angle", "angle 1", "rotation", "turn", "winkel"), Dimension.ANGLE),
    Field("torque", ("torque", "torque 1", "moment", "drehmoment"), Dimension.TORQUE),
)
_TRAVEL_FIELDS = (
    Field("displacement", ("displacement", "travel", "lvdt", "position"), Dimension.LENGTH),
    Field("resistance", ("resistance", "r"), Dimension.RESISTANCE),
)


TORQUE_CURVE = Kind(
    Vocabulary(_TORQUE_FIELDS), needs_both("angle (deg) and torque (Nm)"), last=True
)
TRAVEL_CURVE = Kind(
    Vocabulary(_TRAVEL_FIELDS), needs_both("displacement (um) and resistance (ohm)"), last=True
)


class SavedCurve(NamedTuple):
    # It tells this curve from the others of its file, and is empty for the only one.
    name: str
    # It raises InputError if this one curve is damaged.
    read: Callable[[], TorqueCurve]
    # It is True where the tool that saved the curve says that the tightening failed.
    rejected: bool = False


def curves_in(path: Path, choices: Choices = AS_WRITTEN) -> list[SavedCurve]:
    """Reads a table, an ultrasonic bolt analyser's export, or Bosch Rexroth results in JSON."""
    data = read_bytes(path)
    if _JSON_START.match(data[:200].replace(b"\x00", b"")):
        spindles = spindles_in(decode_text(data, path).text, path.name)
        return [SavedCurve(one.name, one.curve, one.verdict == "NOK") for one in spindles]
    del data
    columns = number_columns(open_sheet(path, TORQUE_CURVE, choices), choices)
    return [SavedCurve("", partial(TorqueCurve, columns["angle"], columns["torque"]))]


def chosen_curve(path: Path, choices: Choices = AS_WRITTEN) -> SavedCurve:
    """Returns a file's only curve or the chosen one. Of several, it asks which is meant."""
    curves = curves_in(path, choices)
    named = [curve for curve in curves if curve.name == choices.curve or len(curves) == 1]
    if not named:
        text = f"{path.name} has {len(curves)} curves. Choose the one of this bolt."
        raise OpenQuestionsError([OpenQuestion(text, "curve", [curve.name for curve in curves])])
    return named[0]


def read_travel(path: Path, choices: Choices = AS_WRITTEN) -> TravelCurve:
    columns = number_columns(open_sheet(path, TRAVEL_CURVE, choices), choices)
    return TravelCurve(columns["displacement"], columns["resistance"])
