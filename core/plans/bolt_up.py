"""How a joint's bolts lie, how the joint is closed, and what is noted about it."""

from dataclasses import dataclass
from enum import StrEnum

from boltwright.core.errors import InputError
from boltwright.core.text import fold

SNUG = 0.1
USUAL_PASSES = (SNUG, 0.3, 0.7, 1.0)


class Pattern(StrEnum):
    CROSS = "cross"
    CIRCULAR = "circular"
    OWN = "own"


class Tool(StrEnum):
    WRENCH = "wrench"
    TENSIONER = "tensioner"


@dataclass(frozen=True, slots=True)
class Layout:
    """A layout says how a joint's bolts lie, and what they are called."""

    # With none, the bolts lie on a circle.
    rows: int = 0
    names: tuple[str, ...] = ()

    def check(self, bolts: int) -> None:
        if not 0 <= self.rows <= bolts:
            raise InputError("There cannot be more rows than bolts.", "rows")
        if self.names and len(self.names) != bolts:
            raise InputError(f"That is {len(self.names)} names for {bolts} bolts.", "names")
        if len({fold(name) for name in self.names}) < len(self.names):
            raise InputError("Two bolts have the same name.", "names")
        if any(not 0 < len(name) <= 12 for name in self.names):
            raise InputError("A bolt's name has 1 to 12 characters.", "names")


@dataclass(frozen=True, slots=True)
class BoltUp:
    """A bolt-up says how a joint is tightened and audited."""

    pattern: Pattern = Pattern.CIRCULAR
    own_order: tuple[int, ...] = ()
    # Shares of the target. With none, the bolts do not affect each other and are tightened once.
    passes: tuple[float, ...] = ()
    # Bolts that are not measured.
    by_torque: frozenset[int] = frozenset()
    tool: Tool = Tool.WRENCH
    # How many bolts an audit starts with, if not all; and how often one is due.
    audit_sample: int | None = None
    audit_days: int | None = None

    def check(self, bolts: int) -> None:
        every = set(range(1, bolts + 1))
        if self.pattern is Pattern.OWN and sorted(self.own_order) != sorted(every):
            raise InputError(f"The order must hold each of the {bolts} bolts once.", "order")
        passes = self.passes
        if passes and (list(passes) != sorted(passes) or passes[0] <= 0 or passes[-1] != 1):
            raise InputError("Passes must rise, and end at 100 %.", "passes")
        if len(passes) > 12:
            raise InputError("There can be up to 12 passes.", "passes")
        if not self.by_torque < every:
            raise InputError("At least one bolt must be measured.", "measured")
        if self.by_torque and self.tool is Tool.TENSIONER:
            raise InputError("A tensioner gives no torque, so measure every bolt.", "measured")
        if self.audit_sample is not None and not 1 <= self.audit_sample <= bolts:
            raise InputError(f"A sample has 1 to {bolts} bolts.", "audit_sample")
        if self.audit_days is not None and not 1 <= self.audit_days <= 36_500:
            raise InputError("Audits can be 1 to 36,500 days apart.", "audit_days")


@dataclass(frozen=True, slots=True)
class Details:
    """Holds the notes on a joint that have no bearing on its figures."""

    flange: str = ""
    tag: str = ""
    location: str = ""
    gasket: str = ""
    lubricant: str = ""
    lot: str = ""
    notes: str = ""

    @property
    def names_a_flange(self) -> bool:
        return bool(self.flange) or fold(self.gasket) not in ("", "none", "no", "-", "n/a")
