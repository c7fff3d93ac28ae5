"""Helpers for declaring plan fields, and for reading many of them at once."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from enum import StrEnum
from typing import Any, TypeVar

from boltwright.jobs.forms.fields import Fields
from boltwright.jobs.forms.plan_field import Condition, Flag, Part, PlanField, plain

E = TypeVar("E", bound=StrEnum)
YES_OR_NO = (("no", "no"), ("yes", "yes"))


def choice_field(
    key: str, label: str, hint: str, labels: Mapping[E, str], flag_help: str = "", **more: Any
) -> PlanField:
    """Declares a choice among members of one enum. With `flag_help`, a flag offers them too."""
    choices = [(member.value, text) for member, text in labels.items()]
    flag = Flag(flag_help, choices=[value for value, _ in choices]) if flag_help else None
    enum = type(next(iter(labels)))
    return PlanField(key, label, hint, choices=choices, parse=plain(enum), flag=flag, **more)


def shown_only_if(condition: Condition, declared: Iterable[PlanField]) -> list[PlanField]:
    """Returns the fields, each on show only while both this condition and its own hold."""

    def narrowed(one: PlanField) -> PlanField:
        return replace(one, shown_if=lambda values: condition(values) and one.shown_if(values))

    return [narrowed(one) for one in declared]


def read_part(fields: Fields, declared: Iterable[PlanField], part: Part) -> dict[str, Any]:
    """Returns the values that were given for one part, by their names in it."""
    values = {one.attribute or one.key: one.read(fields) for one in declared if one.part is part}
    return {name: value for name, value in values.items() if value is not None}
