"""The results of a Bosch Rexroth tightening controller, which it saves as JSON."""

import binascii
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from boltwright.core.errors import InputError
from boltwright.core.methods.torque_angle.curve import TorqueCurve
from boltwright.core.methods.ultrasonic.echo.trace import MOST_SAMPLES
from boltwright.core.series import Floats
from boltwright.core.units.definitions import Dimension, require_unit

_BETWEEN_RESULTS = re.compile(r"[\s,\ufeff]*")
_MOST_CURVES = 100_000
_MOST_DAMAGED = 100


@dataclass(frozen=True)
class Spindle:
    """Holds one spindle's part of one result. `name` tells it from the file's others, if any."""

    name: str
    # It is as the file has it, or else the refusal of a result that is not valid JSON.
    content: Any
    where: str

    @property
    def verdict(self) -> str:
        """Returns the controller's own verdict, such as OK or NOK, if it gives one."""
        found = self.content.get("result") if isinstance(self.content, dict) else None
        return found.strip() if isinstance(found, str) else ""

    def curve(self) -> TorqueCurve:
        """Returns the graphs of all its steps as one curve, or raises InputError."""
        if isinstance(self.content, InputError):
            raise self.content
        try:
            unit = require_unit(str(self.content["torque unit"]), Dimension.TORQUE)
            # A step that only waits, or that was never reached, has no graph.
            graphs = [_graph(step) for step in self.content["tightening steps"]]
            angles, torques = np.concatenate([one for one in graphs if one is not None], axis=1)
        except KeyError as error:
            raise InputError(f"{self.where} is not a Rexroth result: it has no {error}.") from None
        except (TypeError, ValueError, AttributeError, OverflowError):
            raise InputError(
                f"{self.where} has no usable graph of angle and torque values. Set the controller "
                "to save its graphs."
            ) from None
        if angles.ndim != 1 or not len(angles) or not (np.abs([angles, torques]) < 1e15).all():
            raise InputError(f"{self.where} has a graph value that is missing or no number.")
        return TorqueCurve(angles, torques * unit.scale)


def spindles_in(text: str, where: str) -> list[Spindle]:
    """Returns each spindle of each result. A result that is damaged leaves the others readable."""
    if text.count(",") > 2 * MOST_SAMPLES:
        raise InputError(f"{where} has more than the limit of {MOST_SAMPLES:,} samples.")
    results: list[Any] = []
    for value in _values(text, where):
        results += value if isinstance(value, list) else [value]
        if len(results) > _MOST_CURVES:
            raise InputError(f"{where} has more than the limit of {_MOST_CURVES:,} results.")
    if len(results) > 1 and all(isinstance(result, InputError) for result in results):
        raise results[0]
    found = []
    for number, result in enumerate(results, 1):
        channels = result.get("channels") if isinstance(result, dict) else None
        spindles = channels if isinstance(channels, list) and channels else [result]
        for position, spindle in enumerate(spindles, 1):
            names = [f"result {number}"] if len(results) > 1 else []
            names += [f"spindle {position}"] if len(spindles) > 1 else []
            found.append(Spindle(", ".join(names), spindle, where))
    if not found:
        raise InputError(f"{where} has no results.")
    return found


def _values(text: str, where: str) -> Iterator[Any]:
    """Yields each JSON value of the text, or a refusal in the place of a damaged one."""
    decoder, at, line = json.JSONDecoder(), 0, 1
    damaged = 0
    while (start := _after_gap(text, at)) < len(text):
        line += text.count("\n", at, start)
        try:
            value, at = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            cause = error.msg if isinstance(error, json.JSONDecodeError) else "It cannot be read"
            value = InputError(f"{where} is not valid JSON from line {line} on: {cause}.")
            # In a log, the next result starts a line. Each failure costs a pass over the text.
            damaged += 1
            at = text.find("\n{", start) + 1 or len(text)
            if damaged > _MOST_DAMAGED:
                raise value from None
        line += text.count("\n", start, at)
        yield value


def _after_gap(text: str, at: int) -> int:
    gap = _BETWEEN_RESULTS.match(text, at)
    return gap.end() if gap else at


def _graph(step: dict[str, Any]) -> Floats | None:
    """Returns a step's angles and torques as two rows, or None if it has no graph."""
    if plain := step.get("graph"):
        return np.array([plain["angle values"], plain["torque values"]], dtype=float)
    if not (packed := step.get("graph_b64")):
        return None
    rows = np.array([_unpacked(packed, name) for name in ("angle", "torque")])
    if rows.shape[1] != packed.get("points", rows.shape[1]):
        raise ValueError("The graph is cut short.")
    return rows


def _unpacked(graph: dict[str, Any], name: str) -> Floats:
    """Returns values that are kept as big-endian 32-bit whole numbers over a scale."""
    scale = float(graph[f"{name} scale"])
    if not 1e-6 < scale < 1e15:
        raise ValueError("The scale cannot be right.")
    packed = binascii.a2b_base64("".join(graph[f"{name} values"].split()), strict_mode=True)
    values: Floats = np.frombuffer(packed, ">i4") / scale
    return values
