from dataclasses import replace
from pathlib import Path

import click

from boltwright.cli.common import FILE, Command, open_workspace, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.cli.table_options import assignment, date_order_option, import_options
from boltwright.drivers.files.choices import Choices
from boltwright.jobs.importing.account import Imported
from boltwright.jobs.importing.readings import import_readings


@click.command("import", cls=Command)
@click.argument("job")
@click.argument("file", type=FILE)
@click.option("--group", metavar="NAME", help="The joint, for rows that name none.")
@click.option("--stage", metavar="STAGE", help="For rows with none: reference, tighten or audit.")
@click.option("--date", metavar="DATE", help="When the rows with no date were read.")
@click.option(
    "--nut-turned",
    "turned",
    type=click.Choice(["yes", "no"], case_sensitive=False),
    help="For rows that do not say. Give no for final readings, taken after all the tightening.",
)
@click.option(
    "--stage-word",
    multiple=True,
    metavar="WORD=STAGE",
    help="What a word of the stage column means: 'Vorher=reference', or 'Test=ignore'.",
)
@date_order_option
@import_options
def command(
    job: str,
    file: Path,
    choices: Choices,
    stage_word: tuple[str, ...],
    dry_run: bool,
    as_json: bool,
    **given: str | None,
) -> None:
    """Add a table of readings to a job: all of it, or none."""
    words = dict(assignment(text, "Vorher=reference", "stage_word") for text in stage_word)
    stated = {key: text for key, text in given.items() if text is not None}
    choices = replace(choices, given=stated, stage_words=words)
    workspace = open_workspace()
    found = workspace.job_named(job)
    with shown_progress() as meter:
        result = import_readings(workspace, found, file, choices, meter, dry_run)
    print_imported(result, as_json)


def print_imported(result: Imported, as_json: bool, **more: object) -> None:
    record = {
        "added": result.added,
        "already_stored": result.already_stored,
        "warnings": result.notes,
        "ignored_columns": result.ignored_columns,
        "skipped_rows": result.skipped_rows,
    }
    lines = [result.headline, *result.notes]
    if result.batch is not None:
        record["batch"] = result.batch
        if result.added or result.revised:
            lines.append(f"This is batch {result.batch}. The command undo-import takes it back.")
    print_answer(as_json, record | more, "\n".join(lines))
