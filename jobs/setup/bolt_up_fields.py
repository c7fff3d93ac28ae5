"""Between a group's layout, passes and notes, and the text of their fields."""

import re
from dataclasses import asdict

from boltwright.core.audits.rounds import evenly_spread
from boltwright.core.bolt_up.passes import share_name
from boltwright.core.errors import InputError
from boltwright.core.plans.bolt_up import SNUG, USUAL_PASSES, BoltUp, Details, Layout, Pattern, Tool
from boltwright.core.plans.coefficients import Method
from boltwright.core.plans.plan import MAX_BOLTS, Plan
from boltwright.core.text import fold, quoted
from boltwright.core.units.parsing import parse_count, parse_number
from boltwright.jobs.forms.fields import Fields

DETAILS = tuple(asdict(Details()))
ONE_PASS = "none"


def read_layout(fields: Fields) -> Layout:
    return Layout(fields.read("rows", parse_count) or 0, tuple(_items(fields.text("names"))))


def read_details(fields: Fields) -> Details:
    return Details(**{key: fields.text(key) for key in DETAILS})


def read_bolt_up(fields: Fields, bolts: int, layout: Layout, method: Method) -> BoltUp:
    every = range(1, min(bolts, MAX_BOLTS) + 1)
    named = {fold(name): at for at, name in enumerate(layout.names or map(str, every), 1)}

    def positions(text: str) -> tuple[int, ...]:
        names = _items(text if layout.names else re.sub(r"[-\s]+", ",", text))
        if unknown := [name for name in names if fold(name) not in named]:
            raise InputError(f"There is no bolt {quoted(unknown[0])}.")
        return tuple(named[fold(name)] for name in names)

    def measured(text: str) -> set[int]:
        if spread := re.fullmatch(r"(\d{1,4}) *(bolts?|spread)", fold(text)):
            return set(evenly_spread(every, int(spread[1])))
        return set(every if fold(text) == "all" else positions(text))

    order = fields.read("order", positions, fields.text("pattern") == Pattern.OWN) or ()
    pattern = Pattern.OWN if order else fields.read("pattern", _pattern) or Pattern.CROSS
    passes = () if fields.text("bolt_up") == ONE_PASS else fields.read("passes", _passes)
    chosen = fields.read("measured", measured)
    return BoltUp(
        Pattern.CIRCULAR if fields.text("bolt_up") == ONE_PASS else pattern,
        order,
        USUAL_PASSES * method.rereads if passes is None else passes,
        frozenset() if chosen is None else frozenset(every) - chosen,
        Tool(fields.text("tool") or Tool.WRENCH),
        fields.read("audit_sample", parse_count),
        fields.read("audit_days", parse_count),
    )


def bolt_up_values(plan: Plan) -> dict[str, str]:
    own = plan.bolt_up

    def names(positions: tuple[int, ...] | list[int]) -> str:
        return ", ".join(map(plan.bolt_name, positions))

    usual = BoltUp(Pattern.CROSS, passes=USUAL_PASSES * plan.method.rereads)
    preset = {usual: "", BoltUp(): ONE_PASS}.get(own, "own") if plan.layout == Layout() else "own"
    passes = "; ".join(map(share_name, own.passes)) or ONE_PASS
    return asdict(plan.details) | {
        "bolt_up": preset,
        "noted": "no" if plan.details == Details() else "yes",
        "rows": str(plan.layout.rows or ""),
        "names": ", ".join(plan.layout.names),
        "pattern": own.pattern,
        "order": names(own.own_order),
        "passes": "" if own.passes == usual.passes else passes,
        "measured": names(plan.measured) if own.by_torque else "",
        "tool": own.tool,
        "audit_sample": str(own.audit_sample or ""),
        "audit_days": str(own.audit_days or ""),
    }


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"[,;]", text) if item.strip()]


def _pattern(text: str) -> Pattern:
    if fold(text) not in tuple(Pattern):
        raise InputError(f"{quoted(text)} is no pattern; use cross or circular, or give an order.")
    return Pattern(fold(text))


def _passes(text: str) -> tuple[float, ...]:
    if fold(text) == ONE_PASS:
        return ()
    words = re.split(r"[\s,;/%]+", fold(text))
    shares = tuple(SNUG if word == "snug" else parse_number(word) / 100 for word in words if word)
    if not shares:
        raise InputError("Write passes like snug, 30, 70, 100.")
    return shares
