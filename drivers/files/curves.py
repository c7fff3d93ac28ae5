"""Torque-angle and displacement curves saved as files."""

import json
from pathlib import Path

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.displacement.snug import TravelCurve
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.ultrasonic.echo.trace import MOST_SAMPLES
from boltwright.core.units.definitions import Dimension, require_unit
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.columns import needs_both, number_columns
from boltwright.drivers.files.kind import Kind
from boltwright.drivers.files.sheet import open_sheet
from boltwright.drivers.files.text import decode_text, read_bytes
from boltwright.drivers.files.titles import Field, Vocabulary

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


def read_curve(path: Path, choices: Choices = AS_WRITTEN) -> TorqueCurve:
    """Reads a table, an ultrasonic bolt analyser's export, or a Bosch Rexroth result in JSON."""
    data = read_bytes(path)
    if data[:40].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{"):
        return _rexroth(decode_text(data, path).text, path)
    del data
    columns = number_columns(open_sheet(path, TORQUE_CURVE, choices), choices)
    return TorqueCurve(columns["angle"], columns["torque"])


def read_travel(path: Path, choices: Choices = AS_WRITTEN) -> TravelCurve:
    columns = number_columns(open_sheet(path, TRAVEL_CURVE, choices), choices)
    return TravelCurve(columns["displacement"], columns["resistance"])


def _rexroth(text: str, path: Path) -> TorqueCurve:
    if text.count(",") > 2 * MOST_SAMPLES:
        raise InputError(f"{path.name} has more than the limit of {MOST_SAMPLES:,} samples.")
    try:
        result = json.loads(text)
        unit = require_unit(str(result["torque unit"]), Dimension.TORQUE)
        graphs = [step["graph"] for step in result["tightening steps"]]
        steps = [np.array([g["angle values"], g["torque values"]], dtype=float) for g in graphs]
        angles, torques = np.concatenate(steps, axis=1)
    except json.JSONDecodeError as error:
        raise InputError(f"{path.name} is not valid JSON: {error}.") from None
    except KeyError as error:
        raise InputError(f"{path.name} is not a Rexroth result: it has no {error}.") from None
    except (TypeError, ValueError, RecursionError, OverflowError):
        raise InputError(f"{path.name} has no usable graph of angle and torque values.") from None
    if angles.ndim != 1 or not (np.abs(np.concatenate([angles, torques])) < 1e15).all():
        raise InputError(f"{path.name} has a graph value that is missing or no number.")
    return TorqueCurve(angles, torques * unit.scale)
