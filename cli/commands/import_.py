from pathlib import Path

import click

from boltwright.cli.common import FILE, Command, open_workspace, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.cli.table_options import date_order_option, table_options
from boltwright.drivers.files.sheet import Choices
from boltwright.jobs.importing.readings import Imported, import_readings


@click.command("import", cls=Command)
@click.argument("job")
@click.argument("file", type=FILE)
@date_order_option
@table_options
def command(job: str, file: Path, choices: Choices, as_json: bool) -> None:
    """Add a table of readings to a job: all of it, or none."""
    workspace = open_workspace()
    with shown_progress() as meter:
        summary = import_readings(workspace, workspace.job_named(job), file, choices, meter)
    print_summary(summary, as_json)


def print_summary(summary: Imported, as_json: bool) -> None:
    counts = {"added": summary.added, "already_stored": summary.already_stored}
    print_answer(as_json, counts | {"warnings": summary.notes}, summary.words)
