from pathlib import Path

import click

from boltwright.cli.common import FILE, Command, open_workspace, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.core.progress import part
from boltwright.jobs.exchange.merging import merge, open_job_file


@click.command("merge", cls=Command)
@click.argument("file", type=FILE)
def command(file: Path, as_json: bool) -> None:
    """Take in a job that another laptop exported. Merging it again changes nothing."""
    with shown_progress() as meter:
        # Checked first, so that a bad file does not even make a database.
        checked = open_job_file(file, part(meter, 0, 0.3))
        merged = merge(open_workspace(create=True), checked, part(meter, 0.3, 1))
    counts = {"added": merged.added.total(), "already_stored": merged.already_stored}
    left = {"conflicts": merged.conflicts, "warnings": merged.notes}
    words = "\n  ".join([merged.words, *merged.conflicts])
    if merged.conflicts:
        words += "\nThe command conflicts shows both sides, and settles them; so does x in the job."
    print_answer(as_json, {"job": merged.job.name} | counts | left, words)
