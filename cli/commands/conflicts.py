import click

from boltwright.cli.common import Command, open_workspace, print_answer
from boltwright.jobs.exchange.conflicts import open_conflicts, settle
from boltwright.reports.wording import when


@click.command("conflicts", cls=Command)
@click.argument("job_name", metavar="JOB")
@click.option("--keep", multiple=True, metavar="ID", help="Settle a conflict by keeping this side.")
def command(job_name: str, keep: tuple[str, ...], as_json: bool) -> None:
    """List what a merge left to decide, or settle it."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    with workspace.store.transaction():
        for side_id in keep:
            settle(workspace, workspace.job(job.id), side_id)
    found = open_conflicts(workspace, workspace.job(job.id))
    for conflict in found:
        sides, lines = [], [conflict.title]
        for side in conflict.sides:
            stamp = side.stamp
            made = {"id": stamp.id, "time": stamp.time.isoformat(), "operator": stamp.operator}
            sides.append(made | {"description": side.words})
            lines.append(f"  {stamp.id[:8]}  {when(stamp.time)}, {stamp.operator}: {side.words}")
        about = {"kind": conflict.kind, "group": conflict.group, "bolt": conflict.bolt}
        print_answer(as_json, about | {"sides": sides}, "\n".join(lines))
    if not as_json:
        click.echo("--keep ID settles one." if found else "There is no conflict to settle.")
