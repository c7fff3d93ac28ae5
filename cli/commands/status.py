import click

from boltwright.cli.common import Command, open_workspace, print_json, print_warnings, table
from boltwright.jobs.exchange.conflicts import open_conflicts
from boltwright.reports import trends, wording
from boltwright.reports.keys import bolt_keys
from boltwright.reports.listing import every_bolt

_TITLES = ("Group", "Bolt", "Load", "Verdict", "Clamp angle", "Since tightening", "Warnings")


@click.command("status", cls=Command)
@click.argument("job_name", metavar="JOB")
def command(job_name: str, as_json: bool) -> None:
    """Each bolt's latest load and verdict."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    bolts = every_bolt(workspace, job)
    if as_json:
        for listed in bolts:
            print_json(bolt_keys(*listed))
        return
    rows = [
        (
            group,
            bolt.name,
            wording.load(bolt.result, job.units) or trends.estimate(friction, bolt, job.units),
            wording.standing(bolt) + (" (simulated)" if bolt.simulated else ""),
            wording.rank(rank),
            wording.change(bolt.audit_change, job.units),
            " ".join([bolt.result.refusal, *(note.text for note in bolt.result.findings)]).strip(),
        )
        for group, bolt, rank, friction in bolts
    ]
    print_warnings(f"{c.title}; see the command conflicts." for c in open_conflicts(workspace, job))
    click.echo(table([_TITLES, *rows]))
