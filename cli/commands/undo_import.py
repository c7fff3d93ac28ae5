import click

from boltwright.cli.common import Command, open_workspace, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.jobs.importing.undoing import undo_import


@click.command("undo-import", cls=Command)
@click.argument("job")
@click.argument("batch")
def command(job: str, batch: str, as_json: bool) -> None:
    """Void what one import added. Nothing is deleted."""
    workspace = open_workspace()
    with shown_progress() as meter:
        undone = undo_import(workspace, workspace.job_named(job), batch, meter)
    print_answer(as_json, {"voided": undone.voided, "warnings": undone.notes}, undone.words)
