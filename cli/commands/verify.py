import click

from boltwright.cli.common import Command, open_workspace, print_answer
from boltwright.cli.progress import shown_progress
from boltwright.core.errors import BoltwrightError
from boltwright.jobs.upkeep.verifying import verify


@click.command("verify", cls=Command)
@click.option("--seal", default="", help="One printed earlier: check that nothing was rewritten.")
def command(seal: str, as_json: bool) -> None:
    """Check the database, and that every record is as it was saved."""
    with shown_progress() as meter:
        found = verify(open_workspace(), seal, meter)
    problems = [{"fault": p.fault, "id": p.record_id, "text": p.text} for p in found.problems]
    record: dict[str, object] = {"ok": not problems, "records": found.records}
    record |= {"seal": None if problems else found.seal, "problems": problems}
    lines = [problem.text for problem in found.problems] or [found.words, f"Seal: {found.seal}"]
    print_answer(as_json, record, "\n".join(lines))
    if found.problems:
        raise BoltwrightError(found.words)
