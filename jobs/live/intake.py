"""The way of a reading, which runs down this file: parse, assess, store, show."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from boltwright.core.assessment.reading import check_reading
from boltwright.core.errors import BoltwrightError, InputError, UnusableReadingError
from boltwright.core.methods.registry import typed_quantity
from boltwright.core.observation import Observation
from boltwright.core.records import Source, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.results.result import Result
from boltwright.core.units.display import Measure, Units
from boltwright.core.units.quantities import Quantity
from boltwright.jobs import recording
from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.typed_reading import Typed, parse_typed
from boltwright.jobs.live import questions
from boltwright.jobs.live.dialogue import Dialogue, Feedback, Tone
from boltwright.jobs.live.instructions import saved_words
from boltwright.jobs.live.limits import LiveResult
from boltwright.jobs.live.navigation import Navigator
from boltwright.jobs.live.session import ShownValue
from boltwright.jobs.live.undo import UndoList
from boltwright.jobs.methods.live_source import Signal
from boltwright.jobs.methods.registry import guide_of
from boltwright.jobs.recording import Capture
from boltwright.jobs.workspace import Workspace


class Intake:
    def __init__(
        self, workspace: Workspace, dialogue: Dialogue, navigator: Navigator, undo_list: UndoList
    ) -> None:
        self._workspace, self._dialogue, self._undo_list = workspace, dialogue, undo_list
        self._here, self._watch = navigator, navigator.watch
        self._saved: tuple[Feedback, BoltStatus] | None = None

    @property
    def just_saved(self) -> BoltStatus | None:
        """Returns the bolt whose reading the feedback on show is about."""
        feedback, status = self._saved or (None, None)
        return status if feedback is self._dialogue.feedback else None

    def enter(self, line: str) -> bool:
        """Takes a typed reading. Returns False if it was refused, so that it can be corrected."""
        with self._dialogue.acting():
            if self._here.aim.by_torque:
                self._take_torque(Fields({}, self._units).parse(line, Measure.TORQUE), Source.TYPED)
                return True
            typed, seen = self._parse(line)
            capture = self._with_wrench(Capture(seen, Source.TYPED, line.encode()))
            if typed.torque is not None or typed.angle is not None:
                capture = replace(capture, torque=typed.torque, angle=typed.angle)
            result = self._check(seen)
            asked = [*self._about_typed(typed, result), *self._about_reading(capture, result)]
            save = partial(self._save, capture, typed.temperature)
            self._dialogue.save_or_ask(asked, save, self._until_turned(), seen)
            return True
        return False

    def capture(self, shown: ShownValue | None = None) -> None:
        """Takes the live value, if it is the one that was `shown`."""
        here, watch = self._here, self._watch
        with self._dialogue.acting():
            if here.aim.by_torque:
                with watch.held() as (_, monitor):
                    torque = monitor.pulled_torque
                self._take_torque(torque, watch.wrench_source)
                return
            now = watch.now()
            if now.capture is None:
                why = now.problem or "Send the value from the gauge, or type it."
                raise UnusableReadingError(f"Not saved. {why}")
            if shown is not None:
                shown.check((here.stage, here.position), watch.still_shows, now.signal)
            stands = partial(watch.still_shows, now.capture.observation)
            self._take_measured(now.capture, questions.about_signal(now.signal), stands)

    def take_sent(self, capture: Capture) -> None:
        """Takes a value that came from a gauge's own send key."""
        with self._dialogue.acting():
            self._take_measured(capture, (), self._until_turned(), capture.observation)

    def preview(self, line: str) -> LiveResult | None:
        """Returns what a line that is being typed would come to, once it makes sense."""
        with self._dialogue.lock, suppress(BoltwrightError):
            _, seen = self._parse(line)
            self._check(seen)
            with self._watch.held() as (_, monitor):
                return monitor.assess(Signal.TYPING, seen)
        return None

    def enter_temperature(self, text: str) -> bool:
        """Holds a temperature for the next readings. Returns False if it was refused."""
        with self._dialogue.acting():
            celsius = Fields({}, self._units).parse_temperature(text)

            def use() -> None:
                self._watch.hold_temperature(celsius, self._here.stage)
                shown = self._units.show(celsius, Measure.TEMPERATURE)
                where = "wherever no instrument sends a temperature"
                self._dialogue.say(f"Using {shown} for 15 minutes, {where}.")

            self._dialogue.save_or_ask(list(self._about_temperature(celsius)), use)
            return True
        return False

    def _take_measured(
        self,
        capture: Capture,
        about_signal: Iterable[str],
        stands: Callable[[], bool],
        value: Observation | None = None,
    ) -> None:
        result = self._check(capture.observation)
        capture = self._with_waveform_owner(self._with_wrench(capture))
        asked = [*about_signal, *self._about_reading(capture, result)]
        self._dialogue.save_or_ask(asked, partial(self._save, capture), stands, value)

    def _take_torque(self, torque: float | None, source: Source) -> None:
        if torque is None:
            raise InputError("Not saved. Pull the wrench, or type the torque it was set to.")
        capture = Capture(Observation(Quantity.TORQUE, torque), source, torque=torque)
        check_reading(self._here.plan, self._here.aim.stage, capture.observation, None)
        asked = list(questions.about_torque(torque, self._here.aim, self._units))
        self._dialogue.save_or_ask(asked, partial(self._save, capture), self._until_turned())

    # Parse: from what was typed or sent to a capture.

    def _parse(self, line: str) -> tuple[Typed, Observation]:
        plan = self._here.plan
        quantity = typed_quantity(plan)
        typed = parse_typed(line, quantity, self._units, guide_of(plan).typed_with_temperature)
        with self._watch.held() as (live_source, _):
            return typed, live_source.observe(quantity, typed.value, typed.temperature, typed.shear)

    def _with_wrench(self, capture: Capture) -> Capture:
        if self._here.stage is Stage.REFERENCE or capture.torque is not None:
            return capture
        with self._watch.held() as (_, monitor):
            if monitor.wrench is None:
                return capture
            return replace(capture, torque=monitor.pulled_torque, angle=monitor.angle)

    def _with_waveform_owner(self, capture: Capture) -> Capture:
        here, seen = self._here, capture.observation
        if capture.waveform is None or seen.echo is None:
            return capture
        trace, _ = capture.waveform
        others = here.joint.nearest_to(here.position)
        owner = self._workspace.waveforms.likelier_owner(trace, here.status, others)
        return replace(capture, observation=replace(seen, echo=replace(seen.echo, resembles=owner)))

    # Assess: what cannot be is refused, and what is unlikely is asked about.

    def _check(self, seen: Observation) -> Result:
        return check_reading(self._here.plan, self._here.stage, seen, self._here.status.reference)

    def _about_typed(self, typed: Typed, result: Result) -> Iterator[str]:
        here = self._here
        yield from self._about_temperature(typed.temperature)
        if (lasting := here.status.lasting_finding) is not None:
            result = lasting.mark(result)
        torque, found = typed.torque, result.estimate
        yield from questions.about_typed_torque(here.plan, here.stage, torque, found, self._units)

    def _about_temperature(self, typed: float | None) -> Iterator[str]:
        with self._watch.held() as (live_source, _):
            held = live_source.held_temperature
        same_stage = self._watch.temperature_stage is self._here.stage
        return questions.about_temperature(typed, held, self._on_record, self._units, same_stage)

    def _about_reading(self, capture: Capture, result: Result) -> Iterator[str]:
        here, seen = self._here, capture.observation
        plan, status, guide = here.plan, here.status, guide_of(here.plan)
        if here.finished and plan.bolts > 1:
            yield questions.about_repeating(status)
        yield from guide.questions_on_which_bolt(seen)
        if here.stage is Stage.REFERENCE:
            yield from questions.about_reference(plan, status, seen)
        elif (found := result.estimate) is not None:
            snug = here.queue.this_pass.snug
            yield from questions.about_load(plan, here.aim, snug, status, found, self._units)
        if here.stage is Stage.REFERENCE or status.reference is None:
            yield from guide.questions_with_no_reference(plan, capture, here.stage, self._on_record)

    # Store and show: "Saved" is said only after the commit.

    def _save(self, capture: Capture, typed_temperature: float | None = None) -> None:
        here, stage = self._here, self._here.stage
        capture = self._with_pass(capture)
        with self._workspace.store.transaction():
            reading, status = recording.record(
                self._workspace, here.group.id, here.position, here.aim.stage, capture
            )
            self._undo_list.add(reading, stage)
        self._show(status, capture.observation)
        if typed_temperature is not None:
            self._watch.hold_temperature(typed_temperature, stage)

    def _with_pass(self, capture: Capture) -> Capture:
        this_pass = self._here.queue.this_pass
        if self._here.stage is not Stage.TIGHTEN or this_pass.number is None:
            return capture
        # A wrench that says the nut stood still has only checked it.
        wrenched = capture.torque is not None and (capture.angle is None or abs(capture.angle) >= 1)
        with self._watch.held() as (_, monitor):
            pulled = wrenched or monitor.has_turned(capture.observation)
        turned = pulled or not this_pass.checking
        return replace(capture, pass_number=this_pass.number, turned=turned)

    def _show(self, status: BoltStatus, seen: Observation) -> None:
        here = self._here
        here.joint.refresh()
        if not here.aim.by_torque:
            with self._watch.held() as (live_source, _):
                live_source.park(seen)
        text, warning = saved_words(here.joint.bolts, status, here.stage, self._units)
        tone = Tone.WARNING if warning else Tone.DONE
        self._saved = self._dialogue.say(f"{text} {warning}".strip(), tone), status
        here.go_on_after_saving()

    @property
    def _units(self) -> Units:
        return self._here.joint.job.units

    def _on_record(self) -> list[Observation]:
        return [reading.observation for reading in self._here.joint.latest_readings()]

    def _until_turned(self) -> Callable[[], bool]:
        """Returns a test that holds until the nut shows a sign of being turned."""
        turns = self._watch.turns
        return lambda: self._watch.turns == turns
