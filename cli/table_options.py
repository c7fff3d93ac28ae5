"""The options that settle what a table leaves open."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from boltwright.core.errors import InputError
from boltwright.core.text import fold, quoted
from boltwright.core.units.definitions import Unit, find_unit
from boltwright.drivers.files.sheet import IGNORE, Choices
from boltwright.drivers.files.times import DateOrder

date_order_option = click.option(
    "--date-order",
    type=click.Choice([order.value for order in DateOrder], case_sensitive=False),
    help="Whether 03/04/2026 is day first (dmy) or month first (mdy).",
)


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds --unit, --column and --encoding to a command, which gets them as `choices`."""

    @click.option(
        "--unit", multiple=True, metavar="UNIT", help="For columns that name none, such as us or C."
    )
    @click.option(
        "--column",
        multiple=True,
        metavar="TITLE=WHAT",
        help="What a column, by title or number, holds: 'Laufzeit=time of flight', or 3=ignore.",
    )
    @click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1250.")
    @wraps(command)
    def with_choices(
        unit: tuple[str, ...],
        column: tuple[str, ...],
        encoding: str | None,
        date_order: str | None = None,
        **others: Any,
    ) -> None:
        order = DateOrder(date_order) if date_order else None
        choices = Choices(encoding, order, dict(map(_mapped, column)), _units(unit))
        command(choices=choices, **others)

    return with_choices


def _units(texts: tuple[str, ...]) -> list[Unit]:
    found: list[Unit] = []
    for text in texts:
        if (unit := find_unit(text)) is None:
            raise InputError(f"{quoted(text)} is not a unit.", "unit")
        if any(other.dimension is unit.dimension and other != unit for other in found):
            message = f"Two units of {unit.dimension} are given. Use --column for one."
            raise InputError(message, "unit")
        found.append(unit)
    return found


def _mapped(text: str) -> tuple[str | int, str]:
    """Returns the title or index that a --column names, and what that column holds."""
    title, _, held = text.rpartition("=")
    if not title.strip() or not held.strip():
        raise InputError(f"Write {quoted(text)} like 'Laufzeit=time of flight'.", "column")
    numbered = title.isascii() and title.isdigit() and len(title) < 5 and int(title) > 0
    column = int(title) - 1 if numbered else title
    return column, IGNORE if fold(held) == IGNORE else held
