"""A crew at work on one group: the stage, the bolt in hand, and what each key does."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from boltwright.core.assessment.bolt import assess_next
from boltwright.core.errors import BoltwrightError, InputError, UnusableReadingError
from boltwright.core.observation import Observation
from boltwright.core.records import Source, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.display import Measure
from boltwright.core.units.quantities import Quantity, checked_temperature
from boltwright.drivers.files.sheet import AS_WRITTEN, Choices, Kind
from boltwright.drivers.samples import Notice, Sample, Torque
from boltwright.jobs import recording
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.typed_reading import Typed, parse_typed
from boltwright.jobs.instruments.connected import Role
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live import questions
from boltwright.jobs.live.instructions import instruction, saved_words
from boltwright.jobs.live.limits import LiveResult
from boltwright.jobs.live.navigation import Walk
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.live.session import Feedback, ShownValue, Tone
from boltwright.jobs.methods.live_source import LiveSource, Signal
from boltwright.jobs.recording import Capture

F = TypeVar("F", bound=LiveSource)


class GroupSession(Walk):
    """Takes the readings, on the way round the joint that `Walk` leads."""

    _saved: tuple[Feedback, BoltStatus] | None = None

    @property
    def just_saved(self) -> BoltStatus | None:
        """The bolt whose reading the message on show is about."""
        return self._saved[1] if self._saved and self._saved[0] is self.message else None

    @property
    def curve_kind(self) -> Kind | None:
        with self._watch.held() as (live_source, _):
            return live_source.FILE_KIND

    def view(self) -> ScreenState:
        with self._lock:
            status, offer, message = self.status, self._standing_offer(), self.message
            with self._watch.held() as (live_source, monitor):
                live = self._watch.live()
                return ScreenState(
                    self.stage,
                    status,
                    self.queue,
                    self.aim,
                    live,
                    tuple(monitor.trail),
                    monitor.shows_load(live.observation),
                    live_source.scope,
                    live_source.curve,
                    live_source.travel,
                    monitor.wrench.torque if monitor.wrench else None,
                    monitor.angle,
                    live_source.held_temperature,
                    message,
                    self._instruments.clock(),
                    instruction(self.queue, status, self.stage, self.aim, live),
                    monitor.assess(Signal.TYPING, offer.value) if offer and offer.value else None,
                )

    def sight(self) -> ShownValue:
        capture = self._watch.now().capture
        return ShownValue((self.stage, self.position), capture.observation if capture else None)

    def capture(self, shown: ShownValue | None = None) -> None:
        """Save the live value for the bolt in hand, if it is the one `shown`, and move on."""
        with self._acting():
            if self.aim.by_torque:
                with self._watch.held() as (_, monitor):
                    torque = monitor.pulled_torque
                self._offer_torque(torque, self._watch.wrench_source)
                return
            now = self._watch.now()
            if now.capture is None:
                why = now.problem or "Send the value from the gauge, or type it."
                raise UnusableReadingError(f"Not saved. {why}")
            self._check_sight(shown, now)
            raised = questions.about_signal(now.signal)
            self._offer_reading(self._with_wrench(now.capture), raised, live=True)

    def enter(self, line: str) -> bool:
        """Save a typed reading. False if it was refused, so that the line can be corrected."""
        with self._acting():
            if self.aim.by_torque:
                torque = Fields({}, self.job.units).parse(line, Measure.TORQUE)
                self._offer_torque(torque, Source.TYPED)
                return True
            typed, seen = self._typed(line)
            capture = self._with_wrench(Capture(seen, Source.TYPED, line.encode()))
            if typed.torque is not None or typed.angle is not None:
                capture = replace(capture, torque=typed.torque, angle=typed.angle)
            found = assess_next(self.group.plan, self.status, seen).estimate
            raised = self._temperature_doubts(typed.temperature)
            raised += questions.about_typed_torque(
                self.group.plan, self.stage, typed.torque, found, self.job.units
            )
            self._offer_reading(capture, raised, typed_temperature=typed.temperature)
            return True
        return False

    def preview(self, line: str) -> LiveResult | None:
        """What a line being typed would come to; None until it makes sense."""
        with self._lock, suppress(BoltwrightError):
            seen = self._typed(line)[1]
            recording.check_reading(self.group.plan, self.stage, seen, self.status.reference)
            with self._watch.held() as (_, monitor):
                return monitor.assess(Signal.TYPING, seen)
        return None

    def enter_temperature(self, text: str) -> bool:
        with self._acting():
            units = self.job.units
            celsius = checked_temperature(Fields({}, units).parse(text, Measure.TEMPERATURE))

            def use() -> None:
                self._hold_temperature(celsius, self.stage)
                shown = units.show(celsius, Measure.TEMPERATURE)
                said = f"Using {shown} for 15 minutes, wherever no instrument sends a temperature."
                self._message = Feedback(said, Tone.DONE)

            self._unless_doubted(self._temperature_doubts(celsius), use)
            return True
        return False

    def adjust(self, kind: type[F], change: Callable[[F], None]) -> None:
        """Do something that only one method's feed can, if that is the one in use."""
        with self._acting(), self._watch.held() as (live_source, _):
            if isinstance(live_source, kind):
                change(live_source)

    def read_curve(self, path: Path, choices: Choices = AS_WRITTEN) -> str:
        with self._watch.held() as (live_source, _):
            read = live_source.read_file
        take = read(path, choices)
        with self._watch.held():
            take()
        return f"Read {path.name}. Enter saves it."

    def _take(self, instrument: Instrument, sample: Sample) -> None:
        if self.away and instrument.role is Role.GAUGE:
            lifted = isinstance(sample, Notice) and bool(sample.raw) and not sample.garbled
            if lifted or not instrument.driver.continuous:
                # What the gauge reads from here on may be any bolt's.
                self.close()
                return
        sent = self._watch.take(instrument, sample)
        if isinstance(sample, Torque) and sample.result is not None and sample.result.remarks:
            self._message, self._offer = Feedback(sample.result.remarks[0], Tone.WARNING), None
        if sent is not None and not self.away:
            with self._acting():
                self._offer_reading(self._with_wrench(sent))
            if self.just_saved is None:
                # The crew looks at the gauge, and would go on to the next bolt.
                self._instruments.alarm.ring(self._instruments.alarm.words)

    def _still_shows(self, seen: Observation) -> bool:
        return self._watch.still_shows(seen)

    def _typed(self, line: str) -> tuple[Typed, Observation]:
        quantity = self.group.plan.quantity
        typed = parse_typed(line, quantity, self.job.units)
        with self._watch.held() as (live_source, _):
            return typed, live_source.observe(quantity, typed.value, typed.temperature, typed.shear)

    def _on_record(self) -> Iterator[Observation]:
        """Gives the group's last few readings. They are fetched only if a doubt needs them."""
        for reading in self.joint.latest_readings():
            yield reading.observation

    def _temperature_doubts(self, typed: float | None) -> list[str]:
        with self._watch.held() as (live_source, _):
            held = live_source.held_temperature
        same_stage = self._temperature_stage is self.stage
        earlier = (seen.temperature for seen in self._on_record())
        return list(questions.about_temperature(typed, held, earlier, self.job.units, same_stage))

    def _with_wrench(self, capture: Capture) -> Capture:
        if self.stage is Stage.REFERENCE or capture.torque is not None:
            return capture
        with self._watch.held() as (_, monitor):
            if monitor.wrench is None:
                return capture
            return replace(capture, torque=monitor.pulled_torque, angle=monitor.angle)

    def _until_turned(self) -> Callable[[], bool]:
        turns = self._watch.turns
        return lambda: self._watch.turns == turns

    def _offer_torque(self, torque: float | None, source: Source) -> None:
        if torque is None:
            raise InputError("Not saved. Pull the wrench, or type the torque it was set to.")
        capture = Capture(Observation(Quantity.TORQUE, torque), source, torque=torque)
        recording.check_reading(self.group.plan, self.aim.stage, capture.observation, None)
        doubted = list(questions.about_torque(torque, self.aim, self.job.units))
        self._unless_doubted(doubted, partial(self._save, capture), self._until_turned())

    def _offer_reading(
        self,
        capture: Capture,
        raised: Iterable[str] = (),
        live: bool = False,
        typed_temperature: float | None = None,
    ) -> None:
        plan, status, seen = self.group.plan, self.status, capture.observation
        recording.check_reading(plan, self.stage, seen, status.reference)
        if capture.waveform is not None and seen.echo is not None:
            trace, _ = capture.waveform
            owner = self._workspace.waveforms.likelier_owner(
                trace, status, self.joint.nearest_to(self.position)
            )
            seen = replace(seen, echo=replace(seen.echo, resembles=owner))

        def save() -> None:
            stage = self.stage
            self._save(replace(capture, observation=seen))
            if typed_temperature is not None:
                self._hold_temperature(typed_temperature, stage)

        doubted = list(raised)
        if self._finished and plan.bolts > 1:
            doubted += questions.about_repeating(status)
        doubted += questions.about_reading(
            plan, self.aim, self.queue.now, status, seen, self.job.units
        )
        if self.stage is Stage.REFERENCE or status.reference is None:
            # With no reference to compare it with, nothing else would check this value.
            doubted += questions.about_length(plan, seen, self._on_record())
        if self.stage is Stage.REFERENCE and capture.source is Source.TYPED:
            doubted += questions.about_reference(plan, seen, self._on_record())
        if live:
            self._unless_doubted(doubted, save, partial(self._still_shows, seen))
        else:
            self._unless_doubted(doubted, save, self._until_turned(), seen)

    def _save(self, capture: Capture) -> None:
        stage, before = self.stage, self.queue.now
        if stage is Stage.TIGHTEN and before.number is not None:
            # A wrench that says the nut stood still has only checked it.
            wrenched = capture.torque is not None and (
                capture.angle is None or abs(capture.angle) >= 1
            )
            with self._watch.held() as (_, monitor):
                pulled = wrenched or monitor.has_turned(capture.observation)
            capture = replace(
                capture, pass_number=before.number, turned=pulled or not before.checking
            )
        with self._workspace.store.transaction():
            reading, status = recording.record(
                self._workspace, self.group.id, self.position, self.aim.stage, capture
            )
            self._undo_list.add(reading, stage)
        self.joint.refresh()
        if not self.aim.by_torque:
            with self._watch.held() as (live_source, _):
                live_source.park(capture.observation)
        text, warning = saved_words(self.joint.bolts, status, stage, self.job.units)
        message = Feedback(f"{text} {warning}".strip(), Tone.WARNING if warning else Tone.DONE)
        self._message, self._saved = message, (message, status)
        queue = self._survey()
        stage, following = queue.after_saving(stage, before)
        self._go(stage, following, queue)
        self._finished = following is None
