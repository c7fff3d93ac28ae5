"""Torque-angle and displacement curves saved as files."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from boltwright.core.echo.trace import MOST_SAMPLES, Floats
from boltwright.core.errors import InputError
from boltwright.core.torque_curve import Curve
from boltwright.core.units import Dimension, Unit, require_unit
from boltwright.drivers.files.columns import numbers
from boltwright.drivers.files.table import Field, read_table
from boltwright.drivers.files.text import decode_text, read_bytes

_TORQUE_FIELDS = (
    Field("angle", ("angle", "angle 1", "rotation", "turn", "winkel"), Dimension.ANGLE),
    Field("torque", ("torque", "torque 1", "moment", "drehmoment"), Dimension.TORQUE),
)
_TRAVEL_FIELDS = (
    Field("displacement", ("displacement", "travel", "lvdt", "position"), Dimension.LENGTH),
    Field("resistance", ("resistance", "r"), Dimension.RESISTANCE),
)


def read_curve(path: Path) -> Curve:
    """From a table, an ultrasonic bolt analyser's export, or a Bosch Rexroth result in JSON."""
    data = read_bytes(path)
    if data[:40].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"{"):
        return _rexroth(decode_text(data, path).text, path)
    columns = _columns(path, _TORQUE_FIELDS, "angle (deg) and torque (Nm)")
    return Curve(columns["angle"], columns["torque"])


def read_travel(path: Path) -> tuple[Floats, Floats]:
    """Displacements and resistances."""
    columns = _columns(path, _TRAVEL_FIELDS, "displacement (um) and resistance (ohm)")
    return columns["displacement"], columns["resistance"]


def _columns(path: Path, fields: tuple[Field, Field], wanted: str) -> Mapping[str, Floats]:
    def lacking(keys: set[str]) -> str | None:
        return None if len(keys) == 2 else f"the columns {wanted}"

    table = read_table(path, fields, lacking, last=True)
    if not 0 < len(table.rows) <= MOST_SAMPLES:
        raise InputError(f"{path.name} needs 1 to {MOST_SAMPLES:,} rows below its header.")
    return {field.key: numbers(table, field.key) for field in fields}


def _rexroth(text: str, path: Path) -> Curve:
    try:
        result = json.loads(text)
        unit: Unit = require_unit(str(result["torque unit"]), Dimension.TORQUE)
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
    return Curve(angles, torques * unit.scale)
