import click

from boltwright.cli.common import json_option, open_workspace, print_json
from boltwright.cli.errors import Command
from boltwright.jobs.exchange.conflicts import open_conflicts, settle
from boltwright.reports.wording import when


@click.command("conflicts", cls=Command)
@click.argument("job_name", metavar="JOB")
@click.option("--keep", multiple=True, metavar="ID", help="Settle a conflict by keeping this side.")
@json_option
def command(job_name: str, keep: tuple[str, ...], as_json: bool) -> None:
    """List what a merge left to decide, or settle it."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    with workspace.store.transaction():
        for side_id in keep:
            settle(workspace, workspace.job(job.id), side_id)
    found = open_conflicts(workspace, workspace.job(job.id))
    for conflict in found:
        if as_json:
            sides = [
                {
                    "id": side.stamp.id,
                    "time": side.stamp.time.isoformat(),
                    "operator": side.stamp.operator,
                    "description": side.words,
                }
                for side in conflict.sides
            ]
            about = {"kind": conflict.kind, "group": conflict.group, "bolt": conflict.bolt}
            print_json(about | {"sides": sides})
            continue
        click.echo(conflict.title)
        for side in conflict.sides:
            stamp = side.stamp
            click.echo(f"  {stamp.id[:8]}  {when(stamp.time)}, {stamp.operator}: {side.words}")
    if not as_json:
        click.echo("--keep ID settles one." if found else "There is no conflict to settle.")
