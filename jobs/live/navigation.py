"""The way round a joint: which bolt is in hand, and the decisions that change what comes next."""

from collections.abc import Callable
from contextlib import suppress

from boltwright.core.errors import BoltwrightError, InputError
from boltwright.core.records import BoltState, EventKind, Group, Job, Stage
from boltwright.core.results.bolt_status import BoltStatus
from boltwright.core.units.parsing import parse_count
from boltwright.jobs import recording
from boltwright.jobs.earlier_traces import installation_curve, reference_scan
from boltwright.jobs.instruments.connected import ConnectedInstruments
from boltwright.jobs.live.aim import aim_for
from boltwright.jobs.live.bolt_queue import BoltQueue, stages_of
from boltwright.jobs.live.group_state import GroupState
from boltwright.jobs.live.limits import LimitMonitor
from boltwright.jobs.live.session import Feedback, LiveSession, Tone
from boltwright.jobs.live.undo import UndoList
from boltwright.jobs.live.watch import Watch
from boltwright.jobs.methods.displacement.loaded_bolts import LoadedBolts
from boltwright.jobs.methods.live_source import Context
from boltwright.jobs.workspace import Place, Workspace

_ALREADY_LOOSE = (BoltState.LOOSENED, BoltState.RETIGHTEN)


class Walk(LiveSession):
    def __init__(
        self,
        workspace: Workspace,
        instruments: ConnectedInstruments,
        group_id: str,
        place: Place | None = None,
        on_move: Callable[["Walk"], None] = lambda walk: None,
    ) -> None:
        super().__init__(instruments)
        self.joint = GroupState(workspace, group_id)
        self._workspace, self._on_move = workspace, on_move
        self._undo_list = UndoList(workspace, group_id)
        self._loaded_bolts = LoadedBolts(workspace, group_id)
        # While the crew is on a screen outside the group, its limits are watched and no more.
        self.away = False
        # The stage in which a temperature was last typed.
        self._temperature_stage: Stage | None = None
        self.position = 1
        self.stage, self.position = self._opening(place)
        self._take_stock()
        self._watch = Watch(instruments, self._new_monitor())
        self._go(self.stage, self.position, self.queue)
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
    def selected(self) -> tuple[str, int] | None:
        return None if self.away else (self.group.id, self.position)

    def step_away(self) -> None:
        """The crew leaves the group's screen, and may well go on turning the bolt in hand."""
        with self._acting():
            self.away, self.on_change = True, lambda: None
            self._note_loaded_bolts()
            if self.stage is not Stage.TIGHTEN or self._finished:
                self.close()

    def come_back(self, place: Place | None) -> None:
        """Opens the group again. A bolt that is still in hand keeps what was seen of it."""
        with self._lock:
            unbroken = self._instruments.listener is self
            self.joint.look_again()
            self.reload()
            stage, position = self._opening(place)
            if place is None and self._is_due and stage is self.stage:
                position = self.position
            if not unbroken or (stage, position) != (self.stage, self.position):
                self._go(stage, position)
            self.away = False

    def reload(self) -> None:
        """Take up changes made elsewhere, such as in Setup."""
        with self._acting():
            plan, reference = self.group.plan, self.status.reference
            self.joint.refresh()
            self.position = min(self.position, self.group.plan.bolts)
            if self.group.plan.method is not plan.method:
                self.stage = self._survey().opening_stage()
            if self.group.plan != plan or self.status.reference != reference:
                queue = self._survey()
                stays = self.group.plan == plan or self.position in queue.due(self.stage)
                self._go(self.stage, self.position if stays else queue.next_due(self.stage))
            # Otherwise the wrench's pulls on this bolt are still to be saved with its reading.
            self._take_stock()
            status = self.status
            with self._watch.held() as (_, monitor):
                monitor.status, monitor.aim = status, self.aim
            self._on_move(self)
            self.listen()

    def catch_up(self) -> None:
        """Take up what another program has stored in this group."""
        with self._lock, suppress(BoltwrightError):
            self._note_loaded_bolts()
            if self.joint.changed_elsewhere():
                self.reload()
                self._message = Feedback("Someone else has just added to this group.", Tone.WARNING)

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

    def undo(self) -> None:
        with self._acting():
            step = self._undo_list.undo()
            self.joint.refresh()
            stages = stages_of(self.group.plan)
            self._go(step.stage if step.stage in stages else self.stage, step.bolt)
            text = f"Undone: bolt {self.status.name}'s {step.undone_words}."
            self._message = Feedback(text, Tone.DONE)
            self._forget_undone_temperature(step.record_id)

    def send_back(self) -> None:
        with self._acting():
            name = self.status.name
            if self.status.result.verdict is None or self.status.state in _ALREADY_LOOSE:
                raise InputError(f"Bolt {name} has no load reading to send back.")
            queue = self._note(EventKind.SENT_BACK)
            following = queue.next_due(Stage.AUDIT, self.position)
            if self.stage is Stage.AUDIT and following:
                self._go(Stage.AUDIT, following)
            else:
                self._go(Stage.TIGHTEN, queue.next_due(Stage.TIGHTEN))
            self._message = Feedback(f"Bolt {name} is sent back to tightening.", Tone.DONE)

    def skip(self) -> None:
        with self._acting():
            name, before = self.status.name, self.queue.now
            if self.stage is not Stage.TIGHTEN or before.number is None or before.checking:
                raise InputError("Only a bolt's turn in a numbered pass can be skipped.")
            queue = self._note(EventKind.SKIPPED, str(before.number))
            self._go(self.stage, queue.following(self.stage, before))
            self._message = Feedback(f"Bolt {name} is skipped in {before.name}.", Tone.WARNING)

    def choose_pass(self, text: str) -> bool:
        with self._acting():
            last = len(self.group.plan.bolt_up.passes) + 1
            if not 1 <= (number := parse_count(text)) <= last:
                raise InputError(f"The passes are 1 to {last - 1}, and {last} is the check.")
            queue = self._note(EventKind.PASS_CHOSEN, str(number))
            self._go(Stage.TIGHTEN, queue.next_due(Stage.TIGHTEN))
            self._message = Feedback("The change of pass is recorded; u undoes it.", Tone.DONE)
            return True
        return False

    def replace_bolt(self) -> None:
        with self._acting():
            name = self.status.name
            if not self.status.standing:
                raise InputError(f"Bolt {name} has no readings to leave behind.")
            question = f"Is there a new bolt in place of bolt {name}? Its readings will no longer"
            self._ask(f"{question} count. y says yes, and Esc no.", self._replace_bolt)

    def _replace_bolt(self) -> None:
        self._note(EventKind.REPLACED)
        with self._watch.held() as (live_source, _):
            live_source.forget(self.position)
        measured = self.position in self.group.plan.measured
        self._go(stages_of(self.group.plan)[0] if measured else Stage.TIGHTEN, None)
        text = f"Bolt {self.status.name} is replaced, and the old one's history kept. u undoes it."
        self._message = Feedback(text, Tone.WARNING)

    @property
    def _is_due(self) -> bool:
        return self.position in self.queue.due(self.stage)

    def _opening(self, place: Place | None) -> tuple[Stage, int]:
        queue, plan = self._survey(), self.group.plan
        if place and place.stage in stages_of(plan) and queue.due(place.stage):
            return place.stage, min(place.bolt, plan.bolts)
        stage = queue.opening_stage()
        return stage, queue.next_due(stage) or self.position

    def _note(self, kind: EventKind, subject: str = "") -> BoltQueue:
        with self._workspace.store.transaction():
            where = self.group.id, self.position
            event = recording.add_event(self._workspace, *where, kind, subject)
            self._undo_list.add(event, self.stage)
        self.joint.refresh()
        return self._survey()

    def _hold_temperature(self, celsius: float | None, stage: Stage) -> None:
        self._temperature_stage = stage
        with self._watch.held() as (live_source, _):
            live_source.hold_temperature(celsius)

    def _forget_undone_temperature(self, reading_id: str) -> None:
        """It may be what was wrong with the reading, so the next one must not take it over."""
        undone = [e.seen.temperature for e in self.status.history if e.reading.id == reading_id]
        in_use = [one.observation.temperature for one in self.joint.latest_readings()[:1]]
        if undone and undone != in_use:
            self._hold_temperature(None, self.stage)

    def _note_loaded_bolts(self) -> None:
        with self._watch.held() as (live_source, _):
            seen = dict(live_source.loaded_bolts)
        self._loaded_bolts.update(seen, self.group.plan.band.target)

    def _survey(self) -> BoltQueue:
        return BoltQueue(self.group.plan, self.joint.bolts, self.position)

    def _take_stock(self, surveyed: BoltQueue | None = None) -> None:
        self.queue = queue = surveyed.seen_from(self.position) if surveyed else self._survey()
        self.aim = aim_for(
            queue.plan, queue.bolts, queue.now, self.stage, self.position, self.job.units
        )

    def _new_monitor(self) -> LimitMonitor:
        return LimitMonitor(
            self.group.plan, self.stage, self.status, self.aim, self._instruments.clock
        )

    def _go(self, stage: Stage, position: int | None, surveyed: BoltQueue | None = None) -> None:
        self.stage, self.position = stage, min(position or self.position, self.group.plan.bolts)
        # Set where a save has left nothing due, so that the bolt in hand did not change.
        self._finished = False
        self._take_stock(surveyed)
        auditing, earlier = stage is Stage.AUDIT, (self._workspace, self.status)
        self.installation = installation_curve(*earlier) if auditing else None
        prevailing = self.installation[1].prevailing_torque if self.installation else 0.0
        anchor = None if stage is Stage.REFERENCE else reference_scan(*earlier)
        context = Context(anchor, auditing, prevailing, self._loaded_bolts.of(self.status))
        self._watch.turn_to(self._new_monitor(), context)
        self._on_move(self)
        self._note_loaded_bolts()
        self._workspace.remember_place(Place(self.group.id, stage, self.position))
