import click

from boltwright.cli.common import Command, open_workspace, print_answer
from boltwright.core.text import counted
from boltwright.jobs.review.accepting import accept


@click.command("accept", cls=Command)
@click.argument("job_name", metavar="JOB")
@click.option("--group", "group_name", required=True, metavar="NAME", help="The joint's name.")
@click.option("--bolt", metavar="B", help="Only this bolt's holds. Default: every bolt's.")
@click.option("--reason", required=True, metavar="TEXT", help="Why. Reports print it.")
@click.option("--name", metavar="NAME", help="Who accepts. Default: the operator.")
def command(
    job_name: str, group_name: str, bolt: str | None, reason: str, name: str | None, as_json: bool
) -> None:
    """Accept the holds that stand now. A LOW or HIGH bolt stays so."""
    workspace = open_workspace()
    group = workspace.group_named(workspace.job_named(job_name), group_name)
    plan, name = group.plan, workspace.operator if name is None else name
    position = None if bolt is None else plan.position_named(bolt)
    holds, joint = accept(workspace, group.id, name, reason, position)
    record = {
        "accepted": len(holds),
        "holds": list(dict.fromkeys(hold.finding.code for hold in holds)),
        "good": joint.judgement.good,
        "reasons": joint.judgement.reasons,
    }
    bolts = plan.named(sorted({hold.position for hold in holds}))
    words = f"Accepted {counted(len(holds), 'hold')} on {bolts}."
    print_answer(as_json, record, f"{words}\n{plan.name}. {joint.judgement.sentence}")
