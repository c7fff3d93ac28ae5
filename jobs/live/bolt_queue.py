"""Which bolt comes next."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property

from boltwright.core.audits import rounds
from boltwright.core.bolt_up.passes import Pass, current_pass
from boltwright.core.methods.registry import method_of
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.results.summary import Summary
from boltwright.db.stamps import local_now


class BoltQueue:
    """Says which bolts are due and in what order, at one moment and from the bolt in hand."""

    def __init__(
        self,
        plan: Plan,
        bolts: Sequence[Summary],
        position: int = 1,
        to_audit: Callable[[], set[int]] | None = None,
    ) -> None:
        self.plan, self.bolts, self.position = plan, bolts, position
        # This takes a while on a large joint, so it is worked out once, and only if it is needed.
        self._to_audit = to_audit or cache(lambda: set(rounds.to_audit(plan, bolts, local_now())))

    def seen_from(self, position: int) -> "BoltQueue":
        return BoltQueue(self.plan, self.bolts, position, self._to_audit)

    @cached_property
    def this_pass(self) -> Pass:
        return current_pass(self.plan, self.bolts, self.position)

    def due(self, stage: Stage) -> set[int]:
        """Returns the bolts that still need a reading at this stage."""
        if stage is Stage.TIGHTEN:
            return self._to_tighten
        return self._to_reference if stage is Stage.REFERENCE else self._to_audit()

    @cached_property
    def _to_reference(self) -> set[int]:
        return {at for at in self.plan.measured if self.bolts[at - 1].wants_reference}

    @cached_property
    def _to_tighten(self) -> set[int]:
        return set(self.this_pass.due)

    def is_complete(self, stage: Stage) -> bool:
        """Returns whether nothing is due at this stage because it has been done."""
        if self.due(stage) or stage is Stage.REFERENCE:
            return not self.due(stage)
        loadless = (BoltState.NEEDS_REFERENCE, BoltState.CONFLICT)
        begun = stage is Stage.TIGHTEN or any(bolt.audits for bolt in self.bolts)
        return begun and not any(bolt.state in loadless for bolt in self.bolts)

    def next_due(self, stage: Stage, after: int = 0) -> int | None:
        """Returns the first due bolt that follows `after`, which itself comes last."""
        order = list(self.this_pass.order if stage is Stage.TIGHTEN else self.plan.positions)
        start = order.index(after) + 1 if after else 0
        return next((at for at in order[start:] + order[:start] if at in self.due(stage)), None)

    def after_saving(self, stage: Stage, before: Pass, new_hold: bool) -> tuple[Stage, int | None]:
        """Returns the stage and bolt to go to. A bolt that needs a decision stays in hand."""
        state = self.bolts[self.position - 1].state
        if new_hold:
            return stage, self.position
        if stage is Stage.REFERENCE:
            if following := self.next_due(stage, self.position):
                return stage, following
            return Stage.TIGHTEN, self.next_due(Stage.TIGHTEN)
        checked = stage is Stage.AUDIT or before.checking
        if state in (BoltState.HIGH, BoltState.PRESSURISED) or (checked and state is BoltState.LOW):
            return stage, self.position
        return stage, self.following(stage, before)

    def following(self, stage: Stage, before: Pass) -> int | None:
        """Returns the next bolt that is due, or the first one if a new pass has begun."""
        new_pass = stage is Stage.TIGHTEN and self.this_pass.number != before.number
        return self.next_due(stage, 0 if new_pass and not before.checking else self.position)

    def opening_stage(self) -> Stage:
        method = method_of(self.plan)
        if method.typed_quantity(self.plan).needs_reference and self.due(Stage.REFERENCE):
            return Stage.REFERENCE
        found_tight = method.opens_at_audit and not any(bolt.referenced for bolt in self.bolts)
        return Stage.TIGHTEN if self.due(Stage.TIGHTEN) and not found_tight else method.stages[-1]
