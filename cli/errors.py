"""Pointing a refusal at the option that would settle it."""

from collections.abc import Mapping
from typing import Any

import click

from boltwright.core.errors import BoltwrightError, InputError

OPTIONS = "boltwright.options"


class Command(click.Command):
    """Leaves its flags in the context, by the field that each fills, for `explained` to use."""

    def invoke(self, ctx: click.Context) -> Any:
        options = (param for param in self.params if isinstance(param, click.Option))
        ctx.meta[OPTIONS] = {option.name: max(option.opts, key=len) for option in options}
        return super().invoke(ctx)


def explained(error: BoltwrightError, flags: Mapping[str, str]) -> str:
    """Returns the error's text, with the flag that would settle it if there is one."""
    flag = flags.get(error.field or "") if isinstance(error, InputError) else None
    return f"{error} ({flag})" if flag else str(error)
