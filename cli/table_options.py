"""The options that settle what a table leaves open."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from boltwright.core.errors import InputError
from boltwright.core.text import fold, quoted
from boltwright.core.units.definitions import Unit, find_unit
from boltwright.drivers.files.choices import DECIMAL_MARKS, IGNORE, Choices, column_key, parse_lines
from boltwright.drivers.files.times import DateOrder

date_order_option = click.option(
    "--date-order",
    type=click.Choice([order.value for order in DateOrder], case_sensitive=False),
    help="Whether 03/04/2026 is day first (dmy) or month first (mdy).",
)


def table_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options for any table to a command, which gets them as `choices`."""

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
    @click.option(
        "--decimal",
        type=click.Choice(list(DECIMAL_MARKS), case_sensitive=False),
        help="The decimal mark, where 120.000 could be read in two ways.",
    )
    @wraps(command)
    def with_choices(
        unit: tuple[str, ...],
        column: tuple[str, ...],
        encoding: str | None,
        decimal: str | None,
        date_order: str | None = None,
        sheet: tuple[str, ...] = (),
        skip_lines: tuple[str, ...] = (),
        **others: Any,
    ) -> None:
        choices = Choices(
            encoding,
            DateOrder(date_order) if date_order else None,
            dict(map(_mapped, column)),
            _units(unit),
            DECIMAL_MARKS.get(decimal or ""),
            sheet,
            [run for text in skip_lines for run in parse_lines(text)],
        )
        command(choices=choices, **others)

    return with_choices


def import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options for a file of records, which may have several sheets and notes."""
    sheet = click.option(
        "--sheet", multiple=True, metavar="NAME", help="Read only this sheet. It can be repeated."
    )
    skip_lines = click.option(
        "--skip-lines",
        multiple=True,
        metavar="LINES",
        help="Leave out these lines: 12, 12-20 or Sheet2:12-20.",
    )
    dry_run = click.option(
        "--dry-run", is_flag=True, help="Say what would be stored, and store nothing."
    )
    return dry_run(sheet(skip_lines(table_options(command))))


def assignment(text: str, example: str, field: str) -> tuple[str, str]:
    """Returns the two sides of an option such as TITLE=WHAT."""
    name, _, meant = text.rpartition("=")
    if not name.strip() or not meant.strip():
        raise InputError(f"Write {quoted(text)} like '{example}'.", field)
    return name, IGNORE if fold(meant) == IGNORE else meant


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
    title, held = assignment(text, "Laufzeit=time of flight", "column")
    return column_key(title), held
