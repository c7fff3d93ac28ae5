"""An enum whose members are each declared once, with all that is known of them."""

from enum import StrEnum
from typing import Self


class DescribedEnum(StrEnum):
    """A member is written as its stored value, then the facts that `__init__` takes."""

    def __new__(cls, value: str, *facts: object) -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        return member
