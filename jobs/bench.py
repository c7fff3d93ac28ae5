"""A crew at work on one group: the stage, the bolt in hand, and what each key does."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

from boltwright.core.display import Measure
from boltwright.core.errors import BoltwrightError, DoubtfulReadingError, InputError
from boltwright.core.evaluation import BoltStatus
from boltwright.core.quantities import checked_temperature
from boltwright.core.records import BoltEvent, BoltState, Observation, Reading, Source, Stage
from boltwright.drivers.samples import Notice, Sample, Torque, Value
from boltwright.jobs import recording, route
from boltwright.jobs.feed import Signal
from boltwright.jobs.fields import Fields
from boltwright.jobs.instrument import Instrument
from boltwright.jobs.live import Live, Monitor
from boltwright.jobs.recording import Capture
from boltwright.jobs.station import Role, Station
from boltwright.jobs.status import group_status
from boltwright.jobs.typed import Typed, parse_typed
from boltwright.jobs.workspace import Place, Workspace


class Tone(Enum):
    DONE = auto()
    WARNING = auto()
    REFUSED = auto()
    QUESTION = auto()


@dataclass(frozen=True, slots=True)
class Message:
    text: str
    tone: Tone


@dataclass(frozen=True, slots=True)
class View:
    """Everything a screen shows, taken at one moment."""

    stage: Stage
    status: BoltStatus
    statuses: tuple[BoltStatus, ...]
    live: Live
    trail: tuple[tuple[float, float], ...]
    shows_load: bool
    torque: float | None
    angle: float | None
    held_temperature: float | None
    alarms: int
    message: Message | None
    instruction: str


class Bench:
    """Called from the screen and from instrument threads. Refusals become its `message`."""

    def __init__(
        self,
        workspace: Workspace,
        station: Station,
        group_id: str,
        place: Place | None = None,
        on_move: Callable[["Bench"], None] = lambda bench: None,
    ) -> None:
        self._workspace, self._station, self._on_move = workspace, station, on_move
        self._lock = threading.RLock()
        self._done: list[tuple[Reading | BoltEvent, Stage]] = []
        self._unconfirmed: Capture | None = None
        self.message: Message | None = None
        # Called on instrument threads after each sample, so it must not block.
        self.on_change: Callable[[], None] = lambda: None
        self._load(group_id)
        self.stage = place.stage if place else route.opening_stage(self.group.plan, self.statuses)
        self.position = 1
        self._monitor = Monitor(self.group.plan, self.stage, self.status)
        self._go(self.stage, place.bolt if place else route.next_due(self.statuses, self.stage))
        station.listener = self

    def close(self) -> None:
        if self._station.listener is self:
            self._station.listener = None

    @property
    def status(self) -> BoltStatus:
        return self.statuses[self.position - 1]

    @property
    def selected(self) -> tuple[str, int]:
        return self.group.id, self.position

    def view(self) -> View:
        with self._lock:
            monitor, live = self._monitor, self._live()
            streaming = live.signal not in (Signal.NO_GAUGE, Signal.ON_KEY)
            return View(
                self.stage,
                self.status,
                tuple(self.statuses),
                live,
                tuple(monitor.trail),
                monitor.shows_load,
                monitor.wrench.torque if monitor.wrench else None,
                monitor.angle,
                monitor.held_temperature,
                monitor.alarms,
                self.message,
                route.instruction(self.statuses, self.stage, self.position, streaming),
            )

    def reload(self) -> None:
        """Take up changes made elsewhere, such as in Setup."""
        with self._acting():
            self._load(self.group.id)
            voided = {e.reading.id for s in self.statuses for e in s.history if e.reading.void}
            self._done = [done for done in self._done if done[0].stamp.id not in voided]
            if self.group.plan != self._monitor.plan:
                self._go(self.stage, self.position)
            # Otherwise the wrench's pulls on this bolt are still to be saved with its reading.
            self._monitor.status = self.status

    def set_stage(self, stage: Stage) -> None:
        with self._acting():
            self._go(stage, route.next_due(self.statuses, stage))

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
            live, gauge = self._live(), self._station.instruments.get(Role.GAUGE)
            if gauge is None or live.signal is Signal.ON_KEY:
                raise InputError("Send the value from the gauge, or type it.")
            if live.observation is None or live.signal is Signal.STALE:
                why = gauge.problem or "No value is arriving from the gauge."
                raise DoubtfulReadingError(why)
            doubts = []
            if live.signal is Signal.NOT_MOVED:
                doubts.append("The value is the last bolt's still; move the transducer.")
            elif live.signal is not Signal.STEADY:
                doubts.append("The value is not steady yet; wait and press Enter again.")
            self._offer(self._measured(gauge, live.observation, live.raw), doubts)

    def enter(self, line: str) -> bool:
        """Save a typed reading. False if it was refused, so that the line can be corrected."""
        with self._acting():
            typed, seen = self._typed(line)
            capture = self._with_wrench(Capture(seen, Source.TYPED, line.encode()))
            if typed.torque is not None or typed.angle is not None:
                capture = replace(capture, torque=typed.torque, angle=typed.angle)
            self._offer(capture, [])
            if typed.temperature is not None:
                self._monitor.hold_temperature(typed.temperature)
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
            self._monitor.hold_temperature(checked_temperature(celsius))
            shown = self.job.units.show(celsius, Measure.TEMPERATURE)
            text = f"Using {shown} for 15 minutes, wherever the gauge sends no temperature."
            self.message = Message(text, Tone.DONE)
            return True
        return False

    def confirm(self) -> None:
        """Save the reading that was questioned."""
        with self._lock:
            capture = self._unconfirmed
            with self._acting():
                if capture is not None:
                    self._save(capture)

    def dismiss(self) -> None:
        with self._acting():
            pass

    def undo(self) -> None:
        with self._acting():
            if not self._done:
                raise InputError("Nothing to undo. An older reading can be voided in history (h).")
            last, stage = self._done[-1]
            status = recording.void(self._workspace, last, "undone by the operator")
            self._done.pop()
            self.statuses[last.bolt - 1] = status
            self._go(stage, last.bolt)
            what = "reading is voided, and kept in the history"
            what = what if isinstance(last, Reading) else "return to tightening is withdrawn"
            self.message = Message(f"Undone: bolt {status.name}'s {what}.", Tone.DONE)

    def send_back(self) -> None:
        with self._acting():
            if self.status.state not in (BoltState.LOW, BoltState.HIGH, BoltState.OK):
                raise InputError(f"Bolt {self.status.name} has no load reading to send back.")
            event, status = recording.send_back(self._workspace, *self.selected)
            self._done.append((event, self.stage))
            self.statuses[self.position - 1] = status
            following = route.next_due(self.statuses, Stage.AUDIT, self.position)
            if self.stage is Stage.AUDIT and following:
                self._go(Stage.AUDIT, following)
            else:
                self._go(Stage.TIGHTEN, self.position)
            self.message = Message(f"Bolt {status.name} is sent back to tightening.", Tone.DONE)

    def on_sample(self, instrument: Instrument, sample: Sample) -> None:
        with self._lock:
            if isinstance(sample, Torque):
                self._monitor.add_torque(sample)
            elif instrument.driver.role is not Role.GAUGE:
                return
            elif isinstance(sample, Notice):
                self._monitor.feed.interrupt(lifted=bool(sample.raw) and not sample.garbled)
            elif instrument.driver.continuous:
                self._monitor.add_value(sample, instrument.driver.interval)
            else:
                self._capture_sent(instrument, sample)
        self.on_change()

    def _typed(self, line: str) -> tuple[Typed, Observation]:
        quantity = self.group.plan.gauge_shows
        typed = parse_typed(line, quantity, self.job.units)
        value = Value(quantity, typed.value, b"", typed.temperature)
        return typed, self._monitor.observe(value, transducer=self._station.transducer)

    def _capture_sent(self, gauge: Instrument, value: Value) -> None:
        with self._acting():
            seen = self._monitor.observe(value, transducer=self._station.transducer)
            self._offer(self._measured(gauge, seen, value.raw), [])

    @contextmanager
    def _acting(self) -> Iterator[None]:
        with self._lock:
            self.message = self._unconfirmed = None
            try:
                yield
            except BoltwrightError as refusal:
                self.message = Message(str(refusal), Tone.REFUSED)

    def _load(self, group_id: str) -> None:
        self.group = self._workspace.group(group_id)
        self.job = self._workspace.job(self.group.job_id)
        self.statuses = group_status(self._workspace, self.group)

    def _live(self) -> Live:
        gauge = self._station.instruments.get(Role.GAUGE)
        if gauge is None:
            return Live(Signal.NO_GAUGE)
        if not gauge.driver.continuous:
            return Live(Signal.ON_KEY)
        return self._monitor.now(self._station.transducer)

    def _go(self, stage: Stage, position: int | None) -> None:
        self.stage, self.position = stage, min(position or self.position, self.group.plan.bolts)
        self._monitor.follow(self.group.plan, stage, self.status)
        self._on_move(self)
        # Looking around must still work on a disk that is full.
        with suppress(BoltwrightError):
            self._workspace.remember_place(Place(self.group.id, stage, self.position))

    def _measured(self, gauge: Instrument, seen: Observation, raw: bytes) -> Capture:
        return self._with_wrench(Capture(seen, self._station.source(gauge), raw, gauge.driver.name))

    def _with_wrench(self, capture: Capture) -> Capture:
        wrench = self._monitor.wrench
        if wrench is None or self.stage is Stage.REFERENCE:
            return capture
        torque = None if wrench.loosening else wrench.torque
        return replace(capture, torque=torque, angle=self._monitor.angle)

    def _offer(self, capture: Capture, doubts: list[str]) -> None:
        status = self.status
        recording.check_reading(self.group.plan, self.stage, capture.observation, status.reference)
        if self.stage is Stage.REFERENCE and status.current and status.state != BoltState.LOOSENED:
            doubts.append(f"Bolt {status.name} was last read tight; a reference needs it loose.")
        if doubts:
            self._unconfirmed = capture
            self.message = Message(
                f"Not saved. {' '.join(doubts)} y saves it anyway.", Tone.QUESTION
            )
        else:
            self._save(capture)

    def _save(self, capture: Capture) -> None:
        stage, position = self.stage, self.position
        reading, status = recording.record(self._workspace, self.group.id, position, stage, capture)
        self._done.append((reading, stage))
        self.statuses[position - 1] = status
        if reading.revision_id != self.group.revision.id:
            self._load(self.group.id)
        self._monitor.feed.park(position)
        self.message = self._saved_message(status)
        following = route.next_due(self.statuses, stage, position)
        if stage is Stage.REFERENCE and following is None:
            self._go(Stage.TIGHTEN, route.next_due(self.statuses, Stage.TIGHTEN))
        elif status.state is BoltState.HIGH or (stage, status.state) == (
            Stage.AUDIT,
            BoltState.LOW,
        ):
            self._go(stage, position)
        else:
            self._go(stage, following)

    def _saved_message(self, status: BoltStatus) -> Message:
        units, result = self.job.units, status.result
        if result.estimate is not None:
            load = units.show_load(result.estimate.load, result.estimate.uncertainty)
            text = f"Saved bolt {status.name}: {load}, {result.verdict_words}."
        elif status.state is BoltState.NEEDS_REFERENCE:
            text = f"Saved bolt {status.name}. Its load will show once it has a reference."
        else:
            text = f"Saved the reference of bolt {status.name}. {result.refusal}".strip()
        if result.cautions:
            return Message(f"{text} {result.cautions[0].text}", Tone.WARNING)
        return Message(text, Tone.WARNING if status.state.needs_attention else Tone.DONE)
