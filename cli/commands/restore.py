from pathlib import Path

import click

from boltwright.cli.common import FILE, database_path, json_option, print_answer
from boltwright.cli.errors import Command
from boltwright.jobs.upkeep.backups import restore


@click.command("restore", cls=Command)
@click.argument("file", type=FILE)
@json_option
def command(file: Path, as_json: bool) -> None:
    """Put a backup in the database's place. The database as it stands is kept beside it."""
    kept = restore(database_path(), file)
    words = f"Restored {file}." + (f" What it replaced is kept as {kept}." if kept else "")
    print_answer(as_json, {"file": str(database_path()), "kept": kept and str(kept)}, words)
