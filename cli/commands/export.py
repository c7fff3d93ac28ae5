from pathlib import Path

import click

from boltwright.cli.common import Command, force_option, open_workspace, output_option, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.core.text import counted
from boltwright.jobs.exchange.exporting import ENDING, export_job


@click.command("export", cls=Command)
@click.argument("job")
@output_option(f"Any name; the usual ending is {ENDING}.")
@force_option
def command(job: str, output: Path, force: bool, as_json: bool) -> None:
    """Write a whole job to one file, for another laptop to merge."""
    workspace = open_workspace()
    with shown_progress() as meter:
        records = export_job(workspace, workspace.job_named(job), output, meter, force)
    words = f"Wrote {output}: {counted(records, 'record')}."
    print_answer(as_json, {"file": str(output), "records": records}, words)
