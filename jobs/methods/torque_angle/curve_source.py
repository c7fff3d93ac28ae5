"""The torque-angle curve of the bolt in hand, from a controller, a wrench or a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from boltwright.core.errors import InputError, UnusableReadingError
from boltwright.core.methods.torque_angle import elastic_origin
from boltwright.core.methods.torque_angle.angle_to_load import AngleCoefficients
from boltwright.core.methods.torque_angle.curve import TorqueCurve, rising_line
from boltwright.core.observation import CurveFacts, Observation
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Group, Source, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.quantities import Quantity
from boltwright.drivers import samples
from boltwright.drivers.files.choices import Choices
from boltwright.drivers.files.curves import TORQUE_CURVE, chosen_curve
from boltwright.drivers.files.sheet import TraceFile, titled_trace
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.methods.live_source import LiveSource, LiveValue
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

_MOST_LIVE_POINTS = 20_000
_POINT_STEPS = 60
# The two angles between which the curve is taken to be straight.
_Points = tuple[float, float]


class _Origin(NamedTuple):
    source: Source
    # The name of the instrument or the file.
    name: str
    rejected: bool = False
    # What the wrench said of its last pull.
    remark: str = ""


class Installation(NamedTuple):
    """An installation is the curve with which a bolt was tightened."""

    curve: TorqueCurve
    facts: CurveFacts


class Auditing(NamedTuple):
    """Says that the bolt is being audited. The curve is None if it was not recorded."""

    installation: Installation | None


@dataclass(frozen=True, slots=True)
class CurveView:
    curve: TorqueCurve
    clamp_angle: float | None = None
    facts: CurveFacts | None = None
    # The two points, also where no line could be fitted through them.
    points: _Points | None = None
    installation: Installation | None = None


class CurveSource(LiveSource[Auditing]):
    def restart(self, plan: Plan, position: int, past: Auditing | None) -> None:
        self._plan, self._auditing = plan, past
        self._installation = past.installation if past else None
        self._live: list[tuple[float, float]] = []
        self._turned = 0.0
        self._recorded: TorqueCurve | None = None
        self._origin = _Origin(Source.MEASURED, "")
        self._current: LiveValue | None = None
        self._view: CurveView | None = None

    @property
    def picture(self) -> CurveView | None:
        return replace(self._view, installation=self._installation) if self._view else None

    def recall(
        self, workspace: Workspace, group: Group, status: BoltStatus, stage: Stage
    ) -> Auditing | None:
        if stage is not Stage.AUDIT:
            return None
        if (tightened := status.tightened) is None or tightened.seen.curve is None:
            return Auditing(None)
        columns = workspace.store.traces.columns(tightened.reading.id)
        curve = rising_line(TorqueCurve(np.array(columns["angle"]), np.array(columns["torque"])))
        return Auditing(Installation(curve, tightened.seen.curve))

    def add(self, instrument: Instrument, sample: samples.Sample) -> Capture | None:
        if instrument.role is not Role.WRENCH:
            return None
        origin = _Origin(self._instruments.source(instrument), instrument.label)
        if isinstance(sample, samples.Curve):
            self._analyse(TorqueCurve(np.array(sample.angles), np.array(sample.torques)), origin)
        elif isinstance(sample, samples.Torque) and sample.loosening:
            self.restart(self._plan, 0, self._auditing)
        elif isinstance(sample, samples.Torque) and sample.angle is not None and not sample.result:
            origin = origin._replace(remark=sample.remark)
            self._add_live(sample.angle, sample.torque, sample.final, origin)
        return None

    def now(self) -> LiveValue:
        if self._current is not None:
            return self._current
        if Role.WRENCH not in self._instruments.by_role:
            return LiveValue(Signal.NO_GAUGE)
        waiting = "The wrench is pulling." if self._live else "No curve yet; pull the wrench."
        return LiveValue(Signal.NO_VALUE, problem=waiting)

    @property
    def trace_file(self) -> TraceFile:
        return titled_trace(TORQUE_CURVE)

    def read_file(self, path: Path, choices: Choices) -> Callable[[], None]:
        saved = chosen_curve(path, choices)
        name = f"{path.name}, {saved.name}" if saved.name else path.name
        return partial(self._analyse, saved.read(), _Origin(Source.IMPORTED, name, saved.rejected))

    def move_point(self, which: int, by: int) -> None:
        """Moves the first (0) or the second (1) end of the straight part by some steps."""
        if self._view is None or self._recorded is None:
            raise InputError("There is no curve yet.")
        angles = self._view.curve.angles
        low, high = float(angles[0]), float(angles[-1])
        points = list(self._view.points or (low + 0.7 * (high - low), high))
        step = max((high - points[0]) / _POINT_STEPS, 0.1)
        points[which] = min(max(points[which] + by * step * 3, low), high)
        if points[0] < points[1]:
            self._analyse(self._recorded, self._origin, (points[0], points[1]))

    def find_points(self) -> None:
        if self._recorded is not None:
            self._analyse(self._recorded, self._origin)

    def _add_live(self, angle: float, torque: float, final: bool, origin: _Origin) -> None:
        """Adds a point to the bolt's one curve, though each pull counts its angle from zero."""
        if len(self._live) < _MOST_LIVE_POINTS:
            self._live.append((self._turned + abs(angle), abs(torque)))
        curve = TorqueCurve(*np.array(self._live).T)
        self._current, self._view = None, CurveView(curve)
        if final:
            self._turned += abs(angle)
            self._analyse(curve, origin)

    def _analyse(self, curve: TorqueCurve, origin: _Origin, points: _Points | None = None) -> None:
        self._recorded, self._origin = curve, origin
        prevailing = AngleCoefficients.of(self._plan).prevailing_torque
        if prevailing is None:
            prevailing = self._installation.facts.prevailing_torque if self._installation else 0.0
        self._view = CurveView(curve)
        try:
            self._view = CurveView(rising_line(curve), points=points)
            found = elastic_origin.analyse(curve, self._auditing is not None, points, prevailing)
        except UnusableReadingError as refusal:
            self._current = LiveValue(Signal.REFUSED, problem=str(refusal))
            return
        facts = replace(found.facts, rejected=origin.rejected)
        self._view = CurveView(found.curve, found.clamp_angle, facts, points or facts.points)
        seen = Observation(Quantity.CLAMP_ANGLE, found.clamp_angle, curve=facts)
        columns = {"angle": curve.angles, "torque": curve.torques}
        capture = Capture(seen, origin.source, b"", origin.name, facts.peak_torque, curve=columns)
        self._current = LiveValue(Signal.RECORDED, replace(capture, remarks=origin.remark))
