"""What the bolt in hand is to be brought to, and what to set the tool to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from boltwright.core.bolt_up import passes, tensioning
from boltwright.core.bolt_up.friction import Friction, learn
from boltwright.core.bolt_up.passes import Pass
from boltwright.core.methods.registry import method_of
from boltwright.core.plans.band import Band
from boltwright.core.plans.plan import Plan
from boltwright.core.records import Stage
from boltwright.core.results.summary import Summary
from boltwright.core.units.display import Measure, Units


@dataclass(frozen=True, slots=True)
class Aim:
    # What its next reading is stored as.
    stage: Stage
    band: Band
    by_torque: bool = False
    friction: Friction | None = None
    torque: float | None = None
    # A few words on the tool's setting, and what to beware of.
    setting: str = ""
    warnings: tuple[str, ...] = ()
    # Whether this is a check pass, in which a bolt is read before it is turned.
    checking: bool = False


def aim_for(
    plan: Plan, bolts: Sequence[Summary], now: Pass, stage: Stage, position: int, units: Units
) -> Aim:
    if stage is not Stage.TIGHTEN or not method_of(plan).rereads:
        return Aim(stage, plan.band, checking=now.checking)
    if passes.wants_pressure(plan, bolts[position - 1].state, now):
        return _under_pressure(plan, bolts, now, units)
    friction = learn(plan, bolts)
    aim = Aim(stage, now.band, position in plan.bolt_up.by_torque, friction, checking=now.checking)
    if friction is None:
        return aim
    warnings = [f"Bolt {plan.bolt_name(at)}: {friction.oddity(at)}" for at in sorted(friction.odd)]
    if (yield_load := plan.bolt.yield_load) is None:
        return replace(aim, setting="No yield strength, so no torque", warnings=tuple(warnings))
    torque, held = friction.torque_for(position, now.band.target, yield_load)
    if held:
        warnings.insert(0, "The torque is held down: more could take a slippery bolt past yield.")
    setting = f"Set {units.show(torque, Measure.TORQUE)}"
    return replace(aim, torque=torque, setting=setting, warnings=tuple(warnings))


def _under_pressure(plan: Plan, bolts: Sequence[Summary], now: Pass, units: Units) -> Aim:
    band, loss = now.band, tensioning.transfer_loss(bolts)
    load, held = tensioning.load_to_apply(plan, band.target, loss)
    setting = f"Apply {units.show(load, Measure.LOAD)}"
    setting += "" if loss is None else f" (loss {loss * 100:.0f} %)"
    high = min(load + band.high - band.target, max(plan.bolt.yield_load or 0, band.high))
    aim = Band(load * band.low / band.target, load, high)
    warning = "The load is held down for the bolt's strength, so it may end up low."
    warnings = (warning,) if held else ()
    return Aim(Stage.PRESSURE, aim, setting=setting, warnings=warnings, checking=now.checking)
