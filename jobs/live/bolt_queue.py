"""Which bolt comes next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from boltwright.core.audits import rounds
from boltwright.core.bolt_up.passes import Pass, current_pass
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import Plan
from boltwright.core.records import BoltState, Stage
from boltwright.core.results.summary import Summary
from boltwright.db.stamps import local_now


def stages_of(plan: Plan) -> list[Stage]:
    if plan.method is Method.DISPLACEMENT:
        # Its zero is lost once the indicator is taken off.
        return [Stage.TIGHTEN]
    return [Stage.REFERENCE] * plan.method.rereads + [Stage.TIGHTEN, Stage.AUDIT]


@dataclass(frozen=True, eq=False)
class BoltQueue:
    """A joint at one moment, seen from the bolt in hand."""

    plan: Plan
    bolts: Sequence[Summary]
    position: int = 1

    def seen_from(self, position: int) -> "BoltQueue":
        """Keeps what it has worked out of the audit, which takes a while on a large joint."""
        moved = BoltQueue(self.plan, self.bolts, position)
        vars(moved).update((key, kept) for key, kept in vars(self).items() if key == "_to_audit")
        return moved

    @cached_property
    def now(self) -> Pass:
        return current_pass(self.plan, self.bolts, self.position)

    def due(self, stage: Stage) -> set[int]:
        """The bolts that still want a reading at this stage."""
        if stage is Stage.TIGHTEN:
            return self._to_tighten
        return self._to_reference if stage is Stage.REFERENCE else self._to_audit

    @cached_property
    def _to_reference(self) -> set[int]:
        return {at for at in self.plan.measured if self.bolts[at - 1].wants_reference}

    @cached_property
    def _to_tighten(self) -> set[int]:
        return set(self.now.due)

    @cached_property
    def _to_audit(self) -> set[int]:
        return set(rounds.to_audit(self.plan, self.bolts, local_now()))

    def is_complete(self, stage: Stage) -> bool:
        """Nothing is due, and that is because it was done."""
        if self.due(stage) or stage is Stage.REFERENCE:
            return not self.due(stage)
        loadless = (BoltState.NEEDS_REFERENCE, BoltState.CONFLICT)
        return not any(bolt.state in loadless for bolt in self.bolts) and (
            stage is Stage.TIGHTEN or any(bolt.audits for bolt in self.bolts)
        )

    def next_due(self, stage: Stage, after: int = 0) -> int | None:
        """`after` itself comes last."""
        order = list(self.now.order if stage is Stage.TIGHTEN else self.plan.positions)
        start = order.index(after) + 1 if after else 0
        return next((at for at in order[start:] + order[:start] if at in self.due(stage)), None)

    def after_saving(self, stage: Stage, before: Pass) -> tuple[Stage, int | None]:
        """Where to go next. A bolt that needs a decision stays in hand."""
        state = self.bolts[self.position - 1].state
        if stage is Stage.REFERENCE:
            following = self.next_due(stage, self.position)
            return (
                (stage, following) if following else (Stage.TIGHTEN, self.next_due(Stage.TIGHTEN))
            )
        checked = stage is Stage.AUDIT or before.checking
        if state in (BoltState.HIGH, BoltState.PRESSURISED) or (checked and state is BoltState.LOW):
            return stage, self.position
        return stage, self.following(stage, before)

    def following(self, stage: Stage, before: Pass) -> int | None:
        begun = stage is Stage.TIGHTEN and not before.checking and self.now.number != before.number
        return self.next_due(stage, 0 if begun else self.position)

    def opening_stage(self) -> Stage:
        plan = self.plan
        if plan.quantity.needs_reference and self.due(Stage.REFERENCE):
            return Stage.REFERENCE
        found_tight = plan.method is Method.TWO_WAVE and not any(b.referenced for b in self.bolts)
        tightening = self.due(Stage.TIGHTEN) and not found_tight
        return Stage.TIGHTEN if tightening else stages_of(plan)[-1]
