from pathlib import Path

import click

from boltwright.cli.common import FILE, Command, database_path, print_answer
from boltwright.jobs.upkeep.backups import restore


@click.command("restore", cls=Command)
@click.argument("file", type=FILE)
def command(file: Path, as_json: bool) -> None:
    """Put a backup in the database's place. The database as it stands is kept beside it."""
    kept = restore(database_path(), file)
    words = f"Restored {file}." + (f" What it replaced is kept as {kept}." if kept else "")
    print_answer(as_json, {"file": str(database_path()), "kept": kept and str(kept)}, words)
