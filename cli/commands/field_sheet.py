from pathlib import Path

import click

from boltwright.cli.common import Command, force_option, open_workspace, output_option, print_answer
from boltwright.reports.field_sheet import save_field_sheet


@click.command("field-sheet", cls=Command)
@click.argument("job_name", metavar="JOB")
@click.option("--group", "group_name", required=True, metavar="NAME", help="The joint's name.")
@output_option("An XLSX file.")
@force_option
def command(job_name: str, group_name: str, output: Path, force: bool, as_json: bool) -> None:
    """Write a blank sheet for one joint. Filled in, it imports as it is."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    save_field_sheet(workspace, job, workspace.group_named(job, group_name), output, force)
    print_answer(as_json, {"file": str(output)}, f"Wrote {output}.")
