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


_JOINT_OPTIONS = (
    ("--material", "material", "NAME", True, "Such as 8.8, B7 or 'A193 B7'; or custom."),
    ("--thread", "thread", "SIZE", True, "Such as M20, M18x1.5, 3/4-10 or 1-1/8-8."),
    ("--joint", "joint", "TYPE", True, "stud, through-bolt, tapped-bolt or tapped-stud."),
    ("--clamp", "clamp", "L", True, "Clamp length, such as 180mm or 7.5in."),
    ("--length", "length", "L", True, "Total length from end to end, head included."),
    ("--shank", "shank", "L", False, "Plain shank inside the clamp."),
    ("--waist", "waist", "L", False, "Length of a reduced shank."),
    ("--waist-diameter", "waist_diameter", "L", False, "Default: 0.9 of the minor diameter."),
    ("--segments", "segments", "LIST", False, "Plain sections: '60mm x 20mm; 40mm x 16mm'."),
    ("--bore", "bore", "L", False, "Diameter of a hole along the bolt."),
    ("--area", "area", "A", False, "In place of the thread's stress area."),
    ("--effective-length", "effective_length", "L", False, "In place of the joint type's rule."),
    ("--nut-height", "nut_height", "L", False, "For the shape-factor model. Default: D."),
    ("--modulus", "modulus", "E", False, "In place of the material's, such as 205GPa."),
    ("--stress-factor", "stress_factor", "N", False, "In place of the material's."),
    ("--temperature-factor", "temperature_factor", "TF", False, "Such as 103ppm/C."),
    ("--velocity", "velocity", "V", False, "Such as 5920m/s."),
    ("--yield", "yield_strength", "S", False, "Yield strength, such as 724MPa."),
    ("--tensile", "tensile_strength", "S", False, "Tensile strength."),
)


def bolt_options(command: F) -> F:
    command = click.option(
        "--area-rule",
        type=click.Choice(["series", "average"], case_sensitive=False),
        help="Springs in series (default), or areas averaged by length as gauges do.",
    )(command)
    command = click.option(
        "--model",
        type=click.Choice(["guide", "two-section", "shape-factor"], case_sensitive=False),
        help="How much of the head and nuts counts as stressed. Default: guide.",
    )(command)
    for flag, key, metavar, required, text in reversed(_JOINT_OPTIONS):
        command = click.option(flag, key, metavar=metavar, required=required, help=text)(command)
    return command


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
