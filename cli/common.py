"""What several commands share: options, the database, and printing."""

import json
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
from rich.cells import cell_len

from boltwright.core.errors import BoltwrightError, questions_in

if TYPE_CHECKING:
    from boltwright.jobs.workspace import Workspace

F = TypeVar("F", bound=Callable[..., Any])
# A record of JSON keys, and the same in words.
Answer = tuple[dict[str, object], str]
_FLAGS = "boltwright.flags"

force_option = click.option(
    "--force",
    is_flag=True,
    help="Replace FILE even if it is read-only, or is not a Boltwright report or export.",
)

# Whether it can be read is found out, and explained, when it is opened.
FILE = click.Path(path_type=Path, readable=False)


class Command(click.Command):
    """A command has the option --json, and tells `explained` which flag fills each field."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        words = "Print one JSON object a line, unrounded."
        self.params.append(click.Option(["--json", "as_json"], is_flag=True, help=words))

    def invoke(self, ctx: click.Context) -> Any:
        options = (param for param in self.params if isinstance(param, click.Option))
        ctx.meta[_FLAGS] = {option.name: max(option.opts, key=len) for option in options}
        return super().invoke(ctx)


def explained(error: BoltwrightError) -> str:
    """Returns the error's text, with the flag that would settle it if there is one."""
    flags = click.get_current_context().meta.get(_FLAGS, {})
    lines = (_with_flag(one.text, flags.get(one.field), one.answers) for one in questions_in(error))
    return "\n".join(lines)


def _with_flag(text: str, flag: str | None, answers: Sequence[str]) -> str:
    if flag is None:
        return text
    ways = " or ".join(f"{flag} {_for_a_shell(answer)}" for answer in answers)
    return f"{text} ({ways or flag})"


def _for_a_shell(text: str) -> str:
    """Returns the text in double quotes where they will do, as Windows knows no others."""
    quoted = shlex.quote(text)
    return quoted if quoted == text or re.search(r'["$`\\!]', text) else f'"{text}"'


def output_option(text: str) -> Callable[[F], F]:
    return click.option("-o", "--output", required=True, type=FILE, metavar="FILE", help=text)


def database_path() -> Path:
    """Returns the path that --db gives, or else the usual one."""
    from boltwright.jobs.workspace import default_path

    return click.get_current_context().obj or default_path()


def open_workspace(create: bool = False) -> "Workspace":
    """Opens the database. It is closed when the command ends."""
    from boltwright.jobs.workspace import Workspace, open_existing

    opened = (Workspace if create else open_existing)(database_path())
    return click.get_current_context().with_resource(closing(opened))


def print_json(record: Mapping[str, object]) -> None:
    click.echo(json.dumps(record, allow_nan=False))


def table(rows: Sequence[Sequence[str]]) -> str:
    """Returns the rows in padded columns. A column that is empty below its title is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:]) or len(rows) < 2]
    widths = [max(map(cell_len, column)) for column in columns]
    lines = []
    for row in zip(*columns, strict=True):
        cells = (c + " " * (width - cell_len(c)) for c, width in zip(row, widths, strict=True))
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def print_warnings(texts: Iterable[str]) -> None:
    for text in texts:
        click.echo(f"Warning: {text}")


def print_answer(as_json: bool, record: Mapping[str, object], words: str) -> None:
    """Prints the record as JSON if --json was given, and otherwise the words."""
    if as_json:
        print_json(record)
    else:
        click.echo(words)


def print_with_warnings(
    as_json: bool, record: Mapping[str, object], words: str, warnings: Sequence[str]
) -> None:
    """Prints an answer with its warnings, as the record's last key or as lines below the words."""
    print_answer(as_json, {**record, "warnings": warnings}, words)
    if not as_json:
        print_warnings(warnings)
