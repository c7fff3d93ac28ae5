from pathlib import Path

import click

from boltwright.cli.common import Command, force_option, open_workspace, output_option, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.reports.saving import FORMATS, save_report


@click.command("report", cls=Command)
@click.argument("job")
@output_option(f"Its ending chooses the format: {', '.join(FORMATS)}.")
@force_option
def command(job: str, output: Path, force: bool, as_json: bool) -> None:
    """Write a job's report."""
    workspace = open_workspace()
    with shown_progress() as meter:
        save_report(workspace, workspace.job_named(job), output, meter, force)
    print_answer(as_json, {"file": str(output)}, f"Wrote {output}.")
