"""A crew's work on one group. This joins its parts to the instruments and to the screen."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from boltwright.core.errors import BoltwrightError
from boltwright.core.records import Group, Job, Stage
from boltwright.drivers.base import Role
from boltwright.drivers.files.choices import AS_WRITTEN, Choices
from boltwright.drivers.files.sheet import TraceFile
from boltwright.drivers.samples import Notice, Sample, Torque
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.instruments.instrument import Instrument
from boltwright.jobs.live.decisions import Decisions
from boltwright.jobs.live.dialogue import Tone
from boltwright.jobs.live.group_state import GroupState
from boltwright.jobs.live.instructions import instruction
from boltwright.jobs.live.intake import Intake
from boltwright.jobs.live.named_bolt import wrong_bolt_words
from boltwright.jobs.live.navigation import Navigator
from boltwright.jobs.live.screen_state import ScreenState
from boltwright.jobs.live.session import LiveSession, ShownValue
from boltwright.jobs.live.undo import UndoList
from boltwright.jobs.methods.live_source import LiveSource
from boltwright.jobs.methods.signal import Signal
from boltwright.jobs.workspace import Place, Workspace

L = TypeVar("L", bound=LiveSource[Any])


class GroupSession(LiveSession):
    """Joins a navigator between bolts, an intake for readings, and the crew's other decisions."""

    def __init__(
        self,
        workspace: Workspace,
        instruments: ConnectedInstruments,
        group_id: str,
        place: Place | None = None,
        on_move: Callable[[Group, int], None] = lambda group, position: None,
    ) -> None:
        super().__init__(instruments)
        self.joint = joint = GroupState(workspace, group_id)
        self.navigator = Navigator(workspace, instruments, self.dialogue, joint, place, on_move)
        undo_list = UndoList(workspace, group_id)
        self.intake = Intake(workspace, self.dialogue, self.navigator, undo_list)
        self.decisions = Decisions(workspace, self.dialogue, self.navigator, undo_list)
        self._watch = self.navigator.watch
        # While the crew is on a screen outside the group, its limits are watched and no more.
        self._away = False
        self.listen()

    @property
    def group(self) -> Group:
        return self.joint.group

    @property
    def job(self) -> Job:
        return self.joint.job

    @property
    def selected(self) -> tuple[str, int] | None:
        return None if self._away else (self.group.id, self.navigator.position)

    def view(self) -> ScreenState:
        here = self.navigator
        with self.dialogue.lock:
            status, feedback = here.status, self.dialogue.feedback
            question = self.dialogue.open_question()
            questioned = question.value if question else None
            with self._watch.held() as (live_source, monitor):
                live = self._watch.live()
                # The load on show would be wrong, so this is said before the nut is turned.
                capture = live_source.now().capture if live.observation else None
                wrong_bolt = wrong_bolt_words(capture, status) if capture else ""
                to_do = instruction(self.joint, here.queue, status, here.stage, here.aim, live)
                return ScreenState(
                    stage=here.stage,
                    status=status,
                    queue=here.queue,
                    aim=here.aim,
                    live=live,
                    trail=tuple(monitor.trail),
                    shows_load=monitor.shows_load(live.observation),
                    picture=live_source.picture,
                    torque=monitor.wrench.torque if monitor.wrench else None,
                    angle=monitor.angle,
                    held_temperature=live_source.held_temperature,
                    feedback=feedback,
                    now=self._instruments.clock(),
                    instruction=wrong_bolt or to_do,
                    questioned=monitor.assess(Signal.TYPING, questioned) if questioned else None,
                )

    def shown_value(self) -> ShownValue:
        here, capture = self.navigator, self._watch.now().capture
        return ShownValue((here.stage, here.position), capture.observation if capture else None)

    def adjust(self, kind: type[L], change: Callable[[L], None]) -> None:
        """Does something that only one method's live source can, if that is the one in use."""
        with self.dialogue.acting(), self._watch.held() as (live_source, _):
            if isinstance(live_source, kind):
                change(live_source)

    @property
    def trace_file(self) -> TraceFile | None:
        with self._watch.held() as (live_source, _):
            return live_source.trace_file

    def read_trace(self, path: Path, choices: Choices = AS_WRITTEN) -> str:
        """Reads the curve or scan of the bolt in hand from a file, and returns a sentence on it."""
        with self._watch.held() as (live_source, _):
            read = live_source.read_file
        take = read(path, choices)
        with self._watch.held() as (live_source, _):
            take()
            can_be_saved = live_source.now().capture is not None
        return f"Read {path.name}.{' Enter saves it.' if can_be_saved else ''}"

    def step_away(self) -> None:
        """Leaves the group's screen. The crew may well go on turning the bolt in hand."""
        with self.dialogue.acting():
            self._away = True
            self.on_change = lambda: None
            self._watch.save_notes()
            if self.navigator.stage is not Stage.TIGHTEN or self.navigator.finished:
                self.close()

    def come_back(self, place: Place | None) -> None:
        """Opens the group again. A bolt that is still in hand keeps what was seen of it."""
        here = self.navigator
        with self.dialogue.lock:
            unbroken = self._instruments.listener is self
            self.joint.reset_newest_date()
            self.reload()
            stage, position = here.opening(place)
            if place is None and here.is_due and stage is here.stage:
                position = here.position
            if not unbroken or (stage, position) != (here.stage, here.position):
                here.go(stage, position)
            self._away = False

    def reload(self) -> None:
        """Takes up changes that were made on another screen, and listens again."""
        with self.dialogue.acting():
            self.navigator.reload()
            self.listen()

    def catch_up(self) -> None:
        """Takes up what another program has stored in this group."""
        with self.dialogue.lock, suppress(BoltwrightError):
            self._watch.save_notes()
            if self.joint.changed_elsewhere():
                self.reload()
                self.dialogue.say("Someone else has just added to this group.", Tone.WARNING)

    def _take(self, instrument: Instrument, sample: Sample) -> None:
        if self._away and instrument.role is Role.GAUGE:
            lifted = isinstance(sample, Notice) and bool(sample.raw) and not sample.garbled
            if lifted or not instrument.driver.continuous:
                # What the gauge reads from here on may be any bolt's.
                self.close()
                return
        sent = self._watch.take(instrument, sample)
        if isinstance(sample, Torque) and sample.result is not None and sample.result.remarks:
            self.dialogue.say(sample.result.remarks[0], Tone.WARNING)
        if isinstance(sample, Notice) and sample.spoils_press:
            # The last reading's "Saved" must not stand for this press of the key.
            self.dialogue.say(f"Nothing was saved from this press. {sample.text}", Tone.WARNING)
        if sent is not None and not self._away:
            self.intake.take_sent(sent)
            if self.intake.just_saved is None:
                # The crew looks at the gauge, and would go on to the next bolt.
                self._instruments.alarm.ring(self._instruments.alarm.words)
