"""Collecting a calibration's points, from instruments, the keyboard or a file."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from boltwright.core.assessment.reading import assess_load
from boltwright.core.calibration.fitting import Fit, Point
from boltwright.core.calibration.saved import Procedure
from boltwright.core.errors import BoltwrightError, InputError, UnusableReadingError
from boltwright.core.methods.calibrating import calibrator_of, fit, made_in_rig
from boltwright.core.methods.method import Calibrator
from boltwright.core.methods.registry import typed_quantity
from boltwright.core.methods.ultrasonic.time_to_load import expected_estimate
from boltwright.core.observation import Observation
from boltwright.core.records import Group, Source
from boltwright.core.text import counted
from boltwright.core.uncertainty import COVERAGE_FACTOR
from boltwright.core.units.display import Measure
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.samples import Sample
from boltwright.jobs.calibration import calibrations
from boltwright.jobs.calibration.points import checked_point, read_points
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.typed_reading import figures_of, parse_typed
from boltwright.jobs.instruments.connected import ConnectedInstruments, Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live import questions
from boltwright.jobs.live.session import LiveSession, ShownValue
from boltwright.jobs.methods.live_source import LiveValue
from boltwright.jobs.methods.registry import guide_of
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.methods.ultrasonic.gauge_source import GaugeSource
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace

# A load cell never reads exactly nothing; below this share of the target the bolt is unloaded.
_UNLOADED_SHARE = 0.005


@dataclass(frozen=True, slots=True)
class Draft:
    """A draft is the points so far. It is saved after each, as a calibration may take hours."""

    points: tuple[Point, ...] = ()
    simulated: bool = False


@dataclass(frozen=True, slots=True)
class CalibrationView:
    specimen: int
    points: tuple[Point, ...]
    gauge: LiveValue
    # The known value, where an instrument gives it.
    known: float | None
    fit: Fit | None
    # Why there is no fit yet.
    lacking: str


class CalibrationSession(LiveSession):
    def __init__(
        self,
        workspace: Workspace,
        instruments: ConnectedInstruments,
        group: Group,
        procedure: Procedure,
        on_move: Callable[[int], None] = lambda specimen: None,
    ) -> None:
        super().__init__(instruments)
        self._live_source = guide_of(group.plan).live_source(instruments, group.plan)
        self._workspace, self._on_move = workspace, on_move
        self.group, self.procedure = group, procedure
        self.units = workspace.job(group.job_id).units
        # Where a gauge stands in for the load cell: its values, and each bolt's unloaded reading.
        by_sound = self.calibrator.load_by_ultrasound
        self._by_sound = GaugeSource(instruments, group.plan) if by_sound else None
        self._unloaded: dict[int, Observation] = {}
        # What each bolt's later values are compared with, where the live source needs that.
        self._pasts: dict[str, object] = {}
        self._sent: Capture | None = None
        self._key = f"calibration-draft:{group.id}:{procedure.subject}:{procedure.known}"
        self._refit(workspace.store.setting(self._key, Draft) or Draft())
        last = self._draft.points[-1].specimen if self._draft.points else ""
        self._turn_to(int(last) if last.isdecimal() else 1)
        self.listen()

    @property
    def calibrator(self) -> Calibrator:
        return calibrator_of(self.procedure)

    @property
    def known_by_gauge(self) -> bool:
        return self.specimen in self._unloaded

    def view(self) -> CalibrationView:
        with self.dialogue.lock:
            gauge = self._gauge()
            points, known = self._draft.points, self._known_from_instruments(gauge.capture)
            return CalibrationView(self.specimen, points, gauge, known, self._fit, self._lacking)

    def shown_value(self) -> ShownValue:
        with self.dialogue.lock:
            capture = self._gauge().capture
            return ShownValue(self.specimen, capture.observation if capture else None)

    def select(self, specimen: int) -> None:
        with self.dialogue.acting():
            self._turn_to(max(specimen, 1))

    def enter(self, line: str, shown: ShownValue | None = None) -> bool:
        """Adds a point. Returns False if it was refused.

        The line gives the known value and then the gauge's, less whatever instruments supply.
        """
        with self.dialogue.acting():
            figures, known = figures_of(line), None
            if self.procedure.known is not None and figures and not self.known_by_gauge:
                known = Fields({}, self.units).parse(figures.pop(0), self.procedure.known)
            capture, asked = self._typed(figures) if figures else self._live(shown)
            if known is None:
                known = self._known_from_instruments(capture)
            if known is None and self.procedure.known is not None:
                waiting = "The gauge gives no steady load yet. Wait, and press Enter again."
                raise InputError(waiting if self.known_by_gauge else "Type the known value first.")
            stands = (lambda: True) if figures else partial(self._still_shows, capture.observation)
            self.dialogue.save_or_ask(list(asked), partial(self._add, known, capture), stands)
            return True
        return False

    def undo(self) -> None:
        with self.dialogue.acting():
            if not self._draft.points:
                raise InputError("There is no point to take back.")
            self._keep(replace(self._draft, points=self._draft.points[:-1]))
            remaining = {point.specimen for point in self._draft.points}
            self._pasts = {name: past for name, past in self._pasts.items() if name in remaining}
            self._turn_to(self.specimen)

    def refit_as(self, procedure: Procedure) -> None:
        """Fits the same points by another procedure that takes that kind of point."""
        with self.dialogue.acting():
            self.procedure = procedure
            self._refit(self._draft)

    def add_file(self, path: Path, choices: Choices = AS_WRITTEN) -> str:
        """Replaces the points with those of a file, and returns a sentence on that."""
        points, notes = read_points(path, self.procedure, self._instruments.transducer, choices)
        with self.dialogue.lock:
            self._keep(Draft(tuple(points)))
            self._pasts = {}
            return self.dialogue.say(
                " ".join([f"Read {counted(len(points), 'point')}.", *notes])
            ).text

    def finish(
        self, name: str, apply: bool, added: float | None = None, own_joint: bool = True
    ) -> Group:
        """Saves the fit under `name`, and returns the group as it then stands.

        `added` is how much longer the rig's effective length was than the joint's, if known.
        """
        with self.dialogue.lock, self._workspace.store.transaction():
            if self._fit is None:
                raise InputError(self._lacking)
            simulated = self._draft.simulated or self._workspace.is_demo
            found = self._fit.calibration
            if added is not None:
                made_in = self.group.id if own_joint else ""
                found = made_in_rig(found, self.group.plan.bolt, added, made_in)
            saved = calibrations.save_calibration(
                self._workspace, name, found, self._draft.points, simulated
            )
            self._workspace.store.save_setting(self._key, Draft())
            group = self._workspace.group(self.group.id)
            return calibrations.apply_calibration(self._workspace, group, saved) if apply else group

    def _take(self, instrument: Instrument, sample: Sample) -> None:
        # No limits are checked here, so this may wait for a point to be kept.
        with self.dialogue.lock:
            if self._by_sound is not None:
                self._by_sound.add(instrument, sample)
            capture = self._live_source.add(instrument, sample)
            if capture and not instrument.driver.continuous:
                self._sent = capture

    def _still_shows(self, seen: Observation) -> bool:
        with self.dialogue.lock:
            if self._live_source.now().signal.streaming:
                return self._live_source.still_shows(seen)
            return self._sent is not None and self._sent.observation == seen

    def mark_loose(self) -> None:
        with self.dialogue.acting():
            self._live_source.mark_loose()

    def take_unloaded(self) -> None:
        """Keeps the gauge's reading of the loose bolt. The gauge then supplies the known load."""
        with self.dialogue.acting():
            if (seen := self._steady_by_sound()) is None:
                raise InputError("This needs a steady value from an ultrasonic gauge.")
            self._unloaded[self.specimen] = seen
            self.dialogue.say("The gauge now gives the known load. Tighten.")

    def _steady_by_sound(self) -> Observation | None:
        now = self._by_sound.now() if self._by_sound else LiveValue(Signal.NO_GAUGE)
        return now.capture.observation if now.capture and now.signal is Signal.STEADY else None

    def _gauge(self) -> LiveValue:
        now = self._live_source.now()
        return now if now.signal.streaming else replace(now, capture=self._sent)

    def _typed(self, figures: list[str]) -> tuple[Capture, Iterable[str]]:
        plan, line = self.group.plan, " ".join(figures)
        quantity = typed_quantity(plan)
        typed = parse_typed(line, quantity, self.units, guide_of(plan).typed_with_temperature)
        seen = self._live_source.observe(quantity, typed.value, typed.temperature, typed.shear)
        capture = Capture(seen, Source.TYPED)
        if self.procedure.known is Measure.TEMPERATURE:
            return capture, ()
        earlier = [point.seen for point in self._draft.points]
        held = self._live_source.held_temperature
        asked = questions.about_temperature(typed.temperature, held, lambda: earlier, self.units)
        return capture, asked

    def _live(self, shown: ShownValue | None) -> tuple[Capture, Iterable[str]]:
        now = self._gauge()
        if now.capture is None:
            raise UnusableReadingError(now.problem or "Type the gauge's value after the known one.")
        if shown is not None:
            shown.check(self.specimen, self._still_shows, now.signal)
        return now.capture, filter(None, (now.capture.doubt, *questions.about_signal(now.signal)))

    def _known_from_instruments(self, capture: Capture | None) -> float | None:
        if self.procedure.known is Measure.TEMPERATURE:
            # Never one typed earlier: the bath has been heated since.
            live = capture is not None and capture.source is not Source.TYPED
            return capture.observation.temperature if capture and live else None
        load = self._instruments.fresh_value(Role.LOAD_CELL)
        if unloaded := self._unloaded.get(self.specimen):
            steady = self._steady_by_sound()
            found = assess_load(self.group.plan, steady, unloaded).estimate if steady else None
            load = found.load if found else None
        if load is None or self.procedure.known is not Measure.LOAD:
            return None
        return abs(load) if abs(load) > _UNLOADED_SHARE * self.group.plan.band.target else 0.0

    def _add(self, known: float | None, capture: Capture) -> None:
        seen, name, source = capture.observation, str(self.specimen), self._live_source
        if self.procedure.known is Measure.TEMPERATURE:
            seen = replace(seen, temperature=known)
        elif capture.source is Source.TYPED and seen.temperature != source.held_temperature:
            source.hold_temperature(seen.temperature)
        point = checked_point(self.procedure, name, known, seen)
        if known and (unloaded := self._unloaded.get(self.specimen)):
            expected = expected_estimate(self.group.plan.bolt, known, unloaded.quantity)
            point = replace(point, known_doubt=expected.uncertainty / COVERAGE_FACTOR / known)
        if self._pasts.get(name) is None:
            self._pasts[name] = source.past_from(capture)
        simulated = self._draft.simulated or capture.source is Source.SIMULATED
        self._keep(Draft((*self._draft.points, point), simulated))
        self._sent = None
        self.dialogue.say(f"Point {len(self._draft.points)} is kept.")
        source.park(seen)
        if self.calibrator.one_point_a_bolt:
            self._turn_to(self.specimen + 1)
        elif not self.calibrator.along_one_pull:
            self._turn_to(self.specimen)

    def _turn_to(self, specimen: int) -> None:
        self.specimen = specimen
        self._live_source.restart(self.group.plan, specimen, self._pasts.get(str(specimen)))
        self._on_move(specimen)

    def _keep(self, draft: Draft) -> None:
        self._workspace.store.save_setting(self._key, draft)
        self._refit(draft)

    def _refit(self, draft: Draft) -> None:
        self._draft, self._lacking = draft, ""
        self._fit: Fit | None = None
        try:
            self._fit = fit(self.procedure, self.group.plan, draft.points)
        except BoltwrightError as refusal:
            self._lacking = str(refusal)
