"""What several commands share: options, the database, and printing."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from rich.cells import cell_len

if TYPE_CHECKING:
    from boltwright.jobs.workspace import Workspace

F = TypeVar("F", bound=Callable[..., Any])

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object a line, unrounded."
)

force_option = click.option(
    "--force",
    is_flag=True,
    help="Replace FILE even if it is read-only, or is not a Boltwright report or export.",
)

# Whether it can be read is found out, and explained, when it is opened.
FILE = click.Path(path_type=Path, readable=False)


def output_option(text: str) -> Callable[[F], F]:
    return click.option("-o", "--output", required=True, type=FILE, metavar="FILE", help=text)


def database_path() -> Path:
    from boltwright.jobs.workspace import default_path

    path: Path = click.get_current_context().obj or default_path()
    return path


def open_workspace(create: bool = False) -> "Workspace":
    """The database, closed when the command ends."""
    from boltwright.jobs.workspace import Workspace, open_existing

    opened = (Workspace if create else open_existing)(database_path())
    return click.get_current_context().with_resource(closing(opened))


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps(record, allow_nan=False))


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def print_table(rows: Iterable[Sequence[str]]) -> None:
    """Columns padded to their widest cell; a column that is empty below its title is left out."""
    lines = list(rows)
    columns = [column for column in zip(*lines, strict=True) if any(column[1:]) or len(lines) < 2]
    widths = [max(map(cell_len, column)) for column in columns]
    for line in zip(*columns, strict=True):
        cells = (c + " " * (width - cell_len(c)) for c, width in zip(line, widths, strict=True))
        click.echo("  ".join(cells).rstrip())


def print_warnings(texts: Iterable[str]) -> None:
    for text in texts:
        click.echo(f"Warning: {text}")


def print_answer(as_json: bool, record: Mapping[str, object], words: str) -> None:
    """Prints the record as JSON if --json was given, and otherwise the words."""
    if as_json:
        print_json(record)
    else:
        click.echo(words)
