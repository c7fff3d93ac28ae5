"""The torque-angle curve of the bolt in hand, from a controller, a wrench or a file."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.torque_angle import elastic_origin
from boltwright.core.methods.torque_angle.curve import TorqueCurve, rising_line
from boltwright.core.observation import CurveFacts, Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Source
from boltwright.core.units.quantities import Quantity
from boltwright.drivers import samples
from boltwright.drivers.files.curves import TORQUE_CURVE, read_curve
from boltwright.drivers.files.sheet import Choices
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods.live_source import Context, LiveSource, LiveValue, Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

_MOST_LIVE_POINTS = 20_000
_POINT_STEPS = 60


@dataclass(frozen=True, slots=True)
class CurveView:
    curve: TorqueCurve
    clamp_angle: float | None = None
    facts: CurveFacts | None = None
    # The two points, also where no line could be fitted through them.
    points: tuple[float, float] | None = None


class CurveSource(LiveSource):
    FILE_KIND = TORQUE_CURVE

    def restart(self, plan: Plan, subject: int, context: Context) -> None:
        self._plan, self._context = plan, context
        self._live: list[tuple[float, float]] = []
        self._turned = 0.0
        self._recorded: TorqueCurve | None = None
        self._origin = Source.MEASURED, ""
        self._current: LiveValue | None = None
        self._view: CurveView | None = None

    @property
    def curve(self) -> CurveView | None:
        return self._view

    def add(self, instrument: Instrument, sample: samples.Sample) -> Capture | None:
        if instrument.role is not Role.WRENCH:
            return None
        origin = self._instruments.source(instrument), instrument.label
        if isinstance(sample, samples.Curve):
            self._analyse(TorqueCurve(np.array(sample.angles), np.array(sample.torques)), origin)
        elif isinstance(sample, samples.Torque) and sample.loosening:
            self.restart(self._plan, 0, self._context)
        elif isinstance(sample, samples.Torque) and sample.angle is not None and not sample.result:
            self._add_live(sample.angle, sample.torque, sample.final, origin)
        return None

    def now(self) -> LiveValue:
        if self._current is not None:
            return self._current
        if Role.WRENCH not in self._instruments.by_role:
            return LiveValue(Signal.NO_GAUGE)
        waiting = "The wrench is pulling." if self._live else "No curve yet; pull the wrench."
        return LiveValue(Signal.NO_VALUE, problem=waiting)

    def read_file(self, path: Path, choices: Choices) -> Callable[[], None]:
        return partial(self._analyse, read_curve(path, choices), (Source.IMPORTED, path.name))

    def move_point(self, which: int, by: int) -> None:
        """Move the first or the second end of the straight part by a step."""
        if self._view is None or self._recorded is None:
            raise InputError("There is no curve yet.")
        angles = self._view.curve.angles
        low, high = float(angles[0]), float(angles[-1])
        points = list(self._view.points or (low + 0.7 * (high - low), high))
        points[which] = min(
            max(points[which] + by * max((high - points[0]) / _POINT_STEPS, 0.1) * 3, low), high
        )
        if points[0] < points[1]:
            self._analyse(self._recorded, self._origin, (points[0], points[1]))

    def find_points(self) -> None:
        if self._recorded is not None:
            self._analyse(self._recorded, self._origin)

    def _add_live(
        self, angle: float, torque: float, final: bool, origin: tuple[Source, str]
    ) -> None:
        """Each pull counts its angle from zero, and the pulls on one bolt make one curve."""
        if len(self._live) < _MOST_LIVE_POINTS:
            self._live.append((self._turned + abs(angle), abs(torque)))
        curve = TorqueCurve(*np.array(self._live).T)
        self._current, self._view = None, CurveView(curve)
        if final:
            self._turned += abs(angle)
            self._analyse(curve, origin)

    def _analyse(
        self,
        curve: TorqueCurve,
        origin: tuple[Source, str],
        points: tuple[float, float] | None = None,
    ) -> None:
        self._recorded, self._origin, context = curve, origin, self._context
        self._view = CurveView(curve)
        try:
            self._view = CurveView(rising_line(curve), points=points)
            found = elastic_origin.analyse(
                curve, context.auditing, points, context.prevailing_torque
            )
        except UnusableReadingError as refusal:
            self._current = LiveValue(Signal.REFUSED, problem=str(refusal))
            return
        facts = found.facts
        self._view = CurveView(found.curve, found.clamp_angle, facts, points or facts.points)
        seen = Observation(Quantity.CLAMP_ANGLE, found.clamp_angle, curve=facts)
        columns = {"angle": curve.angles, "torque": curve.torques}
        capture = Capture(seen, origin[0], b"", origin[1], facts.peak_torque, curve=columns)
        self._current = LiveValue(Signal.RECORDED, capture)


def stored_curve(workspace: Workspace, reading_id: str) -> TorqueCurve:
    columns = workspace.store.traces.columns(reading_id)
    return rising_line(TorqueCurve(np.array(columns["angle"]), np.array(columns["torque"])))
