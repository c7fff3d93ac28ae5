"""The options that describe a bolt or a whole plan. They follow from the plan's fields."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from boltwright.jobs.forms.plan_field import PlanField

F = TypeVar("F", bound=Callable[..., Any])


def options_for(declared: Sequence[PlanField]) -> Callable[[F], F]:
    """Returns a decorator that gives a command an option for each field that has a flag."""

    def decorate(command: F) -> F:
        for one in reversed(declared):
            if (flag := one.flag) is not None:
                command = click.option(
                    flag.name or f"--{one.key.replace('_', '-')}",
                    one.key,
                    type=click.Choice(flag.choices, case_sensitive=False) if flag.choices else None,
                    metavar=flag.metavar,
                    required=one.required,
                    help=flag.help,
                )(command)
        return command

    return decorate
