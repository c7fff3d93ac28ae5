"""The figures that are entered for a method. Each method has a class of its own for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

import msgspec

from boltwright.core.errors import InputError
from boltwright.core.plans.plan import Plan


def within(low: float, high: float, usual: str) -> Any:
    """Declares a coefficient with the limits on new input, and words on what is usual.

    No coefficient has a default, because published values belong to their authors' bolts.
    """
    return field(default=None, metadata={"limits": (low, high, usual)})


@dataclass(frozen=True)
class Coefficients:
    """A plan stores the coefficients of all methods side by side, under these fields' names."""

    @classmethod
    def of(cls, plan: Plan) -> Self:
        return cls.among(plan.coefficients)

    @classmethod
    def among(cls, coefficients: Mapping[str, object]) -> Self:
        """Returns those of the named coefficients that belong to this class."""
        return msgspec.convert(coefficients, cls)

    def by_name(self) -> dict[str, Any]:
        """Returns the coefficients by name, as a plan holds them."""
        return {declared.name: getattr(self, declared.name) for declared in fields(self)}

    def check(self) -> None:
        """Raises InputError for new input that is not believable."""
        for declared in fields(self):
            name, value = declared.name, getattr(self, declared.name)
            if value is not None and "limits" in declared.metadata:
                low, high, usual = declared.metadata["limits"]
                if not low <= value <= high:
                    words = name.replace("_", " ")
                    raise InputError(f"That is no believable {words}; {usual}.", name)

    def is_workable(self) -> bool:
        """Returns whether stored figures can be calculated with. This is never made stricter."""
        return True
