from pathlib import Path

import click

from boltwright.cli.common import FILE, Command, open_workspace, print_answer
from boltwright.jobs.upkeep.backups import back_up


@click.command("backup", cls=Command)
@click.argument("file", type=FILE)
def command(file: Path, as_json: bool) -> None:
    """Copy the database to a new file, even while the app runs."""
    back_up(open_workspace(), file)
    print_answer(as_json, {"file": str(file)}, f"Wrote {file}.")
