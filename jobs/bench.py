"""A crew at work on one group: the stage, the bolt in hand, and what each key does."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from boltwright.core.display import Measure
from boltwright.core.errors import BoltwrightError, DoubtfulReadingError, InputError
from boltwright.core.evaluation import BoltStatus
from boltwright.core.quantities import Quantity, checked_temperature
from boltwright.core.records import (
    BoltEvent,
    BoltState,
    EventKind,
    Group,
    Job,
    Observation,
    Reading,
    Source,
    Stage,
)
from boltwright.core.units import parse_count
from boltwright.core.verdict import Cue
from boltwright.drivers.samples import Sample, Torque
from boltwright.jobs import doubts, recording
from boltwright.jobs.desk import Desk, Message, Tone
from boltwright.jobs.earlier_traces import installation_curve, reference_scan
from boltwright.jobs.feed import Context, Signal
from boltwright.jobs.feeds import feed_for
from boltwright.jobs.fields import Fields
from boltwright.jobs.instructions import instruction, saved_words
from boltwright.jobs.instrument import Instrument
from boltwright.jobs.joint_state import JointState
from boltwright.jobs.live import Live, Monitor
from boltwright.jobs.recording import Capture
from boltwright.jobs.route import Route, stages_of
from boltwright.jobs.station import Station
from boltwright.jobs.task import Task, task_for
from boltwright.jobs.typed import Typed, parse_typed
from boltwright.jobs.view import View
from boltwright.jobs.workspace import Place, Workspace

_EVENTS = {
    EventKind.SENT_BACK: "return to tightening",
    EventKind.SKIPPED: "skip",
    EventKind.PASS_CHOSEN: "change of pass",
    EventKind.REPLACED: "replacement",
}
_ALREADY_LOOSE = (BoltState.LOOSENED, BoltState.RETIGHTEN)


class Bench(Desk):
    task: Task
    _monitor: Monitor

    def __init__(
        self,
        workspace: Workspace,
        station: Station,
        group_id: str,
        place: Place | None = None,
        on_move: Callable[["Bench"], None] = lambda bench: None,
    ) -> None:
        self.joint = JointState(workspace, group_id)
        super().__init__(station, self.group.plan)
        self._workspace, self._on_move = workspace, on_move
        self._done: list[tuple[Reading | BoltEvent, Stage]] = []
        self._alarm = False
        self._wrench_source = Source.MEASURED
        self._saved: tuple[Message, BoltStatus] | None = None
        self.position = 1
        route = self._survey()
        if place and place.stage in stages_of(self.group.plan) and route.due(place.stage):
            self._go(place.stage, place.bolt)
        else:
            stage = route.opening_stage()
            self._go(stage, route.next_due(stage))
        self.listen()

    @property
    def status(self) -> BoltStatus:
        return self.joint.status(self.position)

    @property
    def group(self) -> Group:
        return self.joint.group

    @property
    def job(self) -> Job:
        return self.joint.job

    @property
    def selected(self) -> tuple[str, int]:
        return self.group.id, self.position

    @property
    def just_saved(self) -> BoltStatus | None:
        """The bolt whose reading the message on show is about."""
        return self._saved[1] if self._saved and self._saved[0] is self.message else None

    def take_alarm(self) -> bool:
        """Whether the load has reached STOP or OVER since this was last asked."""
        with self._lock:
            due, self._alarm = self._alarm, False
            return due

    def view(self) -> View:
        with self._lock:
            monitor, now = self._monitor, self._feed.now()
            live = Live(now.signal, problem=now.problem)
            if now.capture is not None and now.signal is not Signal.NOT_MOVED:
                live = monitor.assess(now.signal, now.capture.observation)
            return View(
                self.stage,
                self.status,
                self.route,
                self.task,
                live,
                tuple(monitor.trail),
                monitor.shows_load(live.observation),
                self._feed.scope,
                self._feed.curve,
                self._feed.travel,
                monitor.wrench.torque if monitor.wrench else None,
                monitor.angle,
                self._feed.held_temperature,
                self.message,
                instruction(self.route, self.status, self.stage, self.task, live.signal.streaming),
            )

    def reload(self) -> None:
        """Take up changes made elsewhere, such as in Setup."""
        with self._acting():
            before = self.group.plan, self.status.reference
            self.joint.refresh()
            voided = self.joint.voided()
            self._done = [done for done in self._done if done[0].stamp.id not in voided]
            if self.group.plan.method is not before[0].method:
                self._feed = feed_for(self._station, self.group.plan)
                self.stage = self._survey().opening_stage()
            if self.group.plan != before[0] or self.status.reference != before[1]:
                self.position = min(self.position, self.group.plan.bolts)
                route = self._survey()
                stays = self.group.plan == before[0] or self.position in route.due(self.stage)
                self._go(self.stage, self.position if stays else route.next_due(self.stage))
            # Otherwise the wrench's pulls on this bolt are still to be saved with its reading.
            self._take_stock()
            self._monitor.status, self._monitor.band = self.status, self.task.band
            self._on_move(self)
            self.listen()

    def catch_up(self) -> None:
        """Take up what another program has stored in this group."""
        with self._lock, suppress(BoltwrightError):
            if self.joint.changed_elsewhere():
                self.reload()
                self.message = Message("Someone else has just added to this group.", Tone.WARNING)

    def set_stage(self, stage: Stage) -> None:
        with self._acting():
            self._go(stage, self._survey().next_due(stage))

    def select(self, position: int) -> None:
        with self._acting():
            self._go(self.stage, (position - 1) % self.group.plan.bolts + 1)

    def select_named(self, name: str) -> bool:
        with self._acting():
            self._go(self.stage, self.group.plan.position_named(name))
            return True
        return False

    def capture(self) -> None:
        """Save the gauge's live value for the bolt in hand, and move on."""
        with self._acting():
            now = self._feed.now()
            if self.task.by_torque:
                self._save_torque(self._monitor.pulled_torque, self._wrench_source)
                return
            if now.capture is None:
                why = now.problem or "Send the value from the gauge, or type it."
                raise DoubtfulReadingError(f"Not saved. {why}")
            self._offer(self._with_wrench(now.capture), doubts.about_signal(now.signal))

    def enter(self, line: str) -> bool:
        """Save a typed reading. False if it was refused, so that the line can be corrected."""
        with self._acting():
            if self.task.by_torque:
                self._save_torque(
                    Fields({}, self.job.units).parse(line, Measure.TORQUE), Source.TYPED
                )
                return True
            typed, seen = self._typed(line)
            capture = self._with_wrench(Capture(seen, Source.TYPED, line.encode()))
            if typed.torque is not None or typed.angle is not None:
                capture = replace(capture, torque=typed.torque, angle=typed.angle)
            held = self._feed.held_temperature
            jump = doubts.about_temperature(typed.temperature, held, self.job.units)
            self._offer(capture, jump, typed.temperature)
            return True
        return False

    def preview(self, line: str) -> Live | None:
        """What a line being typed would come to; None until it makes sense."""
        with self._lock, suppress(BoltwrightError):
            seen = self._typed(line)[1]
            recording.check_reading(self.group.plan, self.stage, seen, self.status.reference)
            return self._monitor.assess(Signal.TYPING, seen)
        return None

    def enter_temperature(self, text: str) -> bool:
        with self._acting():
            celsius = Fields({}, self.job.units).parse(text, Measure.TEMPERATURE)
            self._feed.hold_temperature(checked_temperature(celsius))
            shown = self.job.units.show(celsius, Measure.TEMPERATURE)
            text = f"Using {shown} for 15 minutes, wherever no instrument sends a temperature."
            self.message = Message(text, Tone.DONE)
            return True
        return False

    def undo(self) -> None:
        with self._acting():
            if not self._done:
                raise InputError("Nothing to undo. An older reading can be voided in history (h).")
            last, stage = self._done[-1]
            status = recording.void(self._workspace, last, "undone by the operator")
            self._done.pop()
            self.joint.refresh()
            self._go(stage, last.bolt)
            what = "reading is voided, and kept in the history"
            what = what if isinstance(last, Reading) else f"{_EVENTS[last.kind]} is withdrawn"
            self.message = Message(f"Undone: bolt {status.name}'s {what}.", Tone.DONE)

    def send_back(self) -> None:
        with self._acting():
            name = self.status.name
            if self.status.result.verdict is None or self.status.state in _ALREADY_LOOSE:
                raise InputError(f"Bolt {name} has no load reading to send back.")
            route = self._note(EventKind.SENT_BACK)
            following = route.next_due(Stage.AUDIT, self.position)
            if self.stage is Stage.AUDIT and following:
                self._go(Stage.AUDIT, following)
            else:
                self._go(Stage.TIGHTEN, route.next_due(Stage.TIGHTEN))
            self.message = Message(f"Bolt {name} is sent back to tightening.", Tone.DONE)

    def skip(self) -> None:
        with self._acting():
            name, before = self.status.name, self.route.now
            if self.stage is not Stage.TIGHTEN or before.number is None or before.checking:
                raise InputError("Only a bolt's turn in a numbered pass can be skipped.")
            route = self._note(EventKind.SKIPPED, str(before.number))
            self._go(self.stage, route.following(self.stage, before))
            self.message = Message(f"Bolt {name} is skipped in {before.name}.", Tone.WARNING)

    def choose_pass(self, text: str) -> bool:
        with self._acting():
            last = len(self.group.plan.bolt_up.passes) + 1
            if not 1 <= (number := parse_count(text)) <= last:
                raise InputError(f"The passes are 1 to {last - 1}, and {last} is the check.")
            route = self._note(EventKind.PASS_CHOSEN, str(number))
            self._go(Stage.TIGHTEN, route.next_due(Stage.TIGHTEN))
            self.message = Message("The change of pass is recorded; u undoes it.", Tone.DONE)
            return True
        return False

    def replace_bolt(self) -> None:
        with self._acting():
            if not self.status.standing:
                raise InputError(f"Bolt {self.status.name} has no readings to leave behind.")
            self._note(EventKind.REPLACED)
            stages = stages_of(self.group.plan)
            self._go(
                stages[0] if self.position in self.group.plan.measured else Stage.TIGHTEN, None
            )
            text = (
                f"Bolt {self.status.name} is replaced, and the old one's history kept. u undoes it."
            )
            self.message = Message(text, Tone.WARNING)

    def _note(self, kind: EventKind, subject: str = "") -> Route:
        event = recording.add_event(self._workspace, *self.selected, kind, subject)
        self._done.append((event, self.stage))
        self.joint.refresh()
        return self._survey()

    def _survey(self) -> Route:
        return Route(self.group.plan, self.joint.bolts, self.position)

    def _take_stock(self, surveyed: Route | None = None) -> None:
        self.route = route = surveyed.seen_from(self.position) if surveyed else self._survey()
        self.task = task_for(
            route.plan, route.bolts, route.now, self.stage, self.position, self.job.units
        )

    def _save_torque(self, torque: float | None, source: Source) -> None:
        if torque is None:
            raise InputError("Not saved. Pull the wrench, or type the torque it was set to.")
        self._save(Capture(Observation(Quantity.TORQUE, torque), source, torque=torque))

    def _take(self, instrument: Instrument, sample: Sample) -> None:
        if isinstance(sample, Torque):
            self._monitor.add_torque(sample, polled=instrument.driver.continuous)
            self._wrench_source = self._station.source(instrument)
            if sample.result is not None and sample.result.remarks:
                self.message, self._if_confirmed = (
                    Message(sample.result.remarks[0], Tone.WARNING),
                    None,
                )
        if (capture := self._feed.add(instrument, sample)) and not self.task.by_torque:
            if instrument.driver.continuous:
                moved = self.route.now.checking and self._feed.now().signal is not Signal.NOT_MOVED
                reached = self._monitor.add_value(capture.observation, moved)
                self._alarm |= reached is not None
                if reached is Cue.OVER:
                    self._station.lock_tool(True)
            else:
                with self._acting():
                    self._offer(self._with_wrench(capture))

    def _typed(self, line: str) -> tuple[Typed, Observation]:
        quantity = self.group.plan.quantity
        typed = parse_typed(line, quantity, self.job.units)
        return typed, self._feed.observe(quantity, typed.value, typed.temperature, typed.shear)

    def _go(self, stage: Stage, position: int | None, surveyed: Route | None = None) -> None:
        plan = self.group.plan
        self.stage, self.position = stage, min(position or self.position, plan.bolts)
        # Set where a save has left nothing due, so that the bolt in hand did not change.
        self._finished = False
        self._take_stock(surveyed)
        self._monitor = Monitor(plan, stage, self.status, self.task.band)
        auditing, earlier = stage is Stage.AUDIT, (self._workspace, self.status)
        self.installation = installation_curve(*earlier) if auditing else None
        prevailing = self.installation[1].prevailing_torque if self.installation else 0.0
        anchor = None if stage is Stage.REFERENCE else reference_scan(*earlier)
        self._feed.restart(plan, self.position, Context(anchor, auditing, prevailing))
        self._on_move(self)
        # Looking around must still work on a disk that is full.
        with suppress(BoltwrightError):
            self._workspace.remember_place(Place(self.group.id, stage, self.position))

    def _with_wrench(self, capture: Capture) -> Capture:
        monitor = self._monitor
        if monitor.wrench is None or self.stage is Stage.REFERENCE or capture.torque is not None:
            return capture
        return replace(capture, torque=monitor.pulled_torque, angle=monitor.angle)

    def _offer(
        self, capture: Capture, raised: Iterable[str] = (), typed_temperature: float | None = None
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
            self._save(replace(capture, observation=seen))
            if typed_temperature is not None:
                self._feed.hold_temperature(typed_temperature)

        doubted = doubts.about_reading(plan, self.stage, status, seen, self.route.now.snug)
        again = doubts.about_repeating(status) if self._finished and plan.bolts > 1 else []
        self._unless_doubted([*raised, *doubted, *again], save)

    def _save(self, capture: Capture) -> None:
        stage, before = self.stage, self.route.now
        if stage is Stage.TIGHTEN and before.number is not None:
            # A wrench that says the nut stood still has only checked it.
            wrenched = capture.torque is not None and (
                capture.angle is None or abs(capture.angle) >= 1
            )
            pulled = wrenched or self._monitor.has_turned(capture.observation)
            capture = replace(
                capture, pass_number=before.number, turned=pulled or not before.checking
            )
        reading, status = recording.record(
            self._workspace, *self.selected, self.task.stage, capture
        )
        self._done.append((reading, stage))
        self.joint.refresh()
        if not self.task.by_torque:
            self._feed.park(capture.observation)
        text, warning = saved_words(self.joint.bolts, status, stage, self.job.units)
        self.message = Message(f"{text} {warning}".strip(), Tone.WARNING if warning else Tone.DONE)
        self._saved = self.message, status
        route = self._survey()
        stage, following = route.after_saving(stage, before)
        self._go(stage, following, route)
        self._finished = following is None
