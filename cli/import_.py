from pathlib import Path

import click

from boltwright.cli.common import json_option, open_workspace, print_json
from boltwright.cli.errors import Command
from boltwright.jobs.importing import Summary, import_readings
from boltwright.jobs.reading_table import DateOrder


@click.command("import", cls=Command)
@click.argument("job")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--date-order",
    type=click.Choice([order.value for order in DateOrder], case_sensitive=False),
    help="Whether 03/04/2026 is day first (dmy) or month first (mdy).",
)
@click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1250.")
@json_option
def command(
    job: str, file: Path, date_order: str | None, encoding: str | None, as_json: bool
) -> None:
    """Add a table of readings to a job: all of it, or none."""
    workspace = open_workspace()
    order = DateOrder(date_order) if date_order else None
    summary = import_readings(workspace, workspace.job_named(job), file, encoding, order)
    print_summary(summary, as_json)


def print_summary(summary: Summary, as_json: bool) -> None:
    if as_json:
        counts = {"added": summary.added, "already_stored": summary.already_stored}
        print_json(counts | {"warnings": summary.notes})
    else:
        click.echo(summary.words)
