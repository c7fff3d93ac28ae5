import click

from boltwright.cli.common import json_option, open_workspace, print_json, print_table, result_keys
from boltwright.cli.errors import Command
from boltwright.core.evaluation import BoltStatus
from boltwright.core.ranking import rank_bolts
from boltwright.core.records import Source
from boltwright.jobs.status import group_status
from boltwright.reports import wording


@click.command("status", cls=Command)
@click.argument("job_name", metavar="JOB")
@json_option
def command(job_name: str, as_json: bool) -> None:
    """Each bolt's latest load and verdict."""
    workspace = open_workspace()
    job = workspace.job_named(job_name)
    groups = ((group.plan.name, group_status(workspace, group)) for group in workspace.groups(job))
    bolts = (
        (name, bolt, ranks.get(bolt.position))
        for name, statuses in groups
        for ranks in [rank_bolts(statuses)]
        for bolt in statuses
    )
    if as_json:
        for group, bolt, rank in bolts:
            change = bolt.audit_change
            print_json(
                {"group": group, "bolt": bolt.name}
                | result_keys(bolt.result)
                | {
                    "state": bolt.state,
                    "change_kn": change and change[0] / 1e3,
                    "clamp_angle_deg": rank and rank.clamp_angle,
                    "rank": rank and rank.place,
                    "simulated": _simulated(bolt),
                }
            )
        return
    rows = [
        (
            group,
            bolt.name,
            wording.load(bolt.result, job.units),
            wording.standing(bolt) + (" (simulated)" if _simulated(bolt) else ""),
            wording.rank(rank),
            wording.change(bolt.audit_change, job.units),
            " ".join([bolt.result.refusal, *(note.text for note in bolt.result.cautions)]).strip(),
        )
        for group, bolt, rank in bolts
    ]
    print_table(
        [("Group", "Bolt", "Load", "Verdict", "Clamp angle", "Since tightening", "Warnings"), *rows]
    )


def _simulated(bolt: BoltStatus) -> bool:
    return any(entry.reading.source is Source.SIMULATED for entry in bolt.history)
