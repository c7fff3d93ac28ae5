import click

from boltwright.cli.common import json_option, open_workspace, print_json
from boltwright.cli.errors import Command
from boltwright.cli.progress import shown_progress
from boltwright.core.errors import BoltwrightError
from boltwright.jobs.upkeep.verifying import verify


@click.command("verify", cls=Command)
@click.option("--seal", default="", help="One printed earlier: check that nothing was rewritten.")
@json_option
def command(seal: str, as_json: bool) -> None:
    """Check the database, and that every record is as it was saved."""
    with shown_progress() as meter:
        found = verify(open_workspace(), seal, meter)
    if as_json:
        problems = [{"fault": p.fault, "id": p.record_id, "text": p.text} for p in found.problems]
        sound = {"ok": not problems, "records": found.records}
        print_json(sound | {"seal": None if problems else found.seal, "problems": problems})
    elif found.problems:
        click.echo("\n".join(problem.text for problem in found.problems))
    else:
        click.echo(f"{found.words}\nSeal: {found.seal}")
    if found.problems:
        raise BoltwrightError(found.words)
